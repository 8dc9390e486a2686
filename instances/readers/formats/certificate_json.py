"""A certificate's file. Its cuts and steps stay text, for the verifier to read one at a time."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from instances import limits
from instances.errors import InputError
from instances.limits import check_size
from instances.problem.solution import Solution
from instances.readers.formats.solution_json import solution_of
from instances.readers.raw import json_values as values
from instances.readers.raw.files import read_bytes, unpacked
from instances.readers.raw.json_lists import JsonList, parse_around_lists
from instances.readers.raw.json_shape import JsonCount

CERTIFICATE_FORMAT, LIMITED_CERTIFICATE_FORMAT, TWINS_CERTIFICATE_FORMAT = 1, 2, 3
"""The second is for instances with ring limits or candidates, and adds `scales`. The third adds `twins`."""
PROTECTED_CERTIFICATE_FORMAT = 4
"""It adds `routes`, and has cuts and steps of its own."""
_LARGEST_SCALE_BITS = 1200
_KEYS = ("format", "lower", "upper", "rings", "assignments", "sites", "reductions", "cuts", "steps")


@dataclass(frozen=True)
class Certificate:
    """It claims that the solution costs `upper`, and that none costs less than `lower`."""

    lower: float
    upper: float | None
    solution: Solution | None
    sites: list[str]
    reductions: list[tuple[str, list[float]]]
    cuts: JsonList
    steps: JsonList
    scales: tuple[Fraction, ...] = ()
    """The whole units in a demand of 1, for capacity cuts and for the depots' rows."""
    twins: dict[str, str] = field(default_factory=dict)
    """For each site that the proof leaves out, the one that stands for it."""
    format: int = CERTIFICATE_FORMAT


class _Shape(JsonCount):
    def __call__(self, piece: bytes) -> None:
        super().__call__(piece)
        check_size(self.size, limits.MAX_CERTIFICATE_BYTES)
        for count, most, what in (
            (self.values, limits.MAX_CERTIFICATE_VALUES, "values"),
            (self.containers, limits.MAX_CERTIFICATE_CONTAINERS, "lists and objects"),
        ):
            if count > most:
                raise InputError(f"the file has more {what} than the limit of {most:,}")


def check_limits(content: bytes) -> None:
    """Refuse content that is too large, or nested too deeply."""
    unpacked(content, _Shape())


def read_certificate(source: bytes | Path) -> Certificate:
    """From a file or its content, which may be gzipped."""
    if isinstance(source, bytes):
        source = unpacked(source, _Shape())
    else:
        source = read_bytes(source, limits.MAX_CERTIFICATE_BYTES, _Shape())
    document = parse_around_lists(source, ("cuts", "steps"))
    values.check_format(document, newest=PROTECTED_CERTIFICATE_FORMAT)
    for key in _KEYS:
        if key not in document:
            raise InputError(f"this is not a certificate, as `solve --certificate` writes: it has no {key!r}")
    has_solution = any(document[key] is not None for key in ("upper", "rings", "assignments"))
    return Certificate(
        values.as_number("'lower'", document["lower"]),
        values.as_number("'upper'", document["upper"]) if has_solution else None,
        solution_of(document) if has_solution else None,
        [values.as_id("each of 'sites'", site) for site in values.as_list("'sites'", document["sites"])],
        _reductions(values.as_list("'reductions'", document["reductions"])),
        _long_list(document, "cuts"),
        _long_list(document, "steps"),
        _scales(document.get("scales")) if document["format"] == LIMITED_CERTIFICATE_FORMAT else (),
        _twins(document.get("twins")) if document["format"] == TWINS_CERTIFICATE_FORMAT else {},
        int(document["format"]),
    )


def _twins(given: Any) -> dict[str, str]:
    pairs = [values.as_list("each of 'twins'", pair) for pair in values.as_list("'twins'", given)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("each of 'twins' must be two ids")
    twins = {values.as_id("a twin", site): values.as_id("a twin", other) for site, other in pairs}
    if len(twins) < len(pairs):
        raise InputError("'twins' lists a site twice")
    return twins


def _scales(given: Any) -> tuple[Fraction, ...]:
    pairs = [values.as_list("a scale", pair) for pair in values.as_list("'scales'", given)]
    is_whole = all(type(k) is int and 0 < k < 2**_LARGEST_SCALE_BITS for pair in pairs for k in pair)
    if not is_whole or [len(pair) for pair in pairs] != [2, 2]:
        raise InputError(f"'scales' must be two pairs of whole numbers from 1 to 2^{_LARGEST_SCALE_BITS}")
    return tuple(Fraction(*pair) for pair in pairs)


def _long_list(document: dict[str, Any], key: str) -> JsonList:
    if not isinstance(items := document[key], JsonList):
        raise InputError(f"{key!r} must be a list, not {values.shown(items)}")
    return items


def _reductions(given: list[Any]) -> list[tuple[str, list[float]]]:
    if len(given) > limits.MAX_REDUCTIONS:
        raise InputError(f"the file has more reductions than the limit of {limits.MAX_REDUCTIONS:,}")
    reductions = []
    for reduction in given:
        name, *amounts = values.as_list("a reduction", reduction) or [None]
        amounts = [values.as_number("a reduction's amount", amount) for amount in amounts]
        reductions.append((values.as_id("a reduction's name", name), amounts))
    return reductions

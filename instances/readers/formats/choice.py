"""Choosing one of a file's sheets or layers."""

from collections.abc import Sequence

from instances.errors import InputError, listing
from instances.readers.raw.read_log import ReadLog


def named_part(kind: str, wanted: str, names: Sequence[str]) -> str:
    """The one that `--sheet` or `--layer` names: exactly, or else in any letter case."""
    found = [name for name in names if name == wanted] or [
        name for name in names if name.strip().casefold() == wanted.strip().casefold()
    ]
    if not found:
        raise InputError(f"there is no {kind} {wanted!r}" + (f", only {listing(names, 20)}" if names else ""))
    return found[0]


def first_part(kind: str, suitable: Sequence[str], log: ReadLog) -> str:
    """The first of those that hold sites, with a warning if there are others."""
    if suitable[1:]:
        log.warn(
            f"only {kind} {suitable[0]!r} is read, and not {listing(suitable[1:])}; choose with --{kind} NAME"
        )
    return suitable[0]

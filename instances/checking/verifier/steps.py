"""A certificate's cuts and steps, each read from its text when it is needed."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from instances.checking.verifier.branches import BRANCHES
from instances.checking.verifier.cuts import FAMILIES
from instances.checking.verifier.rows import Row
from instances.checking.verifier.witness import (
    Numbering,
    Refusal,
    checking,
    listed,
    reading,
    require,
    runs,
    whole,
)
from instances.limits import MAX_BRANCH_DEPTH
from instances.readers.raw.json_lists import JsonList, parse_item
from instances.readers.raw.json_values import shown

_MOST_WEIGHT, _MOST_EXPONENT = 2**128, 1200
_KEPT_BYTES, _BYTES_PER_TERM = 100_000_000, 200
"""The rows that are kept for later steps may take about so much memory."""

_Built = TypeVar("_Built")


class CutRows:
    """A short witness can stand for a long row, so rows are built as steps need them, and few are kept."""

    def __init__(
        self, v: Numbering, texts: JsonList, more: Mapping[str, Callable[..., Row]] | None = None
    ) -> None:
        """`more` are the families that only this instance has."""
        self._v, self._texts = v, texts
        self._families = FAMILIES | dict(more or {})
        self._kept: dict[bytes, Row] = {}
        self._size = 0

    def __len__(self) -> int:
        return len(self._texts)

    def row(self, number: int) -> Row:
        """Raises Refusal for a faulty witness."""
        text = self._texts[number]
        if (row := self._kept.get(text)) is None:
            with reading(f"cut {number}"):
                row = _build(self._families, self._v, parse_item(text))
            if self._size > _KEPT_BYTES:
                self._kept, self._size = {}, 0
            self._kept[text] = row
            self._size += len(text) + len(row.terms) * (_BYTES_PER_TERM + self._v.n // 4)
        return row

    def weighted(self, weights: Mapping[int, int]) -> Iterator[tuple[int, Row]]:
        """Each weight with its row. Cuts that are written alike count as one, with their weights added."""
        first: dict[bytes, int] = {}
        sums: Counter[int] = Counter()
        for number, weight in weights.items():
            sums[first.setdefault(self._texts[number], number)] += weight
        return ((weight, self.row(number)) for number, weight in sums.items())


@dataclass(frozen=True)
class Weights:
    """A step that closes its case, or else eliminates variables. Each weight is times 2 to the exponent."""

    closes: bool
    exponent: int
    degrees: list[int]
    cases: list[int]
    cuts: dict[int, int]
    """By number, for those that have a weight."""


def read_step(text: bytes, v: Numbering, cuts: int, depth: int) -> Weights | list[Row]:
    """Its weights, or a row for each case of its branch. `depth` counts the branches that lead to it."""
    step = parse_item(text)
    require(isinstance(step, dict) and len(step) == 1, "it must be an object with one key")
    ((action, given),) = step.items()
    if action == "branch":
        require(depth < MAX_BRANCH_DEPTH, f"branches nest deeper than {MAX_BRANCH_DEPTH:,}")
        return _build(BRANCHES, v, given)
    require(action in ("eliminate", "close"), "it is none of branch, eliminate, close")
    require(isinstance(given, dict), "its weights must be an object")
    exponent = whole(given.get("exponent"), -_MOST_EXPONENT, _MOST_EXPONENT, "an exponent within ±1,200")
    used = list(runs(given.get("cuts"), cuts))
    degrees = _weights(given, "degrees", v.n, -_MOST_WEIGHT)  # only an equation's may be negative
    weights = _weights(given, "weights", sum(map(len, used)), 0)
    by_cut = {k: w for k, w in zip((k for run in used for k in run), weights, strict=True) if w}
    return Weights(action == "close", exponent, degrees, _weights(given, "cases", depth, 0), by_cut)


def _weights(given: dict[str, Any], key: str, count: int, lowest: int) -> list[int]:
    weights = listed(given.get(key), repr(key), count)
    return [whole(w, lowest, _MOST_WEIGHT, "a weight of its row's sign, within 2¹²⁸") for w in weights]


def _build(kinds: Mapping[str, Callable[..., _Built]], v: Numbering, value: Any) -> _Built:
    """What a list of a name and a witness stands for."""
    name, *witness = listed(value, "it") or [None]
    if not isinstance(name, str) or name not in kinds:
        raise Refusal(f"{shown(name)} is none of {', '.join(kinds)}")
    with checking(name):
        return kinds[name](v, *listed(witness, "its witness", kinds[name].__code__.co_argcount - 1))

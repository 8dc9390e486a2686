"""A table with a row for each pair: from, to and distance."""

import re
from array import array
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from instances.account import Account
from instances.errors import InputError, listing
from instances.limits import MAX_SITES
from instances.readers.columns.unused import has_several_units
from instances.readers.columns.vocabulary import plain, words
from instances.readers.matrices.entries import Cells, is_entry, read_entries
from instances.readers.matrices.matrix import Matrix
from instances.readers.matrices.square import Rows

_END = r"(site|node|stop|point|place|location)?(id|name|oid|fid)?"
# The headings of the two ends. QGIS writes InputID and TargetID, and ArcGIS IN_FID and NEAR_FID.
_ENDS = (
    f"(from|origin|orig|source|src|start|input|in){_END}|(id|site|node)[1ai]|[iu]",
    f"(to|destination|dest|dst|target|end|near){_END}|(id|site|node)[2bj]|[jv]",
)
_VALUES = ("dist|length|km$|metres|meters|miles", "totalcost", "cost", "duration|time|minutes|seconds")
_UNITS = {
    "m": "metres",
    "meters": "metres",
    "metres": "metres",
    "km": "km",
    "kilometers": "km",
    "miles": "miles",
}
_RUN = 100_000


@dataclass(frozen=True)
class Layout:
    """The positions of the three columns, and the header if there is one."""

    origin: int
    target: int
    value: int
    header: Sequence[str]


def long_layout(rows: Rows, names: Collection[str], account: Account) -> Layout | None:
    """The columns, if this is a long table."""
    first, *body = (cells for _, cells in islice(rows(), 6))
    headings = [plain(cell) for cell in first]
    ends = [[at for at, name in enumerate(headings) if re.fullmatch(end, name)] for end in _ENDS]
    if all(ends) and body and not all(cell in names for cell in first[1:] if cell):
        origin, target = (max(end, key=lambda at: _known(body, at, names)) for end in ends)
        return Layout(origin, target, _value_column(first, {*ends[0], *ends[1]}, account), first)
    # With other headings or none, it is three columns of which two hold ids.
    if body and all(len(cells) in (2, 3) and cells[0] in names and cells[1] in names for cells in body):
        has_header = not (first[0] in names and is_entry("".join(first[2:3])))
        if len(first) == 3 and (len(body) > 2 or not is_entry(body[0][1])):
            return Layout(0, 1, 2, first if has_header else ())
    return None


def read_long(rows: Rows, layout: Layout, delimiter: str, account: Account) -> Matrix:
    """A pair that it does not list has no link."""
    index: dict[str, int] = {}
    ends = array("i")
    units: set[str] = set()
    unit_at = [at for at, heading in enumerate(layout.header) if plain(heading) in ("unit", "units")]
    width = max(3, len(layout.header))

    def runs() -> Cells:
        del ends[:]
        lines: list[int] = []
        run: list[str] = []
        for line, cells in islice(rows(), int(bool(layout.header)), None):
            if len(cells) != width:
                if any(cells[width:]):
                    raise InputError(f"line {line} has {len(cells)} cells, and the first line {width}")
                cells += [""] * width
            ends.append(index.setdefault(cells[layout.origin], len(index)))
            ends.append(index.setdefault(cells[layout.target], len(index)))
            for at in unit_at:
                units.add(cells[at])
            if len(index) > MAX_SITES:
                raise InputError(f"line {line}: the matrix has more sites than the limit of {MAX_SITES:,}")
            lines.append(line)
            run.append(cells[layout.value])
            if len(run) == _RUN:
                yield lines, run
                lines, run = [], []
        yield lines, run

    listed = np.concatenate(read_entries(runs, delimiter))
    if has_several_units(list(units - {""})):
        raise InputError(f"its distances are in several units, {listing(sorted(units))}; convert them to one")
    origins, targets = np.array(ends).reshape(-1, 2).T
    ids, values = list(index), np.full((len(index), len(index)), np.inf)
    values[origins, targets] = listed
    for k in np.flatnonzero(values[origins, targets] != listed)[:1]:
        pair = f"from {ids[origins[k]]!r} to {ids[targets[k]]!r}"
        raise InputError(
            f"the distance {pair} is given as {listed[k]:g} and as {values[origins[k], targets[k]]:g}"
        )
    heading = layout.header[layout.value] if layout.header else ""
    unit = next((_UNITS[word] for word in (*words(heading), *map(plain, units)) if word in _UNITS), None)
    return Matrix(values, "a long table" + (f", column {heading!r}" if heading else ""), ids, ids, unit)


def _known(body: Sequence[Sequence[str]], at: int, names: Collection[str]) -> int:
    return sum(at < len(cells) and cells[at] in names for cells in body)


def _value_column(header: Sequence[str], ends: Collection[int], account: Account) -> int:
    others = [at for at, heading in enumerate(header) if heading and at not in ends]
    for pattern in (*_VALUES, ""):
        if found := [at for at in others if re.search(pattern, plain(header[at]))]:
            if len(found) > 1:
                rivals = listing(header[at] for at in found)
                raise InputError(f"{rivals} could each be the distance; remove or rename all but one")
            if len(others) > 1 and pattern not in _VALUES[:2]:
                account.warn(f"no column is called distance, so {header[found[0]]!r} is used")
            return found[0]
    raise InputError("it has columns for from and to, but none for the distance")

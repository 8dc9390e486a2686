"""A table with a row for each pair: from, to and distance."""

from array import array
from itertools import islice

import numpy as np

from instances.errors import InputError, listing
from instances.limits import MAX_SITES
from instances.readers.columns.units import length_unit
from instances.readers.columns.unused import has_several_units
from instances.readers.columns.vocabulary import plain
from instances.readers.matrices.entries import Cells, read_entries
from instances.readers.matrices.long_layout import Layout
from instances.readers.matrices.matrix import Matrix
from instances.readers.matrices.square import Rows
from instances.readers.raw.read_log import ReadLog

_RUN = 100_000


def read_long(rows: Rows, layout: Layout, delimiter: str, log: ReadLog) -> Matrix:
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
            pair = (
                layout.split(cells[layout.origin])
                if layout.split
                else (cells[layout.origin], cells[layout.target])
            )
            if pair is None:
                raise InputError(
                    f"line {line}: {listing([cells[layout.origin]])} is not plainly two sites' names"
                )
            ends.append(index.setdefault(pair[0], len(index)))
            ends.append(index.setdefault(pair[1], len(index)))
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
    unit = length_unit(" ".join([heading, *units]))
    return Matrix(values, "a long table" + (f", column {heading!r}" if heading else ""), ids, ids, unit)

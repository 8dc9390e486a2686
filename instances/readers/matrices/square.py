"""A square table, with or without ids along its top and its side."""

from collections.abc import Callable, Iterator
from itertools import islice, repeat

import numpy as np

from instances.errors import InputError
from instances.limits import MAX_SITES
from instances.readers.columns.units import length_unit
from instances.readers.matrices.entries import Cells, is_entry, read_entries
from instances.readers.matrices.matrix import Matrix

Rows = Callable[[], Iterator[tuple[int, list[str]]]]
"""Gives the rows from the top, each time that it is called."""


def read_square(rows: Rows, delimiter: str, sites: int) -> Matrix:
    """Where ids are numbers, the table's shape and the number of sites tell them from distances."""
    top, side = next(rows())[1], []
    width = filled = 0
    for line, cells in rows():
        side.append(cells[0])
        width, filled = max(width, len(cells)), max(filled, _filled(cells))
        if max(len(side), filled) > MAX_SITES + 1:
            raise InputError(f"line {line}: the matrix has more sites than the limit of {MAX_SITES:,}")
    text_above, text_beside = (not all(map(is_entry, cells[1:])) for cells in (top, side))
    # A blank corner belongs to the ids, unless the whole diagonal is blank.
    second_on_diagonal = "".join(cells[1] for _, cells in islice(rows(), 1, 2) if cells[1:])
    has_corner = not is_entry(top[0]) or bool(second_on_diagonal and not top[0])
    shapes = [
        (len(side) - above != sites, len(side) - above + beside != filled, above, beside)
        for above, beside in ((0, 0), (1, 1), (1, 0), (0, 1))
        if filled <= len(side) - above + beside <= width and len(side) > above
        if above >= text_above and beside >= text_beside and above + beside >= has_corner
    ]
    if not shapes:
        raise InputError(
            f"it is neither square, with its {len(side):,} rows and {filled:,} columns, "
            "nor a table with the columns from, to and distance"
        )
    *_, above, beside = min(shapes, key=lambda shape: shape[:2])
    size = len(side) - above
    is_triangle = len(next(islice(rows(), above, None))[1]) <= beside + 1

    def runs() -> Cells:
        for row, (line, cells) in enumerate(islice(rows(), above, None)):
            # A row that was cut short must not pass for missing links. A triangle's rows end at the diagonal.
            if len(cells) - beside < size and not (is_triangle and len(cells) - beside in (row, row + 1)):
                raise InputError(f"line {line} has {len(cells) - beside} entries, and the matrix {size} rows")
            yield repeat(line), (cells + [""] * size)[beside : beside + size]

    lacks_corner = top[0] and _filled(top) == size  # as R writes it
    column_ids = (top if lacks_corner else top[beside:] + [""] * size)[:size] if above else None
    row_ids = side[above:] if beside else None
    unit = length_unit(top[0]) if above and beside and not lacks_corner else None
    values = np.array(read_entries(runs, delimiter))
    return Matrix(values, "a square table", row_ids or column_ids, column_ids or row_ids, unit)


def _filled(cells: list[str]) -> int:
    return next(at for at in range(len(cells), 0, -1) if cells[at - 1])

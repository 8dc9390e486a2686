"""Which sheet of a workbook holds the matrix."""

import re
from collections.abc import Callable
from itertools import islice

from instances.errors import InputError
from instances.readers.columns.numerals import RECALCULATE
from instances.readers.columns.table import as_text
from instances.readers.matrices.entries import is_entry
from instances.readers.matrices.matrix import Matrix
from instances.readers.matrices.square import Rows
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.workbook import Workbook

_NAMES = (r"^\s*distances?\s*$", "dist|matri", "")
_ROWS_SEEN = 30


def matrix_of(book: Workbook, read: Callable[[Rows], Matrix], log: ReadLog) -> Matrix:
    """From a sheet that the user sees, since a hidden one may be an older copy."""
    filled = [sheet for sheet in book.sheets if any(book.rows(sheet))]
    if not filled:
        raise InputError("the workbook is empty")
    filled = [sheet for sheet in filled if _has_distances(book, sheet)] or filled
    first, *others = _likeliest([sheet for sheet in filled if sheet not in book.hidden] or filled)
    if others:
        log.warn(f"only sheet {first!r} is read; to choose another, call it Distances")
    if first in book.hidden:
        log.warn(f"the hidden sheet {first!r} is read, since no other holds distances")
    return _sheet_matrix(book, first, read, log)


def _has_distances(book: Workbook, sheet: str) -> bool:
    """Rather than only notes."""
    cells = (as_text(cell) for _, row in islice(book.rows(sheet), _ROWS_SEEN) for cell in row)
    return any(cell.startswith("=") or (cell[:1].isdigit() and is_entry(cell)) for cell in cells)


def _likeliest(sheets: list[str]) -> list[str]:
    named = ([sheet for sheet in sheets if re.search(pattern, sheet, re.I)] for pattern in _NAMES)
    return next(filter(None, named))


def _sheet_matrix(book: Workbook, sheet: str, read: Callable[[Rows], Matrix], log: ReadLog) -> Matrix:
    cells = [(number, list(map(as_text, row))) for number, row in book.rows(sheet)]
    warning = next(
        (f"in sheet {sheet!r}, {d}; {RECALCULATE}" for d in book.formula_warnings(sheet).values()), None
    )
    try:
        matrix = read(lambda: iter(cells))
    except InputError as error:
        if not warning or RECALCULATE in str(error):
            raise
        raise InputError(f"{error} ({warning})") from None
    if warning:
        log.warn(warning)
    return matrix

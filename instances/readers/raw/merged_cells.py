"""A workbook's merged cells, which openpyxl lists only if it loads every cell of every sheet."""

import re
from dataclasses import dataclass

_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


@dataclass(frozen=True)
class Span:
    """Rows that show one value, which only the first holds."""

    column: int
    last_row: int


def spans_of(sheet: bytes) -> dict[int, list[Span]]:
    """By first row, from a sheet's XML."""
    from openpyxl.utils import column_index_from_string

    spans: dict[int, list[Span]] = {}
    for letters, first, last in _MERGE.findall(sheet):
        if int(last) > int(first):
            column = column_index_from_string(letters.decode()) - 1
            spans.setdefault(int(first), []).append(Span(column, int(last)))
    return spans

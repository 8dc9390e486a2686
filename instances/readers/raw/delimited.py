"""The header and rows of a CSV file, whatever its delimiter and whatever stands above the header."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from instances.errors import InputError
from instances.limits import MAX_SITES
from instances.readers.columns.vocabulary import candidates

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50  # rows, not counting empty ones
_COORDINATE_PAIRS = (("x", "y"), ("longitude", "latitude"))


class _QuoteError(InputError):
    pass


@dataclass(frozen=True)
class Row:
    """Trimmed cells, and the line on which they start."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """A header, and rows of the same length."""

    delimiter: str
    header: Row
    rows: list[Row]


def read_sheet(text: str) -> Sheet:
    """The table under the first row that names two coordinates."""
    delimiter, header = _find_header(text)
    from_header = text.split("\n", header.line - 1)[-1]
    try:
        rows = _body(from_header, delimiter, header)
    except _QuoteError:  # the csv module skips spaces before a quoted cell, but not after one
        tidy = re.sub(rf'(?<!")" +(?={re.escape(delimiter)}|$)', '"', from_header, flags=re.M)
        rows = _body(tidy, delimiter, header)
    return Sheet(delimiter, header, rows)


def _find_header(text: str) -> tuple[str, Row]:
    found = []
    for delimiter in _DELIMITERS:
        with suppress(_QuoteError):  # under a wrong delimiter, anything may look broken
            for row in islice(_rows(text, delimiter, 1, strict=False), _HEADER_WITHIN):
                if any(all(candidates(axis, row.cells) for axis in pair) for pair in _COORDINATE_PAIRS):
                    found.append((delimiter, row))
                    break
    if not found:
        first_line = text.lstrip().partition("\n")[0][:80]
        raise InputError(
            f"no header row has columns x and y, or latitude and longitude; the file starts {first_line!r}"
        )
    return min(found, key=lambda candidate: (not candidates("id", candidate[1].cells), candidate[1].line))


def _body(text: str, delimiter: str, header: Row) -> list[Row]:
    width = len(header.cells)
    rows: list[Row] = []
    for row in islice(_rows(text, delimiter, header.line, strict=True), 1, None):
        is_comment = row.cells[0].startswith("#") and len(row.cells) == 1
        if is_comment or row.cells == header.cells:
            continue
        if any(row.cells[width:]):
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells and the header {width}; "
                f"put quotes around a cell that holds {delimiter!r}"
            )
        if len(rows) == MAX_SITES:
            raise InputError(f"line {row.line}: the file has more sites than the limit of {MAX_SITES:,}")
        rows.append(Row(row.line, (row.cells + [""] * width)[:width]))
    return rows


def _rows(text: str, delimiter: str, first_line: int, *, strict: bool) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(r".+\n?|\n", text))  # lazily: the file may be far too large
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = first_line
    try:
        for cells in reader:
            trimmed = [cell.strip() for cell in cells]
            if any(trimmed):
                yield Row(line, trimmed)
            line = first_line + reader.line_num
    except csv.Error as error:
        raise _QuoteError(f"line {line}: a quoted cell is not closed properly ({error})") from None

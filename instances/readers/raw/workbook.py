"""The cells of an Excel workbook, read with openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, time
from functools import cached_property
from typing import Any

from instances.errors import InputError, naming
from instances.limits import MAX_BYTES, MAX_LINES
from instances.readers.raw.archive import Archive
from instances.readers.raw.merged_cells import Span, spans_by_sheet
from instances.readers.raw.xml_tree import MAX_MARKUP, check_markup, check_xml

_NOT_CELLS = re.compile(r"xl/(media|embeddings|printerSettings|drawings|pivotCache|externalLinks)/|.*\.bin$")
_XML_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\0\s]*<")


class Workbook:
    """`sheets` names the worksheets in their order, and `hidden` those that Excel does not show."""

    def __init__(self, data: bytes) -> None:
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("the workbook has a password or the old format; save a plain .xlsx or a CSV")
        parts = _checked_parts(Archive(data, "an Excel workbook"))
        self._checked, self._spans = _zipped(parts), spans_by_sheet(parts)
        self._values = self._open(values=True)
        self.sheets: list[str] = [sheet.title for sheet in self._values.worksheets]
        self.hidden = {sheet.title for sheet in self._values.worksheets if sheet.sheet_state != "visible"}

    def rows(self, sheet: str) -> Iterator[tuple[int, list[str | int | float]]]:
        """The number and the cells of each row that is not empty. A merged cell counts in all its rows."""
        formulas = self._formula_rows(sheet)
        typed, typed_number = (), 0
        merged: dict[int, tuple[Span, str | int | float]] = {}
        for number, row in enumerate(_rows(self._values[sheet]), 1):
            if number > MAX_LINES:
                raise InputError(f"sheet {sheet!r} has more rows than the limit of {MAX_LINES:,}")
            cells = [_shown(cell) for cell in row]
            for at, cell in enumerate(row):
                # A formula that was never calculated has no value, and must not pass for an empty cell.
                if cell.value is None and cell.data_type == "n" and hasattr(cell, "row"):
                    while typed_number < number:
                        typed, typed_number = next(formulas), typed_number + 1
                    cells[at] = _plain(typed[at].value)
            for span in self._spans.get(sheet, {}).get(number, ()):
                merged[span.column] = span, cells[span.column] if span.column < len(cells) else ""
            if any(cell != "" for cell in cells):
                for span, value in merged.values():
                    if number <= span.last_row:
                        cells += [""] * (span.column + 1 - len(cells))
                        cells[span.column] = value
                yield number, cells

    def _formula_rows(self, sheet: str) -> Iterator[Any]:
        yield from _rows(self._formulas[sheet])

    @cached_property
    def _formulas(self) -> Any:
        return self._open(values=False)

    def _open(self, *, values: bool) -> Any:
        import openpyxl

        with _faults_named():
            file = io.BytesIO(self._checked)
            return openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state too few
    rows = sheet.iter_rows()
    while True:
        with _faults_named():
            if (row := next(rows, None)) is None:
                return
        yield row


def _checked_parts(archive: Archive) -> dict[str, bytes]:
    """The workbook without its pictures, so that openpyxl sees only what has passed the limits."""
    parts = archive.read((name for name in archive.names if not _NOT_CELLS.match(name)), 2 * MAX_BYTES)
    check_markup(sum(part.count(b"<") for part in parts.values()), 2 * MAX_MARKUP)
    check_markup(sum(part.count(b"=") for part in parts.values()), 2 * MAX_MARKUP)
    parts = {name: part for name, part in parts.items() if _XML_START.match(part)}
    for name, part in parts.items():
        with naming(name[:60]):
            check_xml(part)
    return parts


def _zipped(parts: dict[str, bytes]) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as file:
        for name, part in parts.items():
            # openpyxl would read a whole sheet in search of its dimension.
            file.writestr(name, part.replace(b"<sheetData>", b'<dimension ref="A1"/><sheetData>', 1))
    return copy.getvalue()


@contextmanager
def _faults_named() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about styles and extensions
            yield
    except MemoryError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part
        raise InputError(
            f"this is not an Excel workbook, or it is damaged: {' '.join(str(error).split())}"
        ) from None


def _shown(cell: Any) -> str | int | float:
    """A format such as 00000 makes a postcode of a number."""
    if type(cell.value) is int and cell.value >= 0:
        with suppress(LookupError):  # a style that the workbook lacks
            if re.fullmatch("00+", cell.number_format) and len(str(cell.value)) < len(cell.number_format):
                return str(cell.value).zfill(len(cell.number_format))
    return _plain(cell.value)


def _plain(value: object) -> str | int | float:
    if type(value) is float or (type(value) is int and abs(value) < 1e300):
        return value
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()

"""The cells of an Excel workbook, read with openpyxl."""

import io
import posixpath
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any
from xml.etree import ElementTree

from instances.errors import InputError, naming
from instances.limits import MAX_BYTES, MAX_LINES
from instances.readers.raw.archive import Archive
from instances.readers.raw.formulas import Formulas, formulas_by_sheet
from instances.readers.raw.merged_cells import Span, spans_of
from instances.readers.raw.shown_cells import Value, plain, shown
from instances.readers.raw.xml_tree import MAX_MARKUP, check_markup, check_xml

_NOT_CELLS = re.compile(r"xl/(media|embeddings|printerSettings|drawings|pivotCache|externalLinks)/|.*\.bin$")
_XML_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\0\s]*<")
# Strict Open XML has the same cells under other names.
_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/" + strict: b"http://schemas.openxmlformats.org/" + usual
    for strict, usual in (
        (b"spreadsheetml/main", b"spreadsheetml/2006/main"),
        (b"officeDocument/relationships", b"officeDocument/2006/relationships"),
    )
}


class Workbook:
    """`sheets` names the worksheets in their order, and `hidden` those that Excel does not show."""

    def __init__(self, data: bytes) -> None:
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("the workbook has a password or the old format; save a plain .xlsx or a CSV")
        parts = _checked_parts(Archive(data, "an Excel workbook"))
        self._checked, xml = _zipped(parts), _sheet_parts(parts)
        self._spans = {name: spans_of(part) for name, part in xml.items()}
        self._saved = formulas_by_sheet(parts.get("xl/workbook.xml", b""), xml)
        self._uncalculated: dict[str, dict[int, int]] = defaultdict(dict)
        self._values = self._open(values=True)
        self.sheets: list[str] = [sheet.title for sheet in self._values.worksheets]
        self.hidden = {sheet.title for sheet in self._values.worksheets if sheet.sheet_state != "visible"}

    def rows(self, sheet: str) -> Iterator[tuple[int, list[Value]]]:
        """The number and the cells of each row that is not empty. A merged cell counts in all its rows."""
        formulas = self._formula_rows(sheet)
        typed, typed_number = (), 0
        merged: dict[int, tuple[Span, Value]] = {}
        saved = self._saved.setdefault(sheet, Formulas())
        for number, row in enumerate(_rows(self._values[sheet]), 1):
            if number > MAX_LINES:
                raise InputError(f"sheet {sheet!r} has more rows than the limit of {MAX_LINES:,}")
            cells = [shown(cell, self._values.epoch) for cell in row]
            for at, cell in enumerate(row):
                # A formula that was never calculated has no value, and must not pass for an empty cell or 0.
                is_unsaved = cell.value is None and cell.data_type in ("n", "e")
                if hasattr(cell, "row") and (is_unsaved or (at in saved.uncalculated and not cell.value)):
                    while typed_number < number:
                        typed, typed_number = next(formulas), typed_number + 1
                    if typed[at].data_type == "f":
                        cells[at] = plain(getattr(typed[at].value, "text", typed[at].value))
                        self._uncalculated[sheet][at] = number
            for span in self._spans.get(sheet, {}).get(number, ()):
                merged[span.column] = span, cells[span.column] if span.column < len(cells) else ""
            if any(cell != "" for cell in cells):
                for span, value in merged.values():
                    if number <= span.last_row:
                        cells += [""] * (span.column + 1 - len(cells))
                        cells[span.column] = value
                yield number, cells

    def formula_warnings(self, sheet: str, first_row: int = 1) -> dict[int, str]:
        """Why a column's values may be wrong, by its position. Ask once its rows have been read."""
        columns = (at for at, last_row in self._uncalculated[sheet].items() if last_row >= first_row)
        return self._saved[sheet].warnings | dict.fromkeys(columns, "its formulas were never calculated")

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
    return {name: _for_openpyxl(part) for name, part in parts.items()}


def _for_openpyxl(part: bytes) -> bytes:
    for strict, usual in _STRICT_NAMESPACES.items():
        part = part.replace(strict, usual)
    # It would undo only this escape, and only in capitals, and so make escapes of plain text.
    return part.replace(b"_x005F_", b"_x005f_")


def _sheet_parts(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Each sheet's XML, by its name."""
    found = {}
    with suppress(KeyError, ElementTree.ParseError):  # openpyxl will name the fault
        relations = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
        paths = {r.get("Id"): posixpath.join("/xl", r.get("Target", ""))[1:] for r in relations}
        unclaimed = dict(parts)  # a part that many sheets claim is searched once
        for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet"):
            key = next((value for name, value in sheet.items() if name.endswith("}id")), None)
            found[sheet.get("name", "")] = unclaimed.pop(paths.get(key, ""), b"")
    return found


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

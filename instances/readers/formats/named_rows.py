"""The rows of a sheet whose headings we chose, by those headings."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from instances.errors import InputError, listing, naming
from instances.readers.raw.delimited import DELIMITERS, QuoteError, delimited_rows
from instances.readers.raw.files import LineLimits, read_bytes
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.text import read_text
from instances.readers.raw.workbook import Workbook

_HEADER_WITHIN = 30  # rows

_Rows = Iterable[tuple[int, Sequence[Any]]]


@dataclass(frozen=True)
class Row:
    """Its place in the file, and the text of each wanted column that the file has."""

    place: str
    cells: dict[str, str]


@dataclass(frozen=True)
class Headings:
    """Those that a sheet must have, and those that it may."""

    needed: tuple[str, ...]
    optional: tuple[str, ...] = ()

    def read(self, path: Path, encoding: str | None, log: ReadLog) -> list[Row]:
        """From a CSV file or a workbook."""
        if path.suffix.lower() in (".xlsx", ".xlsm"):
            return self.in_workbook(Workbook(read_bytes(path)), log)
        text = read_text(path, watch=LineLimits(), encoding=encoding, log=log)
        for delimiter in DELIMITERS:
            if self._are_in(_leniently(text, delimiter)):
                return list(self._below(delimited_rows(text, delimiter, strict=True)))
        raise InputError(f"{self._lack}. The file starts {text.lstrip()[:80].splitlines()[0]!r}")

    def in_workbook(self, book: Workbook, log: ReadLog) -> list[Row]:
        """From the first sheet that has them."""
        sheets = [name for name in book.sheets if self._are_in(book.rows(name))]
        if not sheets:
            raise InputError(f"{self._lack}, in any of the sheets {listing(book.sheets)}")
        sheet, *others = sorted(sheets, key=book.hidden.__contains__)
        if others:
            log.warn(f"only sheet {sheet!r} is read, and not {listing(others)}")
        with naming(f"sheet {sheet!r}"):
            return list(self._below(book.rows(sheet)))

    @property
    def _lack(self) -> str:
        return f"no row has the headings {listing(self.needed)}"

    def _are_in(self, rows: _Rows) -> bool:
        return any(set(self.needed) <= set(map(_heading, cells)) for _, cells in islice(rows, _HEADER_WITHIN))

    def _below(self, rows: _Rows) -> Iterator[Row]:
        columns, header = dict[str, int](), list[str]()
        for number, cells in rows:
            if columns and list(map(_heading, cells)) != header:
                texts = {
                    name: cell_text(cells[at]) if at < len(cells) else "" for name, at in columns.items()
                }
                if any(texts.values()):
                    yield Row(f"row {number}", texts)
            elif not columns and set(self.needed) <= set(header := list(map(_heading, cells))):
                columns = dict(self._columns(number, list(map(cell_text, cells))))

    def _columns(self, number: int, headings: Sequence[str]) -> Iterator[tuple[str, int]]:
        """A heading that is spelt just as ours goes before a user's own that is like it."""
        for name in (*self.needed, *self.optional):
            alike = [at for at, heading in enumerate(headings) if _heading(heading) == name]
            places = [at for at in alike if headings[at] == name] or alike
            if places[1:]:
                raise InputError(f"row {number}: two columns are headed {name!r}")
            yield from ((name, at) for at in places)


def _leniently(text: str, delimiter: str) -> _Rows:
    with suppress(QuoteError):
        yield from delimited_rows(text, delimiter, strict=False)


def site_id(text: str, ids: Collection[str]) -> str:
    """The id that a cell stands for. Our CSV puts an apostrophe before one that looks like a formula."""
    return text[1:] if text not in ids and text.startswith("'") and text[1:] in ids else text


def cell_text(cell: object) -> str:
    """A whole number has no decimals, since a spreadsheet or a GIS may have made it of an id."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def _heading(cell: object) -> str:
    return cell_text(cell).casefold().replace(" ", "_")

"""From the file of `--matrix` to its Matrix."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import dropwhile, islice
from pathlib import Path

from instances.account import Account
from instances.errors import InputError
from instances.limits import BYTES_PER_ENTRY, MAX_BYTES
from instances.readers.columns.table import as_text
from instances.readers.matrices.long_layout import long_layout
from instances.readers.matrices.long_table import read_long
from instances.readers.matrices.matrix import Matrix
from instances.readers.matrices.reply import read_reply
from instances.readers.matrices.square import Rows, read_square
from instances.readers.raw.delimited import DELIMITERS, QuoteError, delimited_rows
from instances.readers.raw.files import LineLimits, read_bytes, read_head
from instances.readers.raw.json_shape import MAX_CONTAINERS, JsonShape
from instances.readers.raw.json_values import parse
from instances.readers.raw.text import read_text
from instances.readers.raw.workbook import Workbook

_TITLE_WITHIN = 10  # rows


def read_matrix(path: Path, names: Collection[str], sites: int, account: Account) -> Matrix:
    """For so many sites, which may go by these names. Their number sets the limit on the file's size."""
    most = MAX_BYTES + 2 * BYTES_PER_ENTRY * sites**2
    suffixes = [suffix.lower() for suffix in path.suffixes[-2:]]
    if ".json" in suffixes or (
        ".csv" not in suffixes and read_head(path, most).lstrip().startswith((b"{", b"[["))
    ):
        shape = JsonShape(matrices=6, containers=MAX_CONTAINERS + sites**2)
        return read_reply(parse(read_text(path, most, shape)), account)
    if ".xlsx" in suffixes:
        book = Workbook(read_bytes(path))
        filled = [sheet for sheet in book.sheets if any(book.rows(sheet))]
        filled = [sheet for sheet in filled if re.search("dist|matri", sheet, re.I)] or filled
        if not filled:
            raise InputError("the workbook is empty")
        if filled[1:]:
            account.warn(f"only sheet {filled[0]!r} is read; to choose another, call it Distances")
        cells = [(number, list(map(as_text, row))) for number, row in book.rows(filled[0])]
        return _table(lambda: iter(cells), ",", names, sites, account)
    text = read_text(path, most, LineLimits(more_lines=sites**2))
    if text.startswith("# ") and re.split(r"[,;\t\n]", text[2:200])[0] in names:  # NumPy's header
        text = text[2:]
    delimiter = _delimiter(text)
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    return _table(lambda: delimited_rows(text, delimiter, strict=True), delimiter, names, sites, account)


def _table(all_rows: Rows, delimiter: str, names: Collection[str], sites: int, account: Account) -> Matrix:
    def is_title(row: tuple[int, list[str]]) -> bool:
        """One cell of text, where a header has several and a matrix has numbers."""
        first, *others = row[1]
        return not any(others) and first not in names and bool(re.search(r"[^\d\s.,]", first))

    def rows() -> Iterator[tuple[int, list[str]]]:
        return (
            row
            for row in dropwhile(is_title, all_rows())
            if not (row[1][0].startswith("#") and is_title(row))
        )

    if next(rows(), None) is None:
        raise InputError("it holds no matrix")
    layout = long_layout(rows, names, account)
    return read_long(rows, layout, delimiter, account) if layout else read_square(rows, delimiter, sites)


def _delimiter(text: str) -> str:
    """A comma may be a decimal mark, so any other that splits most rows comes first."""
    for delimiter in sorted(DELIMITERS, key=lambda mark: mark == ","):
        with suppress(QuoteError):
            widths = [
                len(cells)
                for _, cells in islice(delimited_rows(text, delimiter, strict=False), _TITLE_WITHIN)
            ]
            if 2 * sum(width > 1 for width in widths) > len(widths):
                return delimiter
    return " "

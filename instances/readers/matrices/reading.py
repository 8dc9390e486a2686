"""From the file of `--matrix` to its Matrix."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import dropwhile, islice
from pathlib import Path

from instances.errors import InputError
from instances.limits import BYTES_PER_ENTRY, MAX_BYTES, MIB
from instances.readers.matrices.long_layout import long_layout
from instances.readers.matrices.long_table import read_long
from instances.readers.matrices.matrix import Matrix
from instances.readers.matrices.reply import read_reply
from instances.readers.matrices.sheets import matrix_of
from instances.readers.matrices.square import Rows, read_square
from instances.readers.raw.delimited import DELIMITERS, QuoteError, delimited_rows
from instances.readers.raw.files import LineLimits, read_bytes, read_head
from instances.readers.raw.json_shape import MAX_CONTAINERS, JsonShape
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.text import read_text
from instances.readers.raw.workbook import Workbook

_TITLE_WITHIN = 10  # rows
# Valhalla's verbose reply has an object for each pair, which may be indented.
_KEYS_OF_A_PAIR, _BYTES_OF_A_PAIR, _MAX_VERBOSE_BYTES = 16, 512, 1024 * MIB


def read_matrix(path: Path, names: Collection[str], sites: int, encoding: str | None, log: ReadLog) -> Matrix:
    """For so many sites, which may go by these names. Their number sets the limit on the file's size."""
    most = MAX_BYTES + 2 * BYTES_PER_ENTRY * sites**2
    most_of_a_reply = max(most, min(MAX_BYTES + _BYTES_OF_A_PAIR * sites**2, _MAX_VERBOSE_BYTES))
    suffixes = [suffix.lower() for suffix in path.suffixes[-2:]]
    if ".json" in suffixes or (
        ".csv" not in suffixes and read_head(path, most_of_a_reply).lstrip().startswith((b"{", b"[["))
    ):
        shape = JsonShape(matrices=6, containers=MAX_CONTAINERS + sites**2, keys=_KEYS_OF_A_PAIR)
        return read_reply(read_text(path, most_of_a_reply, shape, encoding=encoding, log=log), log)
    if {".xlsx", ".xlsm"} & set(suffixes):
        return matrix_of(Workbook(read_bytes(path)), lambda rows: _table(rows, ",", names, sites, log), log)
    text = read_text(path, most, LineLimits(more_lines=sites**2), encoding=encoding, log=log)
    if text.startswith("# ") and re.split(r"[,;\t\n]", text[2:200])[0] in names:  # NumPy's header
        text = text[2:]
    delimiter = _delimiter(text)
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    return _table(lambda: delimited_rows(text, delimiter, strict=True), delimiter, names, sites, log)


def _table(all_rows: Rows, delimiter: str, names: Collection[str], sites: int, log: ReadLog) -> Matrix:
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
    layout = long_layout(rows, names, log)
    return read_long(rows, layout, delimiter, log) if layout else read_square(rows, delimiter, sites)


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

"""Sites from a CSV file, whatever its delimiter and whatever stands above its header."""

import re
from collections.abc import Iterator
from contextlib import suppress

from instances.errors import InputError
from instances.options.reading import ReadingOptions
from instances.problem.sites import SiteList
from instances.readers.columns.header import NO_HEADER, Header, find_header, table_below
from instances.readers.columns.sites import table_sites
from instances.readers.columns.table import Table
from instances.readers.raw.delimited import DELIMITERS, QuoteError, delimited_rows
from instances.readers.raw.read_log import ReadLog

_HEADER_WITHIN = 1 << 21  # characters


def read_csv(text: str, options: ReadingOptions, log: ReadLog) -> SiteList:
    """The sites below the header."""
    header, delimiter = _header(text[:_HEADER_WITHIN], options)
    below = text.split("\n", header.number - 1)[-1]

    def table(body: str) -> Table:
        return table_below(
            header, delimited_rows(body, delimiter, header.number, strict=True), "line", delimiter
        )

    try:
        found = table(below)
    except QuoteError:  # the csv module skips spaces before a quoted cell, but not after one
        try:
            found = table(re.sub(rf'(?<!")" +(?={re.escape(delimiter)}|$)', '"', below, flags=re.M))
        except QuoteError:
            if delimiter != "\t":
                raise
            # Many programs write tabs and never quote, so a cell may start with a quotation.
            found = table(re.sub(r"[^\t\n]+", _quoted, below))
    return table_sites(found, options, log)


def _quoted(cell: re.Match[str]) -> str:
    return '"' + cell[0].replace('"', '""') + '"'


def _header(text: str, options: ReadingOptions) -> tuple[Header, str]:
    def rows(delimiter: str) -> Iterator[tuple[int, list[str]]]:
        with suppress(QuoteError):
            yield from delimited_rows(text, delimiter, strict=False)

    found = [
        (header, delimiter) for delimiter in DELIMITERS if (header := find_header(rows(delimiter), options))
    ]
    if not found:
        first_line = text.lstrip()[:80].partition("\n")[0]
        raise InputError(f"{NO_HEADER}. The file starts {first_line!r}")
    return min(found, key=lambda candidate: candidate[0])

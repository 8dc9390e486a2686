"""The file of `--forbid-links`: a pair of ids on each line."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from instances.errors import InputError, listing
from instances.options.kinds import Link
from instances.readers.columns.vocabulary import plain
from instances.readers.raw.delimited import DELIMITERS, QuoteError, delimited_rows
from instances.readers.raw.files import LineLimits
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.text import read_text

_END = "(from|to|source|target|origin|dest(ination)?|start|end|first|second|one|other)"
_HEADING = re.compile(rf"{_END}?(site|node|id|name)*[12abijuv]?")
_HEADING_OF_AN_END = re.compile(rf"{_END}(site|node|id|name)*|(site|node|id|name)*[2bjv]")


def read_links(path: Path, names: Collection[str], encoding: str | None, log: ReadLog) -> tuple[Link, ...]:
    """From the first two columns. A first row with headings such as from and to is skipped."""
    with log.second_file(path) as own:
        text = read_text(path, watch=LineLimits(), encoding=encoding, log=own)
        links: list[Link] = []
        for line, cells in delimited_rows(text, _delimiter(text), strict=True):
            if cells[0].startswith("#") and cells[0] not in names:
                continue
            if (
                len(cells) < 2
                or not all(cells[:2])
                or any(cell in names and not cell.isdigit() for cell in cells[2:])
            ):
                raise InputError(f"line {line}: expected the ids of two sites, not {listing(cells)}")
            if not links and cells[0] not in names and _has_ends_further_on(cells):
                raise InputError(f"line {line}: the two sites must be the first columns of {listing(cells)}")
            links.append(Link(f"{path}: line {line}", (cells[0], cells[1])))
    ends = links[0].ends if links else ()
    is_header = all(_HEADING.fullmatch(plain(end)) for end in ends) and not all(end in names for end in ends)
    return tuple(links[is_header and not any(map(str.isdigit, ends)) :])


def _has_ends_further_on(header: Sequence[str]) -> bool:
    is_end = [bool(_HEADING_OF_AN_END.fullmatch(plain(cell))) for cell in header]
    return any(is_end[2:]) and not is_end[0]


def _delimiter(text: str) -> str:
    for delimiter in sorted(DELIMITERS, key=lambda mark: mark == ","):
        with suppress(QuoteError):
            rows = delimited_rows(text[: 1 << 16], delimiter, strict=False)
            if len(next((cells for _, cells in rows if not cells[0].startswith("#")), ())) > 1:
                return delimiter
    return ","

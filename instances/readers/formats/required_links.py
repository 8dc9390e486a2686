"""The file of `--require-links`: a row for each link that is already built."""

from collections.abc import Collection
from pathlib import Path

from instances.errors import InputError
from instances.options.kinds import Link
from instances.readers.formats.named_rows import Headings, site_id
from instances.readers.raw.read_log import ReadLog

LINK_HEADINGS = Headings(("from", "to", "kind"))


def read_required_links(
    path: Path, names: Collection[str], encoding: str | None, log: ReadLog
) -> tuple[Link, ...]:
    """From a CSV file, or from a workbook's sheet with these headings, such as our own `links`."""
    links = []
    with log.second_file(path) as own:
        for row in LINK_HEADINGS.read(path, encoding, own):
            start, end, kind = (site_id(row.cells[name], names) for name in LINK_HEADINGS.needed)
            if start.startswith("#") and start not in names:
                continue
            if not (start and end):
                raise InputError(f"{row.place}: a link needs two sites, in 'from' and 'to'")
            links.append(Link.required(row.place, start, end, kind))
        if not links:
            own.warn("it lists no link")
    return tuple(Link(f"{path}: {link.place}", link.ends, link.kind) for link in links)

"""Solomon's files with time windows, and Li and Lim's with pickups and deliveries.

Below a heading, or a line of three numbers, each node has a line that starts `number x y`. The first is the
depot.
"""

import re

from instances.errors import InputError, listing, naming
from instances.limits import check_site_count
from instances.problem.sites import Site, SiteList
from instances.readers.columns.numerals import decimal
from instances.readers.raw.read_log import ReadLog

# With tabs or commas between these headings, it is a sheet.
_HEADING = re.compile(r"^ {0,99}CUST ?NO\.? {1,99}XCOORD\.? {1,99}YCOORD.*\n", re.I | re.M)
_OF_LI_AND_LIM = re.compile(
    r"\s{0,99}(\d{1,9}[ \t]+){2}\d{1,9}\s*\n(?=[ \t]*0([ \t]+[-\d.]+){8}\s)", re.ASCII
)
_HEADING_WITHIN = 2000  # characters
_MOST_VALUES = 9
_NOT_MODELLED = "capacities, demands and time windows"


def is_solomon(text: str) -> bool:
    """Whether it starts as these files do."""
    return _start(text) is not None


def read_solomon(text: str, log: ReadLog) -> SiteList:
    """Distances are Euclidean and not rounded, as in the tables of best known solutions."""
    start = _start(text)
    assert start is not None
    lines = enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1)
    rows = [(number, line.split(None, _MOST_VALUES)) for number, line in lines if line.strip()]
    if rows and _is_the_end(rows[-1][1], len(rows)):
        rows.pop()
    check_site_count(len(rows))
    sites: list[Site] = []
    for number, cells in rows:
        with naming(place := f"line {number}"):
            if len(cells) < max(3, len(rows[0][1])) or not cells[0].isdecimal():
                raise InputError(
                    f"expected a number, x, y and the node's other values, not {listing([' '.join(cells)])}"
                )
            sites.append(Site(cells[0], place, (decimal("x", cells[1]), decimal("y", cells[2])), not sites))
    log.id, log.role = "the nodes' numbers", "the first node is the depot"
    log.unused.append(_NOT_MODELLED)
    log.warn(f"{_NOT_MODELLED} are not modelled: a ring may visit any number of customers")
    return SiteList(tuple(sites), rule="euclidean")


def _start(text: str) -> int | None:
    found = _HEADING.search(text[:_HEADING_WITHIN]) or _OF_LI_AND_LIM.match(text[:_HEADING_WITHIN])
    return found.end() if found else None


def _is_the_end(cells: list[str], count: int) -> bool:
    """Some collections close with EOF, or with a node 999 that has only zeros."""
    is_empty_node = cells[0] == "999" and count < 999 and not "".join(cells[1:]).strip("0.")
    return is_empty_node or cells == ["EOF"]

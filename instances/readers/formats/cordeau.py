"""Cordeau's multi-depot routing files.

The first line is `type m n t`. Then come t lines of each depot's limits, n of customers and t of depots,
which start `number x y`.
"""

import re
from itertools import islice

from instances.errors import InputError, listing, naming
from instances.limits import check_site_count
from instances.problem.sites import Site, SiteList
from instances.readers.columns.numerals import decimal
from instances.readers.raw.read_log import ReadLog

_FIRST_LINE = re.compile(r"\s{0,99}(\d)[ \t]+\d{1,9}[ \t]+(\d{1,9})[ \t]+(\d{1,9})[ \t]*(\n|$)", re.ASCII)
_NOT_MODELLED = {
    "2": "capacities, demands and route durations",
    "6": "capacities, demands, route durations and time windows",
}


def is_cordeau(text: str) -> bool:
    """Whether it starts with four whole numbers."""
    return _FIRST_LINE.match(text) is not None


def read_cordeau(text: str, log: ReadLog) -> SiteList:
    """Distances are Euclidean and not rounded, as in the literature on these files."""
    first = _FIRST_LINE.match(text)
    assert first is not None
    kind, customers, depots = first[1], int(first[2]), int(first[3])
    if kind not in _NOT_MODELLED:
        raise InputError(f"Cordeau's problem type {kind} is not read: only the multi-depot types 2 and 6 are")
    check_site_count(customers + depots)
    expected = 1 + customers + 2 * depots
    lines = list(islice(re.finditer(r"\S.*", text), expected + 1))
    if len(lines) != expected:
        fault = "truncated" if len(lines) < expected else "too long"
        raise InputError(
            f"the file is {fault}: {customers} customers and {depots} depots take {expected} lines"
        )
    sites, number, counted = [], 1, 0
    for position, line in enumerate(lines[1 + depots :]):
        number, counted = number + text.count("\n", counted, line.start()), line.start()
        with naming(place := f"line {number}"):
            node, *point = line[0].split(None, 3)[:3]
            if len(point) < 2 or not node.isdecimal():
                raise InputError(f"expected a number, x and y, not {listing([line[0]])}")
            sites.append(
                Site(node, place, (decimal("x", point[0]), decimal("y", point[1])), position >= customers)
            )
    log.role = f"the last {depots} sites are depots"
    log.unused.append(_NOT_MODELLED[kind])
    log.warn(f"{_NOT_MODELLED[kind]} are not modelled: a ring may visit any number of customers")
    return SiteList(tuple(sites), rule="euclidean")

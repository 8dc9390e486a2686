"""The rings and the spokes that a plan's rows describe."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from instances.checking.fault import Fault
from instances.edits.names import Names
from instances.errors import InputError, listing
from instances.problem.solution import Solution
from instances.readers.columns.numerals import decimal
from instances.readers.formats.named_rows import Row

SiteRows = list[tuple[str, Row]]
"""Each row with its site's id."""

_WHOLE = re.compile(r"0*(\d+)([.,]0+)?", re.ASCII)


class Described:
    """`faults` are those that a Solution cannot hold. `labels` has the file's name for each of its rings."""

    def __init__(self, rows: SiteRows, depots: Sequence[str], names: Names) -> None:
        self.faults: list[Fault] = []
        self._depots, self._names = depots, names
        members, heads = defaultdict[str, SiteRows](list), defaultdict[str, SiteRows](list)
        for site, row in rows:
            if site in depots or (site not in names and row.cells.get("role") == "depot"):
                for label in _labels(row.cells["ring"] or row.cells.get("ring_numbers", "")):
                    heads[label].append((site, row))
            elif row.cells["ring"]:
                members[_label(row.cells["ring"])].append((site, row))
        self.labels = sorted(members, key=lambda label: (len(label), label))
        rings = tuple(self._ring(label, heads[label], members[label]) for label in self.labels)
        self.solution = Solution(rings, self._spokes(rows))

    def _spokes(self, rows: SiteRows) -> dict[str, str]:
        servers: dict[str, str] = {}
        for site, row in rows:
            server = self._names.site(row.cells["assigned_to"])
            if server and (first := servers.setdefault(site, server)) != server:
                self._fault(f"{site!r} is assigned to both {first!r} and {server!r}", site)
        return servers

    def _ring(self, label: str, heads: SiteRows, members: SiteRows) -> tuple[str, ...]:
        """Positions need only rise, so 2.5 puts a site between two others. The ring starts at its depot's."""
        places = [(_position(row), site) for site, row in members]
        unplaced = [site for place, site in places if place is None]
        for site in unplaced if members[1:] else ():
            self._fault(f"{site!r} is on ring {label}, but has no position there", site)
        known = sorted((place, site) for place, site in places if place is not None)
        for (place, a), (other, b) in pairwise(known):
            if place == other and a != b:
                self._fault(f"{a!r} and {b!r} both have position {place:g} on ring {label}", a, b)
        if start := _position(heads[0][1]) if heads else None:
            known.sort(key=lambda pair: pair[0] < start)
        depots = list(dict.fromkeys(site for site, _ in heads)) or self._implied_depot(members)
        return *depots, *(site for _, site in known), *unplaced

    def _implied_depot(self, members: SiteRows) -> list[str]:
        """Of a ring that no depot's row names: the only depot, or the one that all its rows give."""
        given = {self._names.site(row.cells.get("serving_depot", "")) for _, row in members}
        return [depot for depot in self._depots if len(self._depots) == 1 or given == {depot}]

    def _fault(self, message: str, *sites: str) -> None:
        self.faults.append(Fault(message, *sites))


def _position(row: Row) -> float | None:
    text = row.cells["position"]
    try:
        return decimal("position", text.replace(",", ".")) if text else None
    except InputError:
        raise InputError(f"{row.place}: position {listing([text])} is not a number") from None


def _label(text: str) -> str:
    """A spreadsheet may write 1 as 1.0."""
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else text


def _labels(text: str) -> set[str]:
    """A depot's cell may list several rings."""
    parts = () if _WHOLE.fullmatch(text) else re.split(r"[,;\s]+", text)
    return set(map(_label, (text, *parts)))

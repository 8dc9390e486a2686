"""The rings and the spokes that a plan's rows describe."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from instances.checking.fault import Fault
from instances.edits.names import Names
from instances.errors import InputError, listing, naming
from instances.problem.solution import Solution
from instances.readers.columns.numerals import decimal
from instances.readers.formats.named_rows import Row

_WHOLE = re.compile(r"0*(\d+)([.,]0+)?", re.ASCII)


class Described:
    """`faults` are those that a Solution cannot hold. `labels` has the file's name for each of its rings."""

    def __init__(self, rows: Sequence[tuple[str, Row]], depots: Sequence[str], names: Names) -> None:
        """Each row comes with its site's id."""
        self.faults: list[Fault] = []
        self._depots, self._names = depots, names
        members, self._heads = (
            defaultdict[str, list[tuple[str, Row]]](list),
            defaultdict[str, list[tuple[str, Row]]](list),
        )
        servers: dict[str, str] = {}
        for site, row in rows:
            if site in depots or (site not in names and row.cells.get("role") == "depot"):
                for label in _labels(row.cells["ring"] or row.cells.get("ring_numbers", "")):
                    self._heads[label].append((site, row))
            elif row.cells["ring"]:
                members[_label(row.cells["ring"])].append((site, row))
            if (server := names.site(row.cells["assigned_to"])) and servers.setdefault(
                site, server
            ) != server:
                self.faults.append(
                    Fault(f"{site!r} is assigned to both {servers[site]!r} and {server!r}", site)
                )
        self.labels = sorted(members, key=lambda label: (len(label), label))
        self.solution = Solution(tuple(self._ring(label, members[label]) for label in self.labels), servers)

    def _ring(self, label: str, members: list[tuple[str, Row]]) -> tuple[str, ...]:
        """Positions need only rise, so 2.5 puts a site between two others."""
        places = [(_position(row), site) for site, row in members]
        for site in (site for place, site in places if place is None and len(places) > 1):
            self.faults.append(Fault(f"{site!r} is on ring {label}, but has no position there", site))
        known = sorted(
            ((place, site) for place, site in places if place is not None), key=lambda pair: pair[0]
        )
        for (place, a), (other, b) in pairwise(known):
            if place == other and a != b:
                self.faults.append(
                    Fault(f"{a!r} and {b!r} both have position {place:g} on ring {label}", a, b)
                )
        heads = self._heads[label]
        start = (heads and _position(heads[0][1])) or -float("inf")
        order = [site for place, site in known if place >= start] + [
            site for place, site in known if place < start
        ]
        depots = list(dict.fromkeys(site for site, _ in heads)) or self._implied_depot(members)
        return *depots, *order, *(site for place, site in places if place is None)

    def _implied_depot(self, members: list[tuple[str, Row]]) -> list[str]:
        """Of a ring that no depot's row names: the only depot, or the one that all its rows give."""
        given = {self._names.site(row.cells.get("serving_depot", "")) for _, row in members}
        only = self._depots if len(self._depots) == 1 else list(given) if given <= set(self._depots) else []
        return list(only) if len(only) == 1 else []


def _position(row: Row) -> float | None:
    with naming(row.place):
        text = row.cells["position"]
        try:
            return decimal("position", text.replace(",", ".")) if text else None
        except InputError:
            raise InputError(f"position {listing([text])} is not a number") from None


def _label(text: str) -> str:
    """A spreadsheet may write 1 as 1.0."""
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else text


def _labels(text: str) -> Iterator[str]:
    """A depot's cell may list several rings."""
    return (
        iter([_label(text)])
        if _WHOLE.fullmatch(text)
        else map(_label, text.replace(",", " ").replace(";", " ").split())
    )

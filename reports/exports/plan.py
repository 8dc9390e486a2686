"""A solution as records of sites, rings and spokes, with the user's own columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import instances
from instances import Instance, Solution
from instances.internal import Draft, Site
from reports.findings.terms import Terms
from reports.presentation.amounts import CostFormat

_OUTCOME_KEYS = ("status", "objective", "bound", "gap", "error")
_OWN_COLUMNS = ("id", "role", "ring", "position", "assigned_to", "cost")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Line:
    """A ring or a spoke."""

    points: Sequence[Sequence[float]]
    properties: Mapping[str, Any]


@dataclass(frozen=True)
class Plan:
    """All that a result's file may hold."""

    instance: Instance
    solution: Solution
    document: Mapping[str, Any]
    """The solution file's content."""
    draft: Draft

    @property
    def given(self) -> Sequence[Site]:
        """The sites in their file's order."""
        return self.draft.reading.listed.sites

    @property
    def outcome(self) -> dict[str, Any]:
        """The status, the cost and the bound."""
        outcome = {key: value for key, value in self.document.items() if key in _OUTCOME_KEYS}
        return outcome | ({"currency": currency} if (currency := self.draft.rules.currency) else {})

    @property
    def costs(self) -> CostFormat:
        """How to show them to a person."""
        return Terms.of(self.draft).costs

    @cached_property
    def position(self) -> dict[str, list[float]]:
        """Each site's x and y, if it has them."""
        points = self.instance.coordinates
        return {} if points is None else dict(zip(self.instance.ids, points.tolist(), strict=True))

    @cached_property
    def sites(self) -> list[dict[str, Any]]:
        """Each site's part in the solution: drawn depots, and then in the file's order."""
        order = {site.id: row for row, site in enumerate(self.given)}
        return sorted(self._site_records(), key=lambda record: order.get(record["id"], -1))

    def other_columns(self, beside: Sequence[str] = ()) -> list[dict[str, str]]:
        """For each of `sites`, the file's other cells. A heading that we use too gets `input_` before it."""
        cells = {site.id: site.attributes for site in self.given}
        headings = dict.fromkeys(heading for attributes in cells.values() for heading in attributes)
        ours = {*_OWN_COLUMNS, *beside}
        renamed = {}
        for heading in headings:
            name = heading
            while name.casefold() in ours or (name != heading and (name in headings or name in renamed)):
                name = "input_" + name
            renamed[name] = heading
        return [
            {name: cells.get(site["id"], {}).get(h, "") for name, h in renamed.items()} for site in self.sites
        ]

    def rings(self) -> Iterator[Line]:
        """Each from its depot back to it."""
        for number, ring in enumerate(self.solution.rings, 1):
            cost = instances.check(self.instance, Solution((ring,), {})).cost
            properties = {"role": "ring", "ring": number, "depot": ring[0], "cost": cost}
            yield Line([self.position[site] for site in (*ring, ring[0])], properties)

    def spokes(self) -> Iterator[Line]:
        """Each from a customer to its server."""
        for site in self.sites:
            if (server := site["assigned_to"]) is not None:
                properties = {"customer": site["id"], "assigned_to": server, "cost": site["cost"]}
                yield Line(
                    [self.position[site["id"]], self.position[server]], {"role": "assignment"} | properties
                )

    def _site_records(self) -> Iterator[dict[str, Any]]:
        """`cost` is that of the link that leaves the site, and of its equipment, so the costs add up."""
        instance, solution = self.instance, self.solution
        index = {site: position for position, site in enumerate(instance.ids)}
        stops = {
            site: (number, position, ring[(position + 1) % len(ring)])
            for number, ring in enumerate(solution.rings, 1)
            for position, site in enumerate(ring)
        }
        for row, site in enumerate(instance.ids):
            role = "depot" if row < len(instance.depot_ids) else "customer"
            record: dict[str, Any] = dict.fromkeys(_OWN_COLUMNS) | {"id": site, "role": role, "cost": 0.0}
            if site in stops:
                number, position, following = stops[site]
                cost = instance.routing_cost.item(row, index[following])
                if rules := instance.rules:
                    cost += rules.hub_cost.item(row) + rules.ring_cost.item(row)
                record |= {"ring": number, "position": position, "cost": cost}
            elif site in solution.assignments:
                server = solution.assignments[site]
                record |= {"assigned_to": server, "cost": instance.assignment_cost.item(row, index[server])}
            yield record


def xml_text(text: str) -> str:
    """With the characters that XML cannot hold as escapes."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)

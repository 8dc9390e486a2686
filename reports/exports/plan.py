"""A solution as records of sites, rings and spokes, with the user's own columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import instances
from instances import Instance, Solution, Verdict
from instances.internal import Draft, Site
from reports.exports.site_records import link_records, load_records, route_texts, site_records
from reports.findings.links import (
    Link,
    Trenches,
    links_of,
    ring_edges,
    ring_points,
    total_length,
    trenches_of,
)
from reports.findings.loads import Loads, loads_of
from reports.findings.terms import Terms
from reports.presentation.amounts import CostFormat
from reports.presentation.palette import ring_colours

_OUTCOME_KEYS = ("status", "objective", "bound", "gap", "error")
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
    relaxation: Mapping[str, Any] | None = None
    """The content of its file, if it was asked for."""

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
    def loads(self) -> Loads | None:
        """None for an instance without limits or candidates, whose results show none."""
        if not self.instance.is_limited:
            return None
        return loads_of(self.instance, self.solution, self.draft.lengths()[0], self.draft.reading.unit)

    @cached_property
    def links(self) -> list[Link]:
        """The rings' edges in order, and then the spokes."""
        return links_of(self.instance, self.solution, None if self.instance.streets else self.draft.lengths())

    @cached_property
    def trenches(self) -> Trenches | None:
        """None without streets."""
        return trenches_of(self.instance, self.links) if self.instance.streets else None

    def ring_verdict(self, number: int) -> Verdict:
        """What this ring alone costs."""
        own = slice(number - 1, number)
        return instances.check(
            self.instance, Solution(self.solution.rings[own], {}, self.solution.routes[own])
        )

    @cached_property
    def sites(self) -> list[dict[str, Any]]:
        """Each site's part in the solution: drawn depots, and then in the file's order."""
        order = {site.id: row for row, site in enumerate(self.given)}
        records = list(site_records(self.instance, self.solution, self.links))
        if self.loads:
            further = load_records(self.instance, self.solution, self.loads)
            records = [record | more for record, more in zip(records, further, strict=True)]
        further = link_records(self.instance, self.links)
        records = [record | more for record, more in zip(records, further, strict=True)]
        return sorted(records, key=lambda record: order.get(record["id"], -1))

    def other_columns(self, beside: Sequence[str] = ()) -> list[dict[str, str]]:
        """For each of `sites`, the file's other cells. A heading that we use too gets `input_` before it."""
        cells = {site.id: site.attributes for site in self.given}
        headings = dict.fromkeys(heading for attributes in cells.values() for heading in attributes)
        ours = {*self.sites[0], *beside, *["route"] * self.instance.is_protected}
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
        colours = ring_colours(self.solution.rings)
        for number, edges in enumerate(ring_edges(self.links), 1):
            depot, cost = edges[0].start, self.ring_verdict(number).cost
            properties = {"role": "ring", "ring": number, "depot": depot, "cost": cost}
            properties |= {"length": total_length(edges)}
            if self.trenches:
                properties |= {"shared_length": self.trenches.shared[number - 1]}
            if self.loads:
                properties |= {"name": f"Ring {number} of {depot}", "stroke": colours[number - 1]}
                properties |= asdict(self.loads.rings[number - 1])
            yield Line(ring_points(edges), properties)

    def spokes(self) -> Iterator[Line]:
        """Each from a customer to its server."""
        spokes = {link.start: link for link in self.links if link.kind == "spoke"}
        for link in filter(None, (spokes.get(site["id"]) for site in self.sites)):
            properties = {"role": "assignment", "customer": link.start, "assigned_to": link.end}
            yield Line(
                link.points, properties | {"cost": link.cost, "length": link.length, "ring": link.ring}
            )

    def routes(self) -> list[dict[str, str]]:
        """For each of `sites`, the column in which a protected plan keeps the streets of its ring edges."""
        if not self.instance.is_protected:
            return [{} for _ in self.sites]
        texts = route_texts(self.instance, self.links)
        return [{"route": texts.get(site["id"], "")} for site in self.sites]


def xml_text(text: str) -> str:
    """With the characters that XML cannot hold as escapes."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)

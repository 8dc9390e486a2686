"""A solution as records of sites, rings and spokes, with the user's own columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import instances
from instances import Instance, Solution
from instances.internal import Draft, Site
from reports.exports.site_records import load_records, site_records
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
    def sites(self) -> list[dict[str, Any]]:
        """Each site's part in the solution: drawn depots, and then in the file's order."""
        order = {site.id: row for row, site in enumerate(self.given)}
        records = list(site_records(self.instance, self.solution))
        if self.loads:
            further = load_records(self.instance, self.solution, self.loads)
            records = [record | more for record, more in zip(records, further, strict=True)]
        return sorted(records, key=lambda record: order.get(record["id"], -1))

    def other_columns(self, beside: Sequence[str] = ()) -> list[dict[str, str]]:
        """For each of `sites`, the file's other cells. A heading that we use too gets `input_` before it."""
        cells = {site.id: site.attributes for site in self.given}
        headings = dict.fromkeys(heading for attributes in cells.values() for heading in attributes)
        ours = {*self.sites[0], *beside}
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
        for number, ring in enumerate(self.solution.rings, 1):
            cost = instances.check(self.instance, Solution((ring,), {})).cost
            properties = {"role": "ring", "ring": number, "depot": ring[0], "cost": cost}
            if self.loads:
                properties |= {"name": f"Ring {number} of {ring[0]}", "stroke": colours[number - 1]}
                properties |= asdict(self.loads.rings[number - 1])
            yield Line([self.position[site] for site in (*ring, ring[0])], properties)

    def spokes(self) -> Iterator[Line]:
        """Each from a customer to its server."""
        for site in self.sites:
            if (server := site["assigned_to"]) is not None:
                properties = {"customer": site["id"], "assigned_to": server, "cost": site["cost"]}
                yield Line(
                    [self.position[site["id"]], self.position[server]], {"role": "assignment"} | properties
                )


def xml_text(text: str) -> str:
    """With the characters that XML cannot hold as escapes."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)

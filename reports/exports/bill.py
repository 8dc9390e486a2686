"""The bill of quantities: each ring with the spokes that end on it, and each depot's other spokes."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from reports.exports.plan import Plan
from reports.findings.links import Link, ring_edges, total_length
from reports.presentation.amounts import counted

_MOST_PRICES = 6  # of hubs in one item; more would be a list of sites and no longer a bill


@dataclass(frozen=True)
class Line:
    """Something to pay for. Its cost is its quantity times its price."""

    what: str
    quantity: float
    price: float
    is_length: bool = False
    unweighted: float | None = None
    """The length on the ground, where weights or price factors make the quantity another."""
    weighted_by: str = ""
    is_mean: bool = False
    """Whether the price is the mean of several."""

    @property
    def cost(self) -> float:
        return self.quantity * self.price


@dataclass(frozen=True)
class Item:
    """Its lines cover the ring, its equipment and its spokes, so the items add up to the objective."""

    depot: str
    number: int | None
    """Of its ring, or None if it holds only spokes to the depot."""
    ring: tuple[str, ...]
    spokes: dict[str, str]
    ring_length: float
    spoke_length: float
    lines: tuple[Line, ...]


def bill_of(plan: Plan) -> list[Item]:
    """The rings in their order, and then the depots that serve.

    Spokes to a depot go with its ring, unless the plan shows loads, since they are no part of a ring's load.
    """
    instance, solution = plan.instance, plan.solution
    index = {site: position for position, site in enumerate(instance.ids)}
    weights = {site.id: site.weight for site in plan.given}
    edges = ring_edges(plan.links)
    ring_price, spoke_price = plan.draft.prices
    with_ring = set() if plan.loads else {ring[0] for ring in solution.rings}
    items = []
    for number, ring in enumerate(
        [*solution.rings, *((d,) for d in instance.depot_ids if d not in with_ring)], 1
    ):
        stops, has_ring = [index[site] for site in ring], len(ring) > 1
        on_ring = set(ring[1:] if has_ring and plan.loads else ring)
        spokes = [link for link in plan.links if link.kind == "spoke" and link.end in on_ring]
        lines, own = [], edges[number - 1] if has_ring else []
        if has_ring:
            lines.append(_cable(f"Ring of {counted(len(ring) - 1, 'site')}", own, ring_price, {}))
        if spokes:
            lines.append(_cable(counted(len(spokes), "spoke"), spokes, spoke_price, weights))
        if has_ring and (rules := instance.rules):
            lines += _equipment(rules.ring_cost.item(stops[0]), rules.hub_cost[stops[1:]].tolist())
        if lines:
            ordinal = number if has_ring else None
            served, lengths = (
                {link.start: link.end for link in spokes},
                (total_length(own), total_length(spokes)),
            )
            items.append(Item(ring[0], ordinal, ring, served, *lengths, tuple(lines)))
    return items


def _cable(what: str, links: Sequence[Link], price: float, weights: Mapping[str, float]) -> Line:
    length, priced = total_length(links), total_length(links, priced=True)
    quantity = math.fsum(weights.get(link.start, 1.0) * (link.priced_length or 0.0) for link in links)
    reasons = ["their weights"] * (quantity != priced) + ["the price factors"] * (priced != length)
    return Line(what, quantity, price, True, length if reasons else None, " and ".join(reasons))


def _equipment(ring_cost: float, hub_costs: Sequence[float]) -> Iterator[Line]:
    hubs = Counter(filter(None, hub_costs))
    if len(hubs) > _MOST_PRICES:
        yield Line(
            "Hubs, at their mean cost", hubs.total(), math.fsum(hub_costs) / hubs.total(), is_mean=True
        )
    else:
        yield from (Line("Hubs", count, price) for price, count in sorted(hubs.items()))
    if ring_cost:
        yield Line("Ring equipment", 1, ring_cost)

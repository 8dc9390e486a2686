"""The bill of quantities: for each depot, its ring and the spokes that end on it."""

import math
from dataclasses import dataclass

import instances
from instances import Solution
from reports.exports import Plan


@dataclass(frozen=True)
class Item:
    """Its cost covers the ring, its equipment and its spokes, so the items add up to the objective."""

    depot: str
    number: int | None
    """Of its ring, or None if the depot only has spokes."""
    ring: tuple[str, ...]
    spokes: dict[str, str]
    ring_length: float
    spoke_length: float
    cost: float

    @property
    def ring_sites(self) -> int:
        """The customers on the ring."""
        return len(self.ring) - 1


def bill_of(plan: Plan) -> list[Item]:
    """The rings in their order, and then the depots that only serve."""
    instance, solution = plan.instance, plan.solution
    index = {site: position for position, site in enumerate(instance.ids)}
    edge_lengths, spoke_lengths = plan.draft.lengths()
    with_ring = {ring[0] for ring in solution.rings}
    items = []
    for number, ring in enumerate(
        [*solution.rings, *((d,) for d in instance.depot_ids if d not in with_ring)], 1
    ):
        stops, has_ring = set(ring), len(ring) > 1
        spokes = {site: server for site, server in solution.assignments.items() if server in stops}
        if has_ring or spokes:
            items.append(
                Item(
                    depot=ring[0],
                    number=number if has_ring else None,
                    ring=ring,
                    spokes=spokes,
                    ring_length=math.fsum(
                        edge_lengths[index[ring[k - 1]], index[site]] for k, site in enumerate(ring)
                    ),
                    spoke_length=math.fsum(spoke_lengths[index[a], index[b]] for a, b in spokes.items()),
                    cost=instances.check(instance, Solution((ring,) if has_ring else (), spokes)).cost,
                )
            )
    return items


def amount(value: float) -> str:
    """A length or a sum of money, with the digits that a reader needs."""
    if value >= 1e4:
        return f"{value:,.0f}"
    return f"{value:,.2f}" if value == 0 or value >= 0.1 else f"{value:.3g}"

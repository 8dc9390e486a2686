"""What a solution's rings and depots carry, and the limits that they break. Unknown ids count for nothing."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from instances.checking.fault import Fault
from instances.checking.route_faults import route_lengths
from instances.problem.model import Instance
from instances.problem.ring_limits import RingLimits, keeps
from instances.problem.solution import Solution


@dataclass(frozen=True)
class RingMeasure:
    """The amounts that a ring's limits apply to."""

    load: float
    """The demand of its own customers, and of those whose spokes end on it, but not on its depot."""
    sites: int
    """Not counting the depot."""
    length: float | None
    """Before prices. None if the instance has no `ring_lengths`, and is not protected."""


def ring_measures(instance: Instance, solution: Solution) -> tuple[RingMeasure, ...]:
    """One for each ring, in the solution's order. Without limits, each customer has demand 1."""
    index, depots = {site: k for k, site in enumerate(instance.ids)}, set(instance.depot_ids)
    lengths = instance.limits.ring_lengths if instance.limits else None
    served = _demands_served(instance, solution)
    measures, streets = [], instance.streets if instance.is_protected else None
    routes = route_lengths(instance, streets, solution, priced=False) if streets else None
    for k, ring in enumerate(solution.rings):
        stops = [site for site in dict.fromkeys(ring) if site in index and site not in depots]
        length = routes[k] if routes else None
        if lengths is not None and not routes:
            edges = zip(ring, (*ring[1:], *ring[:1]), strict=True)
            parts = [lengths.item(index[a], index[b]) for a, b in edges if a in index and b in index]
            length = math.fsum(part for part in parts if part < math.inf)  # a forbidden edge is its own fault
        measures.append(RingMeasure(math.fsum(d for site in stops for d in served[site]), len(stops), length))
    return tuple(measures)


def depot_loads(instance: Instance, solution: Solution) -> dict[str, float]:
    """For every depot, the demand of its rings and of the spokes that end on it."""
    served = _demands_served(instance, solution)
    sites = {depot: {depot} for depot in instance.depot_ids}
    for ring in solution.rings:
        if ring and ring[0] in sites:
            sites[ring[0]].update(site for site in ring if site not in sites)
    return {depot: math.fsum(d for site in own for d in served[site]) for depot, own in sites.items()}


def limit_faults(instance: Instance, limits: RingLimits, solution: Solution) -> Iterator[Fault]:
    """Each limit that is broken, with the amount."""
    depots = {depot: k for k, depot in enumerate(instance.depot_ids)}
    measured = zip(solution.rings, ring_measures(instance, solution), strict=True)
    for number, (ring, measure) in enumerate(measured, 1):
        depot = next((site for site in ring if site in depots), None)
        name = f"ring {number}" if depot is None else f"ring {number} at {depot!r}"
        if depot is not None and not keeps([measure.load], most := limits.ring_capacity[depots[depot]]):
            yield Fault(
                f"{name} has a load of {measure.load:.12g}, above its ring_capacity of {most:.12g}",
                ring=number,
            )
        if measure.sites > limits.max_ring_sites:
            yield Fault(
                f"{name} has {measure.sites} sites, above the max_ring_sites of {limits.max_ring_sites:g}",
                ring=number,
            )
        if measure.length is not None and not keeps([measure.length], most := limits.max_ring_length):
            yield Fault(
                f"{name} is {measure.length:.12g} long, above the max_ring_length of {most:.12g}", ring=number
            )

    rings_at = Counter(site for ring in solution.rings for site in set(ring))
    for depot, load in depot_loads(instance, solution).items():
        k, count = depots[depot], rings_at[depot]
        has_rings = f"depot {depot!r} has {count} ring{'' if count == 1 else 's'}"
        if count > limits.max_rings[k]:
            yield Fault(f"{has_rings}, above its max_rings of {limits.max_rings[k]:g}", depot)
        if count < limits.min_rings[k]:
            yield Fault(f"{has_rings}, below its min_rings of {limits.min_rings[k]:g}", depot)
        if not keeps([load], most := limits.depot_capacity[k]):
            yield Fault(
                f"depot {depot!r} has a load of {load:.12g}, above its depot_capacity of {most:.12g}", depot
            )

    customers = set(instance.customer_ids)
    spokes_at = Counter(server for site, server in solution.assignments.items() if site in customers)
    for site, ports in zip(instance.ids, limits.ports, strict=True):
        if (count := spokes_at[site]) > ports:
            kind = "depot" if site in depots else "hub"
            spokes = f"{count} spoke{'' if count == 1 else 's'}"
            yield Fault(f"{kind} {site!r} takes {spokes}, above its {kind}_ports of {ports:g}", site)


def _demands_served(instance: Instance, solution: Solution) -> dict[str, list[float]]:
    """By the site where each enters a ring or a depot: a customer's server, or else the customer itself."""
    served = defaultdict(list)
    for k, customer in enumerate(instance.customer_ids, len(instance.depot_ids)):
        demand = instance.limits.demand.item(k) if instance.limits else 1.0
        served[solution.assignments.get(customer, customer)].append(demand)
    return served

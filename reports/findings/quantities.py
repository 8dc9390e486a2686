"""What a stored solution builds, measured on its stored instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import instances
from instances import Instance, Solution
from instances.internal import GEOGRAPHIC_RULES, Array, distance_matrix
from reports.findings.links import links_of, ring_edges, total_length
from reports.findings.loads import Loads, loads_of
from reports.findings.terms import Terms


@dataclass(frozen=True)
class Quantities:
    """A length is None where the instance holds only costs, and its prices and weights cannot be undone."""

    rings: int
    ring_sites: int
    spokes: int
    ring_length: float | None
    spoke_length: float | None
    weighted_spoke_length: float | None
    longest_spoke: float | None
    routing_cost: float
    assignment_cost: float
    equipment_cost: float
    unit: str | None


def measure(instance: Instance, solution: Solution, terms: Terms) -> Quantities:
    """The solution must be feasible."""
    index = {site: position for position, site in enumerate(instance.ids)}
    edges = [(index[ring[k - 1]], index[site]) for ring in solution.rings for k, site in enumerate(ring)]
    spokes = [(index[site], index[server]) for site, server in solution.assignments.items()]
    verdict, unit = instances.check(instance, solution), terms.unit
    ring_length: float | None
    weighted_length: float | None
    lengths: list[float] | None = None
    if instance.streets:
        links = links_of(instance, solution)
        ring_length = total_length(links[: len(edges)])
        lengths = [link.length or 0.0 for link in links[len(edges) :]]
        weighted_length = verdict.assignment_cost / terms.spoke_price if terms.spoke_price else None
    elif recipe := instance._recipe:
        distances = distance_matrix(recipe.rule, recipe.points)
        ring_length, lengths = math.fsum(_entries(distances, edges)), _entries(distances, spokes)
        weighted_length = math.fsum(recipe.tariff.weights[site] * distances[site, to] for site, to in spokes)
        unit = "km" if recipe.rule in GEOGRAPHIC_RULES else unit
    else:
        ring_length = verdict.routing_cost / terms.ring_price if terms.ring_price else None
        weighted_length = verdict.assignment_cost / terms.spoke_price if terms.spoke_price else None
        if instance.rules and instance.rules.spoke_lengths is not None:
            lengths = _entries(instance.rules.spoke_lengths, spokes)
        elif terms.spoke_price and terms.has_weights is False:
            lengths = [cost / terms.spoke_price for cost in _entries(instance.assignment_cost, spokes)]
    return Quantities(
        rings=len(solution.rings),
        ring_sites=len(edges) - len(solution.rings),
        spokes=len(spokes),
        ring_length=ring_length,
        spoke_length=None if lengths is None else math.fsum(lengths),
        weighted_spoke_length=weighted_length,
        longest_spoke=max(lengths) if lengths else None,
        routing_cost=verdict.routing_cost,
        assignment_cost=verdict.assignment_cost,
        equipment_cost=verdict.equipment_cost,
        unit=unit,
    )


def measure_loads(instance: Instance, solution: Solution, terms: Terms) -> Loads | None:
    """None for an instance without limits or candidates."""
    if not instance.is_limited:
        return None
    if recipe := instance._recipe:
        unit = "km" if recipe.rule in GEOGRAPHIC_RULES else terms.unit
        return loads_of(instance, solution, distance_matrix(recipe.rule, recipe.points), unit)
    if instance.streets:
        loads = loads_of(instance, solution, None, terms.unit)
        own = zip(loads.rings, ring_edges(links_of(instance, solution)), strict=True)
        return replace(loads, rings=tuple(replace(ring, ring_length=total_length(e)) for ring, e in own))
    lengths = instance.routing_cost / terms.ring_price if terms.ring_price else None
    return loads_of(instance, solution, lengths, terms.unit)


def _entries(matrix: Array, links: Sequence[tuple[int, int]]) -> list[float]:
    return [matrix.item(link) for link in links]

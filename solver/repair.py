"""Make a solution fit an instance that has changed, and keep as much of it as possible."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from instances import Instance, Solution, check
from instances.internal import vertices_of
from solver.api import solve
from solver.model.folding import folded
from solver.model.problem import Problem

_KEPT_SHARE = 1 / 16
"""Of its cost, that a link of the old plan has in the search for the nearest one."""
_NEAR_ENOUGH = 0.05
"""The gap at which that search ends."""


def repaired(
    instance: Instance, old: Solution, route: Callable[[Solution], Solution], seconds: float
) -> Solution | None:
    """None if a search of so many seconds finds none. `route` gives protected rings their streets."""
    number, problem = {site: k for k, site in enumerate(instance.ids)}, folded(instance)
    rings = _sound_rings(instance, old, number)
    servers = {*range(problem.m), *(site for ring in rings for site in ring)}
    customers = [number[site] for site in instance.customer_ids if number[site] not in servers]
    given = {number.get(site): number.get(server, -1) for site, server in old.assignments.items()}
    spokes = {site: given[site] for site in customers if given.get(site) in servers}
    for site in customers:
        if site not in spokes:
            _serve(problem, site, rings, spokes, may_join=not instance.is_protected)
    ids = instance.ids
    plan = route(
        Solution(
            tuple(tuple(ids[k] for k in ring) for ring in rings), {ids[a]: ids[b] for a, b in spokes.items()}
        )
    )
    if check(instance, plan):
        return plan
    result = solve(_favouring(instance, plan, number), time_limit=seconds, gap=_NEAR_ENOUGH)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return result.solution


def _sound_rings(instance: Instance, old: Solution, number: dict[str, int]) -> list[list[int]]:
    """Each from its first depot, with the sites that still exist and are on no earlier ring."""
    m, rings, seen = len(instance.depot_ids), [], set[int]()
    for ring in old.rings:
        sites = [number[site] for site in ring if site in number]
        if (first := next((k for k, site in enumerate(sites) if site < m), None)) is not None:
            stops = [
                site
                for site in dict.fromkeys(sites[first:] + sites[:first])
                if site >= m and site not in seen
            ]
            seen.update(stops)
            rings += [[sites[first], *stops]] if stops else []
    return rings


def _serve(
    problem: Problem, site: int, rings: Sequence[list[int]], spokes: dict[int, int], may_join: bool
) -> None:
    """By its cheapest spoke, or by the cheapest place on a ring."""
    servers = np.array([*range(problem.m), *(hub for ring in rings for hub in ring[1:])])
    spokes[site] = int(servers[problem.assignment[site, servers].argmin()])
    least, best = problem.assignment[site, spokes[site]], None
    for ring in rings if may_join else ():
        before, after = np.array(ring), np.roll(ring, -1)
        saved = np.nan_to_num(problem.routing[before, after], posinf=0)
        detours = problem.routing[site, before] + problem.routing[site, after] - saved
        if detours.min() < least:
            least, best = detours.min(), (ring, 1 + int(detours.argmin()))
    if best:
        best[0].insert(best[1], site)
        del spokes[site]


def _favouring(instance: Instance, plan: Solution, number: dict[str, int]) -> Instance:
    """The same rules and limits, with the plan's links and streets at a fraction of their cost."""
    routing, assignment = instance.routing_cost.copy(), instance.assignment_cost.copy()
    for ring in plan.rings:
        for a, b in pairwise(number[site] for site in (*ring, ring[0])):
            routing[a, b] = routing[b, a] = _KEPT_SHARE * instance.routing_cost[a, b]
    for site, server in plan.assignments.items():
        assignment[number[site], number[server]] *= _KEPT_SHARE
    if streets := instance.streets:
        factors = streets.factors.copy()
        for route in plan.routes:
            factors[streets.segments_along(vertices_of(streets, route) or ())] *= _KEPT_SHARE
        streets = replace(streets, factors=factors)
    return replace(instance, routing_cost=routing, assignment_cost=assignment, streets=streets)

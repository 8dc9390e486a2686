"""Ring edges that are already built.

Costs alone enforce most: a site with two of them has no other edge. The rest are *open*. A cut holds each of
those, and a run takes no solution without them.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from instances import Instance
from solver.model.problem import Problem

Edges = tuple[tuple[int, int], ...]

_PULL_TO_DEPOT, _PULL = 2.1, 4.0
"""In costs of the edge. Moving a site next to its partner costs at most 2. Near a depot, more than that would
favour a lone ring, which has the edge twice."""


def partners_of(instance: Instance) -> dict[int, set[int]]:
    """For each site that has required edges and is no depot, their other ends."""
    partners = defaultdict(set)
    for a, b in instance.rules.pairs("required_edges") if instance.rules else ():
        partners[b].add(a)
        if a >= len(instance.depot_ids):
            partners[a].add(b)
    return dict(partners)


def open_edges(instance: Instance) -> Edges:
    """Each with its lower site first. The edge to a depot is open if a lone ring could take its place."""
    m, partners = len(instance.depot_ids), partners_of(instance)
    full = {site: others for site, others in partners.items() if len(others) == 2}
    held = {frozenset((site, other)) for site, two in full.items() if min(two) >= m for other in two}
    held |= {frozenset((site, min(two))) for site, two in full.items() if frozenset((site, max(two))) in held}
    required = instance.rules.pairs("required_edges") if instance.rules else []
    return tuple(edge for edge in required if frozenset(edge) not in held)


def has_edges(rings: Sequence[Sequence[int]], edges: Edges) -> bool:
    """Whether these rings have them all."""
    if not edges:
        return True
    used = {frozenset(pair) for ring in rings for pair in pairwise((*ring, ring[0]))}
    return all(frozenset(edge) in used for edge in edges)


def steered(problem: Problem, edges: Edges) -> tuple[Problem, float]:
    """Costs under which a local search keeps these edges, and what they add to a solution that does.

    Each other edge at one end costs more. That end has one such edge with the required one, and two without.
    """
    if not edges:
        return problem, 0.0
    routing, added = problem.routing.copy(), 0.0
    usual = float(np.median(problem.least_payments()[problem.m :]))
    for a, b in edges:
        pull = (
            _PULL_TO_DEPOT * problem.routing[a, b]
            if a < problem.m
            else _PULL * (problem.routing[a, b] + usual)
        )
        others = np.setdiff1d(np.arange(problem.n), (a, b))
        routing[b, others] += pull
        routing[others, b] += pull
        added += pull
    return Problem(problem.m, routing, problem.assignment), added

"""Two ways to solve a multi-depot TSP: rings through all the customers of a routing matrix."""

from collections.abc import Callable

import numpy as np

from solver.heuristics.costs import lay_out
from solver.heuristics.search import search
from solver.jit import Flags, Floats
from solver.model.problem import Problem

_KICKS_PER_SITE = 10
_HEAT = 0.2
_LKH_LONGEST = 10_000
"""LKH takes 32-bit costs and multiplies them by 100, so edges are rounded to this scale."""
_LKH_FORBIDDEN = 100 * _LKH_LONGEST


def by_local_search(m: int, routing: Floats, halt: Flags) -> list[list[int]]:
    """Our local search, with assignments priced above any detour."""
    problem = Problem.of(m, routing, np.full_like(routing, 4 * routing.max() + 1))
    return problem.rings(
        search(lay_out(problem), problem.without_rings(), _KICKS_PER_SITE * problem.n, _HEAT, 0, halt)[0]
    )


def by_lkh(m: int, routing: Floats, halt: Flags) -> list[list[int]]:
    """LKH on one asymmetric TSP, in which each depot has a copy where its ring ends.

    A depot leads to the customers or to its own copy, and a copy leads only to the next depot. Nothing stops
    a tour from ending a ring at another depot's copy, so each ring is closed at the depot that it left.
    """
    import elkai

    n = len(routing)
    whole = np.rint(routing / (routing.max() or 1) * _LKH_LONGEST).astype(int)
    costs = np.full((n + m, n + m), _LKH_FORBIDDEN)
    costs[:n, m:n], costs[m:n, n:] = whole[:, m:], whole[m:, :m]
    depots = np.arange(m)
    costs[depots, n + depots] = costs[n + depots, (depots + 1) % m] = 0
    np.fill_diagonal(costs, 0)
    tour = elkai.DistanceMatrix(costs.tolist()).solve_tsp(runs=1)[:-1]
    rings: list[list[int]] = []
    for site in np.roll(tour, -tour.index(0)).tolist():
        if site < m:
            rings.append([site])
        elif site < n:
            rings[-1].append(site)
    return rings


TOUR_SOLVERS: dict[str, Callable[[int, Floats, Flags], list[list[int]]]] = {
    "local_search": by_local_search,
    "lkh": by_lkh,
}

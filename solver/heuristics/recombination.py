"""Take over the regions in which another solution is better.

Two good solutions mostly agree, and each is better in some of the regions where they differ.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from solver.heuristics.rounding import greedy_cycles
from solver.jit import Ints

Edge = tuple[int, int]
Costed = tuple[Ints, float]


def recombine(best: Costed, other: Ints, m: int, repair: Callable[[Ints], Costed]) -> Ints:
    """`best`, with each region of `other` that lowers its cost. `repair` turns cycles into a solution."""
    (succ, cost), theirs = best, _edges(other)
    ours = _edges(succ)
    regions = _regions(ours ^ theirs)
    for region in regions if len(regions) > 1 else ():
        tails, heads = np.array([*(region & theirs), *(ours - region)], np.int64).reshape(-1, 2).T.copy()
        child, child_cost = repair(greedy_cycles(tails, heads, m, len(succ)))
        if child_cost < cost:
            succ, cost, ours = child, child_cost, _edges(child)
    return succ


def _edges(succ: Ints) -> set[Edge]:
    tails = np.flatnonzero((succ >= 0) & (succ != np.arange(len(succ))))
    return set(
        zip(np.minimum(tails, succ[tails]).tolist(), np.maximum(tails, succ[tails]).tolist(), strict=True)
    )


def _regions(edges: set[Edge]) -> list[set[Edge]]:
    """The connected components."""
    at_site = defaultdict(list)
    for edge in sorted(edges):
        for site in edge:
            at_site[site].append(edge)
    regions = []
    while at_site:
        region, sites = set(), [next(iter(at_site))]
        for site in sites:
            for edge in at_site.pop(site, ()):
                region.add(edge)
                sites += edge
        regions.append(region)
    return regions

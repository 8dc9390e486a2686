"""From an LP solution to a start for the local search."""

import numpy as np

from solver.heuristics.state import OFF
from solver.jit import Floats, Ints, kernel
from solver.model.variables import EDGE, LONE, Columns


def round_edges(columns: Columns, values: Floats, rng: np.random.Generator) -> Ints:
    """Cycles with at most one depot each, made greedily of the edges with the largest values."""
    score = np.where((columns.kind == EDGE) | (columns.kind == LONE), values, 0.0)
    chosen = np.flatnonzero(score > 0.2)
    chosen = chosen[np.argsort(-score[chosen] - rng.uniform(0, 0.3, len(chosen)))]
    return greedy_cycles(columns.a[chosen], columns.b[chosen], columns.m, columns.n)


@kernel
def greedy_cycles(tails: Ints, heads: Ints, m: int, n: int) -> Ints:
    """Successors on cycles with at most one depot each, made of as many of the first edges as fit."""
    neighbours = np.full(2 * n, OFF)
    far_end = np.arange(n)  # of the path that ends at a site; OFF once the site has two edges
    has_depot = np.zeros(n, np.bool_)
    has_depot[:m] = True
    for k in range(len(tails)):
        a, b = tails[k], heads[k]
        end_a, end_b = far_end[a], far_end[b]
        if end_a == b and has_depot[a]:
            far_end[a] = far_end[b] = OFF
        elif end_a == OFF or end_b == OFF or end_a == b or (has_depot[a] and has_depot[b]):
            continue
        else:
            far_end[a] = far_end[b] = OFF
            far_end[end_a], far_end[end_b] = end_b, end_a
            has_depot[end_a] = has_depot[end_b] = has_depot[a] or has_depot[b]
            neighbours[2 * a + (neighbours[2 * a] != OFF)] = b
            neighbours[2 * b + (neighbours[2 * b] != OFF)] = a
    succ = np.full(n, OFF)
    for start in range(n):
        if (
            succ[start] == OFF
            and neighbours[2 * start + 1] == OFF
            and (start < m or neighbours[2 * start] != OFF)
        ):
            before, site = OFF, start
            while site != OFF:
                onward = neighbours[2 * site + (neighbours[2 * site] == before)]
                succ[site] = start if onward == OFF else onward
                before, site = site, onward
    return succ

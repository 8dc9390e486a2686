"""Odd-hole cuts (18) and (19), for distinct customers i, j, k ∈ S ⊆ T.

    y_ij + y_jk + y_ki ≤ 1                          (18)
    x(δ(S)) ≥ 2 (y_ij + y_jk + y_ki)                (19)

A customer that serves another is on a ring and so is not assigned: any two of the three arcs conflict. If one
is used, a ring visits S. Separation is exact (section 5.4): every triangle of arcs in the support, with one
minimum cut between it and the depots.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION, arc_value, customer_network
from solver.graphs.mincut import UNLIMITED, max_flow, reset
from solver.jit import Ints, kernel, subroutine
from solver.model.inequality import (
    ACROSS,
    Words,
    add_term,
    add_variable,
    begin,
    finish,
    members,
    new_words,
    packed,
)
from solver.model.point import Point
from solver.model.variables import ARC, LONE


@kernel
def separate(p: Point) -> Ints:
    """Violated odd-hole cuts."""
    out = new_words()
    net = customer_network(p)
    exits = p.to_depots.copy()
    for j in range(p.n):
        exits[j] += 2 * p.lone[j]
    for i in range(p.m, p.n):
        for first in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[first]
            for second in range(p.arc_start[j], p.arc_start[j + 1]):
                k = p.arc_head[second]
                if j <= i or k <= i or k == j or arc_value(p, k, i) == 0 or p.halt[0]:
                    continue
                total = p.arc_value[first] + p.arc_value[second] + arc_value(p, k, i)
                if total > 1 + MIN_VIOLATION:
                    finish(out, _begin_with_triangle(out, 1, i, j, k), 1)
                reset(net, exits)
                net.supply[i] = net.supply[j] = net.supply[k] = UNLIMITED
                if max_flow(net, 2 * total) < 2 * total - MIN_VIOLATION:
                    sites = members(net.reached)
                    place = _begin_with_triangle(out, 2, i, j, k)
                    add_term(out, ACROSS, -1, sites, sites[:0])
                    add_term(out, LONE, -2, np.arange(p.m), sites)
                    finish(out, place, 0)
    return packed(out)


@subroutine
def _begin_with_triangle(out: Words, coefficient: int, i: int, j: int, k: int) -> int:
    place = begin(out)
    for tail, head in ((i, j), (j, k), (k, i)):
        add_variable(out, ARC, coefficient, tail, head)
    return place

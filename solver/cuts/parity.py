"""Parity cuts: x(F) − x(δ(H)∖F) ≤ |F| − 1 for any handle H ⊂ V and odd set of teeth F ⊆ δ(H).

Rings cross every cut an even number of times, so if all teeth are used then so is another edge. The handle
may hold depots, the edges are x and u, and lone rings are left out. These include (17).

Separation is exact (Letchford, Reinelt and Theis): try each cut of a Gomory–Hu tree on the weights
min(v, 1 − v). The teeth are the edges above ½; if they are even in number, the edge nearest ½ changes sides.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION, with_idle_sites
from solver.gomory_hu import cut_forest, mark_subtree
from solver.inequality import ACROSS, Words, add_term, add_variable, begin, finish, new_words, packed
from solver.jit import Flags, Ints, kernel, subroutine
from solver.mincut import network
from solver.point import ZERO, Point
from solver.variables import EDGE


@kernel
def separate(p: Point) -> Ints:
    """Violated parity cuts."""
    out = new_words()
    weight = p.edge_value.copy()
    for entry in range(len(weight)):
        weight[entry] = min(weight[entry], 1 - weight[entry]) if weight[entry] < 1 - ZERO else 0.0
    parent, value = cut_forest(network(np.int64(0), p.edge_start, p.edge_head, p.edge_reverse, weight), p.halt)
    inside = np.zeros(p.n, np.bool_)
    for top in range(p.n):
        if value[top] < 1 - MIN_VIOLATION and p.edge_start[top] < p.edge_start[top + 1] and not p.halt[0]:
            mark_subtree(parent, top, inside)
            add_if_violated(out, p, inside)
    return packed(out)


@subroutine
def add_if_violated(out: Words, p: Point, inside: Flags) -> None:
    """Write the parity cut with this handle and the best teeth, if the point violates it."""
    handle = with_idle_sites(p, inside, np.int64(0))
    slack, teeth = 0.0, 0
    flipped, flip_cost = -1, 2.0
    for site in handle:
        for entry in range(p.edge_start[site], p.edge_start[site + 1]):
            if not inside[p.edge_head[entry]]:
                value = p.edge_value[entry]
                slack += min(value, 1 - value)
                teeth += value > 0.5
                if abs(1 - 2 * value) < flip_cost:
                    flipped, flip_cost = entry, abs(1 - 2 * value)
    if teeth % 2 == 1:
        flipped, flip_cost = -1, 0.0
    if slack + flip_cost >= 1 - MIN_VIOLATION:
        return
    place, teeth = begin(out), 0
    add_term(out, ACROSS, -1, handle, handle[:0])
    for site in handle:
        for entry in range(p.edge_start[site], p.edge_start[site + 1]):
            if not inside[p.edge_head[entry]] and (p.edge_value[entry] > 0.5) != (entry == flipped):
                add_variable(out, EDGE, 2, site, p.edge_head[entry])
                teeth += 1
    finish(out, place, teeth - 1)

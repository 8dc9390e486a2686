"""Parity cuts: x(F) − x(δ(H)∖F) ≤ |F| − 1 for any handle H ⊂ V and odd set of teeth F ⊆ δ(H).

Rings cross every cut an even number of times, so if all teeth are used then so is another edge. The handle
may hold depots, the edges are x and u, and lone rings are left out. These include (17).

Separation is exact (Letchford, Reinelt and Theis): try each cut of a Gomory–Hu tree on the weights
min(v, 1 − v). The teeth are the edges above ½; if they are even in number, the edge nearest ½ changes sides.
"""

import numpy as np

from solver.cuts.common import ALL_SITES, MIN_VIOLATION, with_idle_sites
from solver.graphs.gomory_hu import Forest, cut_forest, mark_subtree
from solver.graphs.mincut import network
from solver.jit import Flags, Floats, Ints, inlined, kernel, subroutine
from solver.lists import members, new_words, packed
from solver.model.builder import Cuts, new_cuts
from solver.model.point import ZERO, Point
from solver.model.witness import CLOSE, LIST, witness_name

COMB = witness_name("comb")
"""To a verifier, a parity cut is a comb without set teeth."""


@kernel
def separate(p: Point) -> Ints:
    """Violated parity cuts."""
    cuts = new_cuts(p.m)
    forest = _odd_cut_forest(p.edge_start, p.edge_head, p.edge_reverse, p.edge_value, p.halt)
    inside = np.zeros(p.n, np.bool_)
    for top in range(p.n):
        if (
            forest.cut[top] < 1 - MIN_VIOLATION
            and p.edge_start[top] < p.edge_start[top + 1]
            and not p.halt[0]
        ):
            mark_subtree(forest, top, inside)
            teeth, violation = _best_teeth(p.edge_start, p.edge_head, p.edge_value, inside)
            if violation > MIN_VIOLATION:
                add_parity_cut(cuts, p, with_idle_sites(p, inside, ALL_SITES), teeth)
    return cuts.written()


@inlined
def _odd_cut_forest(start: Ints, head: Ints, reverse: Ints, value: Floats, halt: Flags) -> Forest:
    """The cut trees whose subtrees are the handles worth trying."""
    weight = value.copy()
    for entry in range(len(weight)):
        weight[entry] = min(weight[entry], 1 - weight[entry]) if weight[entry] < 1 - ZERO else 0.0
    return cut_forest(network(ALL_SITES, start, head, reverse, weight), 1.0, halt)


@inlined
def _best_teeth(start: Ints, head: Ints, value: Floats, inside: Flags) -> tuple[Ints, float]:
    """The odd set of entries leaving a handle that makes its cut most violated, and the violation."""
    teeth, violation = new_words(), 1.0
    nearest, flip_cost = -1, 2.0
    for site in members(inside):
        for entry in range(start[site], start[site + 1]):
            if not inside[head[entry]]:
                violation -= min(value[entry], abs(1 - value[entry]))
                if value[entry] > 0.5:
                    teeth.append(entry)
                if abs(1 - 2 * value[entry]) < flip_cost:
                    nearest, flip_cost = entry, abs(1 - 2 * value[entry])
    if len(teeth) % 2 == 0:
        violation -= flip_cost
        if nearest in teeth:
            teeth.remove(nearest)
        else:
            teeth.append(nearest)
    return packed(teeth), violation


@subroutine
def add_parity_cut(cuts: Cuts, p: Point, handle: Ints, teeth: Ints) -> None:
    """Write the cut with this handle, whose teeth are entries of the point's edges."""
    cuts.witness(COMB)
    cuts.witness_set(handle)
    cuts.witness(LIST)
    for entry in teeth:
        for word in (LIST, p.edge_head[p.edge_reverse[entry]], p.edge_head[entry], CLOSE):
            cuts.witness(word)
    for word in (CLOSE, LIST, CLOSE):
        cuts.witness(word)
    cuts.crossing(-1, handle)
    for entry in teeth:
        cuts.edge(2, p.edge_head[p.edge_reverse[entry]], p.edge_head[entry])
    cuts.at_most(len(teeth) - 1)

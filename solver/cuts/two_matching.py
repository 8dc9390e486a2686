"""2-matching cuts (17): x(γ(H)) + x(F) ≤ y(H) + (|F| − 1) / 2, written through (2) as a parity cut.

The handle H holds customers only, and the teeth F are three or more disjoint customer edges that leave it,
odd in number. Separation is the heuristic of section 5.3: each component of the fractional customer edges is
a handle, and the edges of value 1 that leave it are its teeth. A site outside that two teeth share joins the
handle, which keeps the teeth disjoint and the violation as it was.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION
from solver.cuts.parity import add_parity_cut
from solver.graphs.mincut import components, network
from solver.jit import Ints, kernel
from solver.lists import members, new_words, packed
from solver.model.builder import new_cuts
from solver.model.point import ZERO, Point


@kernel
def separate(p: Point) -> Ints:
    """Violated 2-matching cuts."""
    cuts = new_cuts(p.m)
    fractional = p.edge_value.copy()
    for entry in range(len(fractional)):
        fractional[entry] *= fractional[entry] < 1 - ZERO
    component = components(network(p.m, p.edge_start, p.edge_head, p.edge_reverse, fractional))
    inside, touches = np.zeros(p.n, np.bool_), np.zeros(p.n, np.int64)
    for root in range(p.m, p.n):
        if component[root] != root:
            continue
        for site in range(p.n):
            inside[site], touches[site] = component[site] == root, 0
        for site in members(inside):
            for entry in range(p.edge_start[site], p.edge_start[site + 1]):
                other = p.edge_head[entry]
                touches[other] += 1
                inside[other] |= other >= p.m and touches[other] == 2
        handle = members(inside)
        teeth, violation, disjoint = new_words(), 1.0, True
        for site in handle:
            before = len(teeth)
            for entry in range(p.edge_start[site], p.edge_start[site + 1]):
                other = p.edge_head[entry]
                if other < p.m:
                    violation -= p.edge_value[entry]
                elif not inside[other]:
                    violation -= 1 - p.edge_value[entry]
                    teeth.append(entry)
            disjoint &= len(teeth) - before <= 1
        if disjoint and len(teeth) >= 3 and len(teeth) % 2 == 1 and violation > MIN_VIOLATION:
            add_parity_cut(cuts, p, handle, packed(teeth))
    return cuts.written()

"""Odd-hole cuts (18) and (19), for distinct customers i, j, k ∈ S ⊆ T.

    y_ij + y_jk + y_ki ≤ 1                          (18)
    x(δ(S)) ≥ 2 (y_ij + y_jk + y_ki)                (19)

A customer that serves another is on a ring and so is not assigned: any two of the three arcs conflict. If one
is used, a ring visits S. Separation is exact (section 5.4): every triangle of arcs in the support, with one
minimum cut between it and the depots.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION, arc_value
from solver.cuts.reach import reach_depots
from solver.jit import Ints, kernel, subroutine
from solver.lists import members
from solver.model.builder import Cuts, new_cuts
from solver.model.point import Point


@kernel
def separate(p: Point) -> Ints:
    """Violated odd-hole cuts."""
    cuts, reach = new_cuts(p.m), reach_depots(p, np.zeros(p.n))
    for i in range(p.m, p.n):
        for first in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[first]
            for second in range(p.arc_start[j], p.arc_start[j + 1]):
                k = p.arc_head[second]
                if j <= i or k <= i or k == j or arc_value(p, k, i) == 0 or p.halt[0]:
                    continue
                total = p.arc_value[first] + p.arc_value[second] + arc_value(p, k, i)
                if total > 1 + MIN_VIOLATION:
                    _triangle(cuts, 1, i, j, k)
                    cuts.at_most(1)
                for corner in (i, j, k):
                    reach.enclose(corner)
                if reach.is_cut_off(2 * total):
                    sites = members(reach.net.reached)
                    _triangle(cuts, 2, i, j, k)
                    cuts.crossing(-1, sites)
                    cuts.lone_rings(-2, sites)
                    cuts.at_most(0)
    return cuts.written()


@subroutine
def _triangle(cuts: Cuts, coefficient: int, i: int, j: int, k: int) -> None:
    for tail, head in ((i, j), (j, k), (k, i)):
        cuts.arc(coefficient, tail, head)

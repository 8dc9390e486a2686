"""Pair cuts (15): x_ij + y_ij ≤ y_jj.

Customer i can be j's neighbour on a ring or be assigned to j, not both, and either needs j on a ring.
Separation looks at every edge and arc of the support.
"""

from solver.cuts.common import MIN_VIOLATION, arc_value, edge_value
from solver.jit import Ints, kernel, subroutine
from solver.model.builder import Cuts, new_cuts
from solver.model.point import Point
from solver.model.variables import ARC, first_row
from solver.model.witness import witness_name

_PAIR = witness_name("pair")


@kernel
def separate(p: Point) -> Ints:
    """All violated pair cuts."""
    cuts = new_cuts(p.m)
    for i in range(p.m, p.n):
        for entry in range(p.edge_start[i], p.edge_start[i + 1]):
            j = p.edge_head[entry]
            if j >= p.m and p.edge_value[entry] + arc_value(p, i, j) > p.loop[j] + MIN_VIOLATION:
                _add_cut(cuts, i, j)
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[entry]
            if j >= p.m and p.arc_value[entry] > p.loop[j] + MIN_VIOLATION and edge_value(p, i, j) == 0:
                _add_cut(cuts, i, j)
    return cuts.written()


@kernel
def for_columns(ids: Ints, m: int, n: int) -> Ints:
    """The pair cut of each variable that is an arc between two customers."""
    cuts = new_cuts(m)
    for variable in ids:
        i, j = variable // n - first_row(ARC, m, n), variable % n
        if m <= i < n and j >= m and j != i:
            _add_cut(cuts, i, j)
    return cuts.written()


@subroutine
def _add_cut(cuts: Cuts, i: int, j: int) -> None:
    cuts.witness(_PAIR)
    cuts.witness(i)
    cuts.witness(j)
    cuts.edge(1, i, j)
    cuts.arc(1, i, j)
    cuts.on_ring(-1, j)
    cuts.at_most(0)

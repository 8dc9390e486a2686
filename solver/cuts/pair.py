"""Pair cuts (15): x_ij + y_ij ≤ y_jj.

Customer i can be j's neighbour on a ring or be assigned to j, not both, and either needs j on a ring.
Separation looks at every edge and arc of the support.
"""

from solver.cuts.common import MIN_VIOLATION, arc_value, edge_value
from solver.jit import Ints, kernel, subroutine
from solver.model.inequality import Words, add_variable, begin, finish, new_words, packed
from solver.model.point import Point
from solver.model.variables import ARC, EDGE, first_row


@kernel
def separate(p: Point) -> Ints:
    """All violated pair cuts."""
    out = new_words()
    for i in range(p.m, p.n):
        for entry in range(p.edge_start[i], p.edge_start[i + 1]):
            j = p.edge_head[entry]
            if j >= p.m and p.edge_value[entry] + arc_value(p, i, j) > p.loop[j] + MIN_VIOLATION:
                _add_cut(out, i, j)
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[entry]
            if j >= p.m and p.arc_value[entry] > p.loop[j] + MIN_VIOLATION and edge_value(p, i, j) == 0:
                _add_cut(out, i, j)
    return packed(out)


@kernel
def for_arcs(ids: Ints, m: int, n: int) -> Ints:
    """The pair cut of each variable that is an arc between two customers."""
    out = new_words()
    for variable in ids:
        i, j = variable // n - first_row(ARC, m, n), variable % n
        if m <= i < n and j >= m and j != i:
            _add_cut(out, i, j)
    return packed(out)


@subroutine
def _add_cut(out: Words, i: int, j: int) -> None:
    place = begin(out)
    add_variable(out, EDGE, 1, i, j)
    add_variable(out, ARC, 1, i, j)
    add_variable(out, ARC, -1, j, j)
    finish(out, place, 0)

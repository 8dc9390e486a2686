"""x_ab + w_ab ≥ y_bb, for a required edge from any site a to a site b that is no depot.

It holds because b must be on a ring, next to a. With y_bb in place of 1, an LP stays feasible.
"""

from solver.cuts.common import MIN_VIOLATION
from solver.jit import Ints
from solver.model.builder import new_cuts
from solver.model.point import Point
from solver.model.required import Edges
from solver.model.witness import witness_name

_NAME = witness_name("required")


def separate(edges: Edges, p: Point) -> Ints:
    """Each edge is tested."""
    cuts = new_cuts(p.m)
    for a, b in edges:
        own = slice(p.edge_start[b], p.edge_start[b + 1])
        used = p.edge_value[own][p.edge_head[own] == a].sum() + (p.lone_ring[a, b] if a < p.m else 0.0)
        if used < p.loop[b] - MIN_VIOLATION:
            for word in (_NAME, a, b):
                cuts.witness(word)
            cuts.on_ring(1, b)
            cuts.edge(-1, a, b)
            if a < p.m:
                cuts.lone_rings_from(-1, [a], [b])
            cuts.at_most(0)
    return cuts.written()

"""Two-path rows: u(D : j) + W_j ≤ y_jj, which forbid the path depot–customer–depot.

They belong to the split formulation and cannot be switched off, but few ever bind, so they are separated.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION
from solver.jit import Ints
from solver.model.builder import new_cuts
from solver.model.point import Point
from solver.model.witness import witness_name

_TWO_PATH = witness_name("two_path")


def separate(p: Point) -> Ints:
    """All violated two-path rows."""
    cuts = new_cuts(p.m)
    for j in np.flatnonzero(p.to_depots + p.lone > p.loop + MIN_VIOLATION).tolist():
        cuts.witness(_TWO_PATH)
        cuts.witness(j)
        cuts.edges(1, cuts.depots, [j])
        cuts.lone_rings(1, [j])
        cuts.on_ring(-1, j)
        cuts.at_most(0)
    return cuts.written()

"""Two-path rows: u(D : j) + W_j ≤ y_jj, which forbid the path depot–customer–depot.

They belong to the split formulation and cannot be switched off, but few ever bind, so they are separated.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION
from solver.jit import Ints
from solver.model.inequality import inequality, join
from solver.model.point import Point
from solver.model.variables import ARC, EDGE, LONE


def separate(p: Point) -> Ints:
    """All violated two-path rows."""
    depots = range(p.m)
    violated = np.flatnonzero(p.to_depots + p.lone > p.loop + MIN_VIOLATION).tolist()
    return join(
        [inequality(0, (EDGE, 1, depots, [j]), (LONE, 1, depots, [j]), (ARC, -1, [j], [j])) for j in violated]
    )

"""What a depot has: no ring, an ordinary ring, or a lone one. `fast` splits a hard problem on this."""

from enum import IntEnum

import numpy as np

from solver.jit import Floats
from solver.model.builder import new_cuts
from solver.model.formulation import Formulation
from solver.model.inequality import Inequalities
from solver.model.variables import LONE, RING, Columns

_UNDECIDED = 0.1
"""A depot is worth a split if its likeliest use is further than this from 1."""


class Use(IntEnum):
    """Every solution puts each depot to exactly one of these."""

    IDLE = 0
    ORDINARY = 1
    LONE = 2


Decisions = tuple[tuple[int, Use], ...]
"""Depots with their uses."""

# Each use as a row a z_r + b w(r : T) ≤ rhs. A solution with that use meets it with equality, and no solution
# with less.
_ROWS = {Use.IDLE: (1, 1, 0), Use.ORDINARY: (-1, 0, -1), Use.LONE: (0, -1, -1)}


def rows(decisions: Decisions, model: Formulation) -> Inequalities:
    """Inequalities that enforce the decisions."""
    cuts = new_cuts(model.m)
    for depot, use in decisions:
        ordinary, lone, rhs = _ROWS[use]
        cuts.has_ring(ordinary, depot)
        cuts.lone_rings_from(lone, [depot], range(model.m, model.n))
        cuts.at_most(rhs)
    return Inequalities(cuts.written())


def most_undecided(columns: Columns, values: Floats, decisions: Decisions) -> int | None:
    """The depot whose use a point leaves most in doubt, if any is in real doubt."""
    ordinary, lone = (
        np.bincount(columns.a, values * (columns.kind == kind))[: columns.m] for kind in (RING, LONE)
    )
    doubt = 1 - np.max([1 - ordinary - lone, ordinary, lone], axis=0)
    doubt[[depot for depot, _ in decisions]] = 0
    return int(doubt.argmax()) if doubt.max() > _UNDECIDED else None

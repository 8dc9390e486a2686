"""How every tree decides whether an LP's point is a solution."""

from collections.abc import Callable

import numpy as np

from solver.jit import Flags, Floats
from solver.model.formulation import Formulation, decode
from solver.model.inequality import Inequalities
from solver.model.point import Point, support
from solver.model.variables import RING, Columns
from solver.run import Run

_NEARLY_WHOLE = 1e-4
_NEVER = np.zeros(1, np.bool_)
"""A halt flag that stays unset. An unfinished separation would pass for feasibility."""


def point_at(run: Run, model: Formulation, columns: Columns, values: Floats, halt: Flags) -> Point:
    """These values as the cut families take them. The paper's separation knows nothing of anchors."""
    near = run.problem.near if model.is_split else np.empty((model.n, 0), np.int32)
    return support(columns, values, near, halt)


def cut_off_or_accept(
    run: Run, model: Formulation, columns: Columns, values: Floats, separate: Callable[[Point], Inequalities]
) -> Inequalities | None:
    """The cuts that a whole point violates. If there are none, the run is offered it as a solution.

    None means that the point is not whole, or breaks the formulation's rows.
    """
    whole = np.rint(values)
    is_whole = (np.abs(values - whole) <= _NEARLY_WHOLE) | (columns.kind > RING)
    if not is_whole.all() or not model.holds(columns, whole):
        return None
    cuts = separate(point_at(run, model, columns, whole, _NEVER))
    if not cuts:
        run.offer_links(*decode(run.problem, columns, whole))
    return cuts

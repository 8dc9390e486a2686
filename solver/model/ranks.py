"""What every tree branches on first. Among the fractional candidates, only those of the top rank compete."""

import numpy as np

from solver.jit import Ints
from solver.model.variables import ARC, RING, Columns

CROSSING_RANK = 2
"""Of the number of times that the rings cross a set's boundary."""


def branching_ranks(columns: Columns, is_split: bool) -> Ints:
    """z comes first, and the spokes last.

    The paper puts y_ii before the edges. Under `fast` they compete, because a fractional y_ii is often a tie
    that moves no bound.
    """
    kinds = [columns.kind == RING, (columns.kind == ARC) & (columns.a == columns.b), columns.kind != ARC]
    return np.select(kinds, [3, 1 if is_split else 2, 1], 0)

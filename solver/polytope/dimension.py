"""Dimensions of polytopes and their faces, in exact arithmetic."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_BLOCK = 50_000  # rows converted to doubles at a time


def rank(matrix: ArrayLike) -> int:
    """Bareiss's elimination, in Python's unbounded integers."""
    rows = np.array(matrix, dtype=object)
    found, divisor = 0, 1
    while rows.size:
        pivots = np.flatnonzero(rows[:, 0])
        if not len(pivots):
            rows = rows[:, 1:]
            continue
        pivot, rest = rows[pivots[0]], np.delete(rows, pivots[0], axis=0)
        rows = (rest[:, 1:] * pivot[0] - np.outer(rest[:, 0], pivot[1:])) // divisor
        found, divisor = found + 1, pivot[0]
    return found


def dimension(matrix: NDArray[Any]) -> int:
    """The dimension of the rows' affine hull; −1 if there is no row."""
    # A and AᵀA have one rank, and AᵀA is small. Its entries are integers below 2⁵³, so doubles are exact.
    gram = np.zeros((matrix.shape[1] + 1,) * 2)
    for start in range(0, len(matrix), _BLOCK):
        block = matrix[start : start + _BLOCK]
        homogeneous = np.column_stack([block, np.ones(len(block))])
        gram += homogeneous.T @ homogeneous
    return rank(gram.astype(np.int64).tolist()) - 1

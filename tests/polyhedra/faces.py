"""Dimensions of polytopes and their faces, in exact arithmetic."""

from functools import cache
from math import comb

import numpy as np

_BLOCK = 50_000  # rows converted to doubles at a time


def corollary_1(u, n):
    return comb(u, 2) + u * u + 2 * u * (n - 1)


def rank(matrix):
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


def dimension(matrix):
    """The dimension of the rows' affine hull; −1 if there is no row."""
    # A and AᵀA have one rank, and AᵀA is small. Its entries are integers below 2⁵³, so doubles are exact.
    gram = np.zeros((matrix.shape[1] + 1,) * 2)
    for start in range(0, len(matrix), _BLOCK):
        block = matrix[start : start + _BLOCK]
        homogeneous = np.column_stack([block, np.ones(len(block))])
        gram += homogeneous.T @ homogeneous
    return rank(gram.astype(np.int64).tolist()) - 1


@cache
def hull_dimension(points):
    return dimension(points.matrix)


def codimension(points, slack):
    """How many dimensions a valid inequality's face lacks: 1 for a facet, 0 for an equation."""
    assert slack.min() >= 0, "the inequality is not valid"
    return hull_dimension(points) - dimension(points.matrix[slack == 0])

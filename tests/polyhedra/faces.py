"""Dimensions of polytopes and their faces, in exact arithmetic."""

from functools import cache
from math import comb

from solver.polytope.dimension import dimension


def corollary_1(u, n):
    return comb(u, 2) + u * u + 2 * u * (n - 1)


@cache
def hull_dimension(points):
    return dimension(points.matrix)


def codimension(points, slack):
    """How many dimensions a valid inequality's face lacks: 1 for a facet, 0 for an equation."""
    assert slack.min() >= 0, "the inequality is not valid"
    return hull_dimension(points) - dimension(points.matrix[slack == 0])

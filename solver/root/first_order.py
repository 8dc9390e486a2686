"""Approximate solutions of min c·x over 0 ≤ x ≤ 1 and sparse rows, by a first-order method.

The method is the reflected primal-dual hybrid gradient with Halpern's anchor (Lu and Yang, 2024), with the
diagonal steps of Pock and Chambolle (2011). An iteration is two products with the matrix, in single
precision. It knows nothing of rings.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import Flags, Floats, Ints, hot, kernel, subroutine
from solver.vectors import LANES, slice_sums

Singles = NDArray[np.float32]

_STEP = 0.99
"""The method converges up to 1."""


class Entries(NamedTuple):
    """A matrix's non-zeros, in any order."""

    row: Ints
    column: Ints
    value: Floats


class _Slices(NamedTuple):
    """A matrix with its rows sorted by length and interleaved in slices, each padded to its longest row.

    A slice's rows are summed side by side, so that one addition need not wait for the last.
    """

    width: Ints
    column: NDArray[np.uint32]
    value: Singles
    row: NDArray[np.uint32]


class _Side(NamedTuple):
    """The primal or the dual variables. Each step goes against `offset` plus `matrix` times the others."""

    matrix: _Slices
    offset: Singles
    step: Singles
    lower: Singles
    upper: np.float32
    point: Singles


class Program:
    """Rows "≤ rhs", of which the first few are equations. `x` and `y` are the primal and dual point."""

    def __init__(self, entries: Entries, rhs: Floats, equations: int, costs: Floats, weight: float) -> None:
        """A larger `weight` makes the dual steps longer and the primal steps shorter."""
        row, column, value = entries
        row_length, column_length = np.bincount(row, None, len(rhs)), np.bincount(column, None, len(costs))
        # Long rows are scaled down, or they would shorten the step of every column in them.
        size, scale = np.abs(value), 1 / np.sqrt(np.maximum(row_length, 1))
        tau = _STEP / (weight * np.maximum(np.bincount(column, size * scale[row], len(costs)), 0.1))
        sigma = _STEP * weight * scale / np.maximum(np.bincount(row, size, len(rhs)), 1)
        free = np.where(np.arange(len(rhs)) < equations, -1e30, 0)
        self._primal = _side(_slices(column, row, value, column_length), costs, tau, 0 * tau, 1)
        self._dual = _side(_slices(row, column, -value, row_length), rhs, sigma, free, 1e30)

    def improve(self, x: Floats, y: Floats, iterations: int, halt: Flags) -> tuple[Floats, Floats, Floats]:
        """The points some iterations on from these, and each row's slack."""
        primal, dual = self._primal, self._dual
        primal.point[:], dual.point[:] = x, y
        slack = _iterate(primal, dual, iterations, halt)[: len(y)] + dual.offset
        return primal.point.astype(float), dual.point.astype(float), slack.astype(float)

    def imbalance(self, x: Floats, y: Floats) -> float:
        """How much further the duals have moved from these points than the primal ones, for their steps."""
        primal, dual = (
            float(((side.point - first) ** 2 / side.step).sum())
            for side, first in ((self._primal, x), (self._dual, y))
        )
        return (dual / primal) ** 0.5 if primal > 0 and dual > 0 else 1.0


def _side(matrix: _Slices, offset: Floats, step: Floats, lower: Floats, upper: float) -> _Side:
    singles = [array.astype(np.float32) for array in (offset, step, lower, step)]
    return _Side(matrix, singles[0], singles[1], singles[2], np.float32(upper), singles[3])


def _slices(row: Ints, column: Ints, value: Floats, length: Ints) -> _Slices:
    length = np.concatenate([length, np.zeros(-len(length) % LANES, np.int64)])
    order = np.argsort(length, kind="stable")
    width = length[order[LANES - 1 :: LANES]]
    slot = np.empty_like(order)
    slot[order] = ((np.cumsum(width) - width)[:, None] * LANES + np.arange(LANES)).ravel()
    size = LANES * int(width.sum())
    matrix = _Slices(width, np.zeros(size, np.uint32), np.zeros(size, np.float32), order.astype(np.uint32))
    _fill(matrix.column, matrix.value, slot, row, column, value)
    return matrix


@kernel
def _fill(
    index: NDArray[np.uint32], into: Singles, slot: Ints, row: Ints, column: Ints, value: Floats
) -> None:
    for k in range(len(row)):
        at = slot[row[k]]
        index[at], into[at], slot[row[k]] = column[k], value[k], at + LANES


@kernel
def _iterate(primal: _Side, dual: _Side, iterations: int, halt: Flags) -> Singles:
    x0, x, y0, y = primal.point.copy(), primal.point.copy(), dual.point.copy(), dual.point.copy()
    ahead, product = np.empty(len(x) + len(y), np.float32), np.empty(len(x) + len(y) + LANES, np.float32)
    for done in range(iterations):
        if halt[0]:
            break
        anchor = np.float32(1 / (done + 2))
        _multiply(primal.matrix, y, product)
        _step(primal, product, x0, anchor, x, ahead)
        _multiply(dual.matrix, ahead, product)
        _step(dual, product, y0, anchor, y, ahead)
    _multiply(dual.matrix, primal.point, product)
    return product


@hot
def _step(
    side: _Side, product: Singles, first: Singles, anchor: np.float32, now: Singles, ahead: Singles
) -> None:
    """Project a gradient step, reflect `now` in the result, and pull that towards the first point."""
    offset, step, lower, upper, point = side.offset, side.step, side.lower, side.upper, side.point
    for k in range(len(now)):
        point[k] = min(max(now[k] - step[k] * (offset[k] + product[k]), lower[k]), upper)
    for k in range(len(now)):
        ahead[k] = point[k] + point[k] - now[k]
        now[k] = ahead[k] + anchor * (first[k] - ahead[k])


@subroutine
def _multiply(matrix: _Slices, vector: Singles, product: Singles) -> None:
    width, index, value, row = matrix
    # Unsigned positions spare each access the test for a negative one.
    one, two, three, lanes = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(LANES)
    at, first = 0, np.uint64(0)
    for entries in width:
        a, b, c, d = slice_sums(index, value, vector, at, entries)
        product[row[first]], product[row[first + one]] = a, b
        product[row[first + two]], product[row[first + three]] = c, d
        at, first = at + LANES * entries, first + lanes

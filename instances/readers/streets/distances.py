"""The price and the length of the cheapest way between each two sites.

A search from each of 3,000 sites through a whole city takes a minute. So the streets are cut in two along a
line of few vertices, again and again, and only small parts are searched. A way changes sides only at a vertex
of the cut, so the ways within each side, between its sites and those vertices, give all others.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import dijkstra

from instances.problem.distances import Array
from instances.problem.streets import TIE_BREAK, Numbers, Streets

_SMALL_PART = 800
"""In vertices. Cutting it again would take longer than searching it."""
_ENTRIES_AT_ONCE = 1 << 18
"""Sources times vertices. So many stay in the processor's cache."""


class _Ways(NamedTuple):
    """Two matrices of one shape. Where the cost is infinite, the length means nothing."""

    cost: Array
    length: Array

    def part(self, rows: Numbers, columns: Numbers) -> "_Ways":
        return _Ways(*(matrix[np.ix_(rows, columns)] for matrix in self))

    def lower(self, place: Any, other: "_Ways") -> None:
        """Take the other's ways into this place, where they are cheaper."""
        cost, length = (matrix[place] for matrix in self)
        self.length[place] = np.where(other.cost < cost, other.length, length)
        self.cost[place] = np.minimum(other.cost, cost)


def street_distances(streets: Streets) -> tuple[Array, Array]:
    """With price factors and without, drops included. Both are infinite where no way exists."""
    feet, place = np.unique(streets.feet, return_inverse=True)
    is_priced = bool((streets.factors != 1).any())
    costs = streets.lengths * (streets.factors + TIE_BREAK) if is_priced else streets.lengths
    search = _Search(costs, streets.lengths if is_priced else None)
    cost, length = search.between(graph_of(streets), streets.points, feet)
    if is_priced:
        np.subtract(cost, TIE_BREAK * length, out=cost, where=np.isfinite(cost))
        cost[cost < TIE_BREAK**1.25 * length] = 0  # what rounding leaves of a free way
        length[np.isinf(cost)] = np.inf

    def with_drops(matrix: Array) -> Array:
        whole = _mirrored(matrix)[np.ix_(place, place)]
        whole += streets.drops[:, None] + streets.drops
        np.fill_diagonal(whole, 0)
        return whole

    priced = with_drops(cost)
    return priced, with_drops(length) if is_priced else priced


def graph_of(streets: Streets) -> csr_array:
    """With each segment's number in both directions, from 1, since a sparse matrix may lose a zero."""
    ends = np.concatenate([streets.segments, streets.segments[:, ::-1]]).T.astype(np.int32)
    numbers = np.tile(1.0 + np.arange(len(streets.segments)), 2)
    return coo_array((numbers, tuple(ends)), shape=2 * (len(streets.points),)).tocsr()


class _Search:
    """Lengths are followed only if they are given."""

    def __init__(self, costs: Array, lengths: Array | None) -> None:
        self._costs, self._lengths = costs, lengths

    def between(self, graph: csr_array, points: Array, ends: Numbers) -> _Ways:
        """Each two of these vertices, which must be in rising order."""
        if len(points) <= _SMALL_PART:
            return self._searched(graph, ends)
        sides, cut = _cut_in_two(graph, points)
        if len(cut) >= min(len(ends), len(points) // 4):
            return self._searched(graph, ends)
        wanted = np.union1d(ends, cut)
        ways = _Ways(np.full(2 * wanted.shape, np.inf), np.zeros(2 * wanted.shape))
        for side in sides:
            if len(own := np.flatnonzero(np.isin(wanted, side))):
                inner = self.between(graph[side][:, side], points[side], np.searchsorted(side, wanted[own]))
                ways.lower(np.ix_(own, own), inner)
        ends, cut = np.searchsorted(wanted, ends), np.searchsorted(wanted, cut)
        result = ways.part(ends, ends)
        if len(cut):
            first = ways.part(ends, cut)
            result.lower(..., _joined(_joined(first, _closed(ways.part(cut, cut))), first, is_symmetric=True))
        return result

    def _searched(self, graph: csr_array, ends: Numbers) -> _Ways:
        segments = graph.data.astype(np.int64) - 1
        weighted = csr_array((self._costs[segments], graph.indices, graph.indptr), shape=graph.shape)
        ways, step = _Ways(*np.zeros((2, len(ends), len(ends)))), 1 + _ENTRIES_AT_ONCE // graph.shape[0]
        for rows in (slice(first, first + step) for first in range(0, len(ends), step)):
            found, trees = dijkstra(weighted, indices=ends[rows], return_predecessors=True)
            ways.cost[rows] = found[:, ends]
            if self._lengths is not None:
                ways.length[rows] = _depths(graph, self._lengths[segments], trees)[:, ends]
        return ways


def _depths(graph: csr_array, lengths: Array, trees: Numbers) -> Array:
    """The length from each tree's root. In each pass a vertex adds its ancestor's, and skips past it."""
    tails, depths = np.repeat(np.arange(graph.shape[0]), np.diff(graph.indptr)), np.zeros(trees.shape)
    tree, used = np.nonzero(trees[:, tails] == graph.indices)
    depths[tree, tails[used]] = lengths[used]
    own = np.arange(trees.size).reshape(trees.shape)
    above = np.where(trees < 0, own, own[:, :1] + trees)
    while (further := depths.take(above)).any():
        depths += further
        above = above.take(above)
    return depths


def _cut_in_two(graph: csr_array, points: Array) -> tuple[tuple[Numbers, Numbers], Numbers]:
    """Two sets of vertices that hold every segment, and the vertices that they share."""
    halves = [np.argsort(np.argsort(axis, kind="stable")) < len(axis) // 2 for axis in points.T]
    cuts = [is_low & (graph @ ~is_low > 0) for is_low in halves]
    is_low, is_cut = min(zip(halves, cuts, strict=True), key=lambda pair: np.count_nonzero(pair[1]))
    return (np.flatnonzero(is_low), np.flatnonzero(~is_low | is_cut)), np.flatnonzero(is_cut)


def _closed(ways: _Ways) -> _Ways:
    """With any number of them in a row, by Floyd and Warshall's method."""
    for k in range(len(ways.cost)):
        ways.lower(..., _Ways(*(matrix[:, k, None] + matrix[k] for matrix in ways)))
    return ways


def _joined(first: _Ways, second: _Ways, *, is_symmetric: bool = False) -> _Ways:
    """From each row of the first to each of the second, through the cheapest of their common columns."""
    ways = _Ways(*np.zeros((2, len(first.cost), len(second.cost))))
    for row, costs in enumerate(first.cost):
        start = row if is_symmetric else 0
        others, best = np.arange(start, len(second.cost)), (second.cost[start:] + costs).argmin(axis=1)
        for whole, one, other in zip(ways, first, second, strict=True):
            whole[row, start:] = one[row, best] + other[others, best]
    return _Ways(*map(_mirrored, ways)) if is_symmetric else ways


def _mirrored(matrix: Array) -> Array:
    """With the upper triangle on both sides."""
    return np.where(np.tri(len(matrix), dtype=bool), matrix.T, matrix)

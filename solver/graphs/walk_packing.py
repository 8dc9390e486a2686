"""Whether a point on a small graph is a mix of closed walks, and if it is not, an inequality that shows it.

The LP packs as much of walks as it can into the edges' values, and into the shares by which nodes are not
visited. If that is less than 1, its duals are lengths and prices at which every walk costs at least 1, and
the point less. It is solved by the primal simplex method with a dense inverse, and walks are priced in.
"""

from typing import NamedTuple

import numpy as np

from solver.graphs.short_walks import FAR, MOST_NODES, Table, best_order, close_distances, shorten, walk_costs
from solver.jit import Floats, Ints, hot, inlined, subroutine

_NEARLY_ALL = 0.998
"""With so much packed, the inequality would be violated by too little."""
_MOST_PIVOTS, _RESTARTS = 600, 12
"""A restart of the local search takes a few microseconds, and the exact table up to a millisecond."""
_ZERO, _PRICING_TOLERANCE, _SURE = 1e-9, 1e-5, 1e-6
_PERTURBATION = 1e-7
"""Of the values, against cycling."""
_PER_EDGE = 1e-4
"""Added to the lengths in the search for a walk, which would otherwise wander along the many that are 0."""
_LARGEST_RHS = 160
"""Larger coefficients would make the main LP hard to solve."""


class SmallGraph(NamedTuple):
    """Home is the last node. All but home are visited by a share."""

    ends: Ints
    value: Floats
    """Of each edge."""
    visited: Floats


class Scratch(NamedTuple):
    """The room that the exact search for a walk needs."""

    table: Table
    cost: Floats


@inlined
def new_scratch() -> Scratch:
    """For any graph that is small enough."""
    sets = 1 << MOST_NODES
    return Scratch(np.empty((sets + MOST_NODES, MOST_NODES), np.float32), np.empty(sets))


@subroutine
def violated_inequality(graph: SmallGraph, scratch: Scratch) -> tuple[Floats, Floats, int]:
    """Whole distances and prices, and the least that a walk costs at those. That is 0 if there is none.

    The LP only suggests the numbers. The least cost comes from the exact table, so it holds in any case.
    """
    edges, nodes = len(graph.value), len(graph.visited)
    distance, price, duals = np.empty((nodes + 1, nodes + 1)), np.empty(nodes), np.zeros(edges + nodes)
    first_edge = np.empty((nodes + 1, nodes + 1), np.int64)
    scale = _whole_multiple(duals) if _pack(graph, scratch, duals, distance, price, first_edge) else 0
    if scale == 0:
        return distance, price, 0
    for row in range(len(duals)):
        duals[row] = np.rint(scale * duals[row])
    _spread(graph, duals, scale, distance, price, first_edge)
    least = scratch.cost[walk_costs(distance, price, scratch.table, scratch.cost)]
    _lower_prices(price, scratch.cost, least)
    return distance, price, int(least)


@inlined
def _pack(
    graph: SmallGraph, scratch: Scratch, duals: Floats, distance: Floats, price: Floats, first_edge: Ints
) -> bool:
    """Whether the LP ends below 1."""
    edges, rows = len(graph.value), len(duals)
    tableau, column = np.zeros((rows + 1, rows + 1)), np.zeros(rows)  # the inverse, with duals and values
    for row in range(rows):
        room = graph.value[row] if row < edges else max(0.0, 1 - graph.visited[row - edges])
        tableau[row, row], tableau[row, rows] = 1, room + _PERTURBATION * (1 + row * 0.618034 % 1)
    walk, entering = np.arange(len(price), -1, -1), np.empty(rows + 1)
    count, seed = len(walk), 1
    for _ in range(_MOST_PIVOTS):
        lowest = 0
        for row in range(rows):
            duals[row], column[row] = max(0.0, tableau[rows, row]), 0
            lowest = row if tableau[rows, row] < tableau[rows, lowest] else lowest
        is_slack = tableau[rows, lowest] < -_ZERO
        if is_slack:
            column[lowest] = 1
        else:
            duals[:edges] += _PER_EDGE
            _spread(graph, duals, 1, distance, price, first_edge)
            count, seed = _cheap_walk(distance, price, scratch, walk, count, seed)
            if count == 0:
                duals[:edges] -= _PER_EDGE
                return distance[-1].max() < FAR
            _write_column(graph, first_edge, walk, count, column)
        if not _pivot(tableau, column, not is_slack, entering) or tableau[rows, rows] > _NEARLY_ALL:
            return False
    return False


@hot
def _spread(
    graph: SmallGraph, duals: Floats, scale: int, distance: Floats, price: Floats, first_edge: Ints
) -> None:
    """A node that is surely visited gets a price that no walk would pay."""
    distance[:] = FAR
    for edge in range(len(graph.value)):
        a, b = graph.ends[edge, 0], graph.ends[edge, 1]
        distance[a, b] = distance[b, a] = duals[edge]
        first_edge[a, b] = first_edge[b, a] = edge
    distance[-1, -1] = 0
    for node in range(len(price)):
        is_sure = graph.visited[node] > 1 - _SURE
        distance[node, node], price[node] = 0, scale if is_sure else duals[len(graph.value) + node]
    close_distances(distance, first_edge)


@hot
def _cheap_walk(
    distance: Floats, price: Floats, scratch: Scratch, walk: Ints, count: int, seed: int
) -> tuple[int, int]:
    """Find one that costs less than 1. Return its count of nodes, or 0, and the next seed."""
    for _ in range(_RESTARTS):
        count, cost = shorten(distance, price, walk, count)
        if cost < 1 - _PRICING_TOLERANCE:
            return count, seed
        for place in range(1, len(walk)):
            seed = seed * 48271 % 2147483647
            other = 1 + seed % place
            walk[place], walk[other] = walk[other], walk[place]
        count = len(walk)
    visited = walk_costs(distance, price, scratch.table, scratch.cost)
    if scratch.cost[visited] >= 1 - _PRICING_TOLERANCE:
        return 0, seed
    count = place = best_order(distance, scratch.table, visited, walk)
    for node in range(len(price)):
        if not visited >> node & 1:
            walk[place], place = node, place + 1
    return count, seed


@hot
def _write_column(graph: SmallGraph, first_edge: Ints, walk: Ints, count: int, column: Floats) -> None:
    for place in range(count, len(walk)):
        column[len(graph.value) + walk[place]] = 1
    for place in range(count):
        at, goal = walk[place], walk[(place + 1) % count]
        while at != goal:
            edge = first_edge[at, goal]
            column[edge] += 1
            at = graph.ends[edge, 0] + graph.ends[edge, 1] - at


@hot
def _pivot(tableau: Floats, column: Floats, gain: bool, entering: Floats) -> bool:
    """Bring a column into the basis, and return whether a row limits it."""
    rows, leaving, least = len(column), -1, FAR
    for row in range(rows + 1):
        total = 0.0
        for k in range(rows):
            total += tableau[row, k] * column[k]
        entering[row] = total - (gain and row == rows)
        if row < rows and total > _PERTURBATION and tableau[row, rows] < least * total:
            leaving, least = row, tableau[row, rows] / total
    if leaving < 0:
        return False
    for k in range(rows + 1):
        tableau[leaving, k] /= entering[leaving]
    for row in range(rows + 1):
        factor = entering[row]
        if row != leaving and abs(factor) > _ZERO:
            for k in range(rows + 1):
                tableau[row, k] -= factor * tableau[leaving, k]
    return True


@hot
def _whole_multiple(duals: Floats) -> int:
    """The least that makes them all whole, or 0."""
    for scale in range(1, _LARGEST_RHS + 1):
        error = 0.0
        for dual in duals:
            error = max(error, abs(scale * dual - np.rint(scale * dual)))
        if error < 1e-3:
            return scale
    return 0


@hot
def _lower_prices(price: Floats, cost: Floats, least: float) -> None:
    """Each in turn, as far as no walk then costs less than the least."""
    for node in range(len(price)):
        bit, spare = 1 << node, price[node]
        for block in range(0, 1 << len(price), 2 * bit):
            for without in range(block, block + bit):
                spare = min(spare, cost[without] - least)
        price[node] -= spare
        for block in range(0, 1 << len(price) if spare else 0, 2 * bit):
            for without in range(block, block + bit):
                cost[without] -= spare

"""Closed walks from home through a graph of a few nodes, where each node that is left out has a price.

Home is the last node. With shortest distances as lengths, the best walk visits its chosen nodes once each.
"""

import numpy as np
from numpy.typing import NDArray

from solver.jit import Floats, Ints, hot, lowest_bit
from solver.vectors import ROW, lower_row

MOST_NODES = ROW
"""Besides home. The table of Held and Karp has a row of so many numbers for each set of nodes."""
FAR, _GAIN = 1e5, 1e-7

Table = NDArray[np.float32]
"""Sums of whole numbers are exact in it up to 2²⁴."""


@hot
def close_distances(distance: Floats, first_edge: Ints) -> None:
    """Turn the edges' lengths into shortest distances, and their numbers into that of each path's first."""
    size = len(distance)
    for via in range(size):
        for a in range(size):
            for b in range(size):
                if distance[a, via] + distance[via, b] < distance[a, b]:
                    distance[a, b], first_edge[a, b] = distance[a, via] + distance[via, b], first_edge[a, via]


@hot
def walk_costs(distance: Floats, price: Floats, table: Table, cost: Floats) -> int:
    """Fill in the least cost for each set of visited nodes, and return the cheapest set.

    A row of the table holds, for each node, the shortest path from home through the row's set to that node.
    """
    home = len(price)
    sets, best, cost[0] = 1 << home, 0, 0.0
    for a in range(home):
        cost[0] += price[a]
        table[0, a] = distance[home, a]
        for b in range(home):
            table[sets + a, b] = distance[a, b]
    for visited in range(1, sets):
        cost[visited] = cost[visited & (visited - 1)] - price[lowest_bit(visited)]
    for visited in range(1, sets):
        table[visited], shortest, left = FAR, FAR, visited
        while left:
            last, left = lowest_bit(left), left & (left - 1)
            before = table[visited ^ (1 << last), last]
            lower_row(table, visited, before, sets + last)
            shortest = min(shortest, before + distance[last, home])
        cost[visited] += shortest
        best = visited if cost[visited] < cost[best] else best
    return best


@hot
def best_order(distance: Floats, table: Table, visited: int, walk: Ints) -> int:
    """Read the walk through a set from the table, and return its count of nodes. Home comes first."""
    count, walk[0] = 1, len(distance) - 1
    while visited:
        shortest = FAR
        for last in range(len(distance) - 1):
            if visited >> last & 1:
                length = table[visited ^ (1 << last), last] + distance[last, walk[count - 1]]
                if length <= shortest:
                    shortest, walk[count] = length, last
        visited, count = visited ^ (1 << walk[count]), count + 1
    return count


@hot
def shorten(distance: Floats, price: Floats, walk: Ints, count: int) -> tuple[int, float]:
    """Local search on the first `count` nodes of an order. Return their new count, and the walk's cost."""
    is_better = True
    while is_better:
        is_better = False
        for a in range(count - 2):
            for b in range(a + 2, count):
                u, v, w, z = walk[a], walk[a + 1], walk[b], walk[b + 1 if b + 1 < count else 0]
                if distance[u, w] + distance[v, z] < distance[u, v] + distance[w, z] - _GAIN:
                    for k in range((b - a) // 2):
                        walk[a + 1 + k], walk[b - k] = walk[b - k], walk[a + 1 + k]
                    is_better = True
        for place in range(1, len(walk)):
            count, has_moved = _move(distance, price, walk, count, place)
            is_better |= has_moved
    cost = distance[walk[count - 1], walk[0]]
    for place in range(1, len(walk)):
        cost += distance[walk[place - 1], walk[place]] if place < count else price[walk[place]]
    return count, cost


@hot
def _move(distance: Floats, price: Floats, walk: Ints, count: int, place: int) -> tuple[int, bool]:
    """Put one node where it costs least, which may be off the walk."""
    node, is_on = walk[place], place < count
    now = price[node]
    if is_on:
        u, v = walk[place - 1], walk[place + 1 if place + 1 < count else 0]
        now = distance[u, node] + distance[node, v] - distance[u, v]
    least, target = price[node], count - 1 if is_on else place
    is_off = True
    for after in range(count):
        u, v = walk[after], walk[after + 1 if after + 1 < count else 0]
        detour = distance[u, node] + distance[node, v] - distance[u, v]
        if detour < least and u != node and v != node:
            least, target, is_off = detour, after + (after < place), False
    if least > now - _GAIN:
        return count, False
    step = 1 if target > place else -1
    for k in range(place, target, step):
        walk[k] = walk[k + step]
    walk[target] = node
    return count - is_on + (not is_off), True

"""What the cut families share."""

from typing import Any

import numpy as np

from solver.graphs.mincut import Network, network
from solver.jit import Flags, Ints, inlined, subroutine
from solver.lists import members, new_words, packed
from solver.model.point import ZERO, Point

ALL_SITES: Any = np.int64(0)
"""As a first site, this takes in the depots. A plain 0 would make numba compile the callee again."""
MIN_VIOLATION = 1e-3
"""A smaller violation costs an LP solve and barely moves the bound. Integer points violate by 1."""


@subroutine
def customer_network(p: Point) -> Network:
    """The support graph of the edges between customers."""
    return network(p.m, p.edge_start, p.edge_head, p.edge_reverse, p.edge_value)


@subroutine
def edge_value(p: Point, a: int, b: int) -> float:
    """x_ab."""
    for entry in range(p.edge_start[a], p.edge_start[a + 1]):
        if p.edge_head[entry] == b:
            return p.edge_value[entry]
    return 0.0


@subroutine
def arc_value(p: Point, i: int, j: int) -> float:
    """y_ij."""
    for entry in range(p.arc_start[i], p.arc_start[i + 1]):
        if p.arc_head[entry] == j:
            return p.arc_value[entry]
    return 0.0


@inlined
def path_leaders(p: Point) -> Ints:
    """For each customer, the smallest one that edges of value 1 join it to.

    Taking such an edge's other end into a set never raises the set's cut, so one minimum cut serves a whole
    path of them.
    """
    leader = np.arange(p.n)
    for first in range(p.m, p.n):
        for entry in range(p.edge_start[first], p.edge_start[first + 1]):
            step = entry
            while p.edge_value[step] > 1 - ZERO and leader[p.edge_head[step]] > leader[first]:
                site = p.edge_head[step]
                leader[site] = leader[first]
                for onward in range(p.edge_start[site], p.edge_start[site + 1]):
                    if p.edge_value[onward] > 1 - ZERO and leader[p.edge_head[onward]] > leader[first]:
                        step = onward
    return leader


@subroutine
def leaders_along_rings(p: Point) -> Ints:
    """The path leaders, in the order of `along_rings`."""
    leader, order, count = path_leaders(p), along_rings(p), 0
    for i in order:
        order[count] = i
        count += leader[i] == i
    return order[:count]


@subroutine
def along_rings(p: Point) -> Ints:
    """The customers, in an order in which each one's servers are mostly near those of the one before."""
    first_client, next_client = np.full(p.n, -1), np.full(p.n, -1)
    for i in range(p.m, p.n):
        server, most = i, 0.0
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            if p.arc_head[entry] >= p.m and p.arc_value[entry] > most:
                server, most = p.arc_head[entry], p.arc_value[entry]
        first_client[server], next_client[i] = i, first_client[server]
    order, stack = new_words(), new_words()
    visited = np.zeros(p.n, np.bool_)
    for root in range(p.n):
        stack.append(root)
        while len(stack):
            site = stack.pop()
            if visited[site]:
                continue
            visited[site], client = True, first_client[site]
            while client >= 0:
                order.append(client)
                client = next_client[client]
            for strong in (False, True):
                for entry in range(p.edge_start[site], p.edge_start[site + 1]):
                    if (p.edge_value[entry] > 0.4) == strong:
                        stack.append(p.edge_head[entry])
    return packed(order)


@subroutine
def with_idle_sites(p: Point, inside: Flags, first: int) -> Ints:
    """Flag the sites from `first` on whose anchor is flagged, and return all flagged sites.

    A site without edges can go on either side of a cut. On the side of its neighbours, the LP cannot escape
    the cut by a short detour through it.
    """
    for site in range(first, p.n):
        inside[site] |= inside[p.anchor[site]]
    return members(inside)


@subroutine
def fingerprint(sites: Ints) -> int:
    """A hash of a sorted set. A collision only passes over a cut while another is returned."""
    value = len(sites)
    for site in sites:
        value = value * 1_000_003 + site
    return value


@subroutine
def is_new(seen: list[int], key: int) -> bool:
    """Whether the key is not yet in the list. It is afterwards."""
    for other in seen:
        if other == key:
            return False
    seen.append(key)
    return True

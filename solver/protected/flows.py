"""The sets of junctions whose cuts a point violates, by minimum cuts."""

from typing import NamedTuple

import numpy as np

from solver.graphs.gomory_hu import cut_forest, mark_subtree
from solver.graphs.mincut import UNLIMITED, max_flow, network, next_flow, reset
from solver.jit import Flags, Floats, Ints, kernel, subroutine
from solver.lists import new_words, packed

_CREEP = 1e-5
"""Added to each edge, so that of equal cuts the one with the fewest edges is found. That saves rounds."""


class Adjacency(NamedTuple):
    """The entries of junction j are those from start[j] to start[j + 1]."""

    start: Ints
    head: Ints
    reverse: Ints
    number: Ints
    """Of its edge."""


def adjacency(junctions: int, ends: Ints) -> Adjacency:
    """Of these edges, which may be parallel."""
    tails, count = ends.T.ravel(), len(ends)
    order = np.argsort(tails, kind="stable")
    other = (order + count) % max(1, 2 * count)
    start = np.searchsorted(tails[order], np.arange(junctions + 1))
    return Adjacency(start, tails[other], np.argsort(order)[other], order % max(1, count))


@kernel
def unreached_sets(
    graph: Adjacency, used: Floats, roots: Ints, served: Floats, feet: Ints, least: float, halt: Flags
) -> Ints:
    """Sets S with x(δ(S)) + least < 2 y(i : S). Each comes as i, its size, and its junctions."""
    count, found = len(graph.start) - 1, new_words()
    capacity, demand, offered = np.empty(len(graph.number)), np.zeros(count), np.zeros(count)
    for entry in range(len(capacity)):
        capacity[entry] = used[graph.number[entry]]
    for root in roots:
        demand[root] = UNLIMITED
    # Most customers pass a test that goes on from the last one's flow, and is far quicker.
    quick = network(0, graph.start, graph.head, graph.reverse, capacity)
    net = network(0, graph.start, graph.head, graph.reverse, capacity + _CREEP)
    reset(quick, demand)
    for i in range(len(served)):
        if halt[0]:
            break
        reset(net, demand)
        missing = -least
        for j in range(len(feet)):
            if served[i, j] > 0:
                offered[feet[j]] = net.supply[feet[j]] = net.supply[feet[j]] + 2 * served[i, j]
                missing += 2 * served[i, j]
        if next_flow(quick, missing, offered) < missing and max_flow(net, missing) < missing:
            _add_set(found, i, net.reached)
    return packed(found)


@subroutine
def _add_set(found: list[int], first: int, inside: Flags) -> None:
    found.append(first)
    found.append(int(np.count_nonzero(inside)))
    for junction in range(len(inside)):
        if inside[junction]:
            found.append(junction)


@kernel
def odd_sets(graph: Adjacency, used: Floats, least: float, halt: Flags) -> Ints:
    """The handles of parity cuts violated by `least`. Each comes as 0, its size, and its junctions."""
    count, found, weight = len(graph.start) - 1, new_words(), np.empty(len(graph.number))
    for entry in range(len(weight)):
        weight[entry] = max(0.0, min(used[graph.number[entry]], 1 - used[graph.number[entry]]))
    forest = cut_forest(network(0, graph.start, graph.head, graph.reverse, weight), 1.0, halt)
    inside = np.zeros(count, np.bool_)
    for top in range(count):
        if forest.cut[top] < 1 - least:
            mark_subtree(forest, top, inside)
            slack, teeth, flip = 0.0, 0, 2.0
            for junction in range(count):
                for entry in range(graph.start[junction], graph.start[junction + 1] * inside[junction]):
                    if not inside[graph.head[entry]]:
                        slack, teeth = slack + weight[entry], teeth + (used[graph.number[entry]] > 0.5)
                        flip = min(flip, 1 - 2 * weight[entry])
            if slack + flip * (teeth % 2 == 0) < 1 - least:
                _add_set(found, 0, inside)
    return packed(found)

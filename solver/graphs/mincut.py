"""Minimum cuts in a sparse undirected graph, by shortest augmenting paths.

The source and the sink are not nodes: each node has a supply (its edge from the source) and a demand (its
edge to the sink). Flows here are at most a few units, so a few searches settle each cut.
"""

from typing import NamedTuple

import numpy as np

from solver.jit import Flags, Floats, Ints, hot, subroutine

UNLIMITED = 1e4
"""More than any flow, and small enough to subtract flows from without losing their digits."""
_SATURATED = 1e-9
_EXTRA_NODES = 8
"""After its first path a search goes on a little, since the next paths tend to be as short."""


class Network(NamedTuple):
    """A graph, and the work space of its flows. Set `supply` and `demand`, which `max_flow` uses up."""

    first: int
    """Nodes below this one are not part of the graph."""
    start: Ints
    head: Ints
    reverse: Ints
    capacity: Floats
    supply: Floats
    demand: Floats
    residual: Floats
    reached: Flags
    """After a flow that fell short: the smallest source side of a minimum cut."""
    entered_by: Ints
    queue: Ints


@subroutine
def network(first: int, start: Ints, head: Ints, reverse: Ints, capacity: Floats) -> Network:
    """The graph of these adjacency lists, on the nodes from `first` on."""
    n = len(start) - 1
    usable = capacity.copy()
    for entry in range(start[first]):
        usable[entry] = usable[reverse[entry]] = 0.0
    return Network(
        *(first, start, head, reverse, usable),
        *(np.zeros(n), np.zeros(n), usable.copy()),
        *(np.zeros(n, np.bool_), np.empty(n, np.int64), np.empty(n, np.int64)),
    )


@hot
def reset(net: Network, demand: Floats) -> None:
    """Forget the last flow: no supply, and this demand."""
    resume(net, net.capacity, demand)


@hot
def resume(net: Network, residual: Floats, demand: Floats) -> None:
    """Go back to a flow whose residual capacities and demand were saved, with no supply."""
    for node in range(len(demand)):
        net.supply[node], net.demand[node] = 0.0, demand[node]
    for entry in range(len(residual)):
        net.residual[entry] = residual[entry]


@hot
def max_flow(net: Network, enough: float) -> float:
    """Send flow until there is `enough` or no more fits, and return how much was sent."""
    supply, demand, reached, queue = net.supply, net.demand, net.reached, net.queue
    start, head, residual, entered_by = net.start, net.head, net.residual, net.entered_by
    sent, size = 0.0, 0
    for node in range(len(supply) if enough > 0 else 0):
        reached[node] = False
    for node in range(net.first, len(supply) if enough > 0 else 0):
        if supply[node] > _SATURATED:
            queue[size], size = node, size + 1
    while sent < enough:
        searched, size = size, 0
        for at in range(searched):  # the last search began with every node that has supply
            node = queue[at]
            reached[node] = supply[node] > _SATURATED
            entered_by[node], queue[size] = -1, node
            size += reached[node]
        before, done = sent, 0
        patience = len(supply)
        while done < min(size, patience) and sent < enough:
            node = queue[done]
            done += 1
            if demand[node] > _SATURATED:
                sent += _augment(net, node)
                patience = min(patience, 2 * done + _EXTRA_NODES)
            for entry in range(np.uint64(start[node]), np.uint64(start[node + 1])):
                other = np.uint64(head[entry])
                if not reached[other] and residual[entry] > _SATURATED:
                    reached[other], entered_by[other], queue[size] = True, entry, other
                    size += 1
        if sent == before:
            break
    return sent


@hot
def next_flow(net: Network, enough: float, offered: Floats) -> float:
    """Like `max_flow` for the supply `offered`, which it clears, on top of the flows sent since `reset`.

    A node that sent flow before can take in as much, because that flow carries it on to the sink. So the
    value and the cut are those of a fresh start, but when the sources move a little the paths stay short.
    """
    for node in range(len(offered)):
        net.supply[node] = offered[node]
    sent = max_flow(net, enough)
    for node in range(len(offered)):
        net.demand[node] += offered[node] - net.supply[node]
        offered[node] = 0.0
    return sent


@hot
def shift_flow(net: Network, carried: Floats, wanted: Floats, tolerance: float) -> bool:
    """Whether a set's total of `wanted` exceeds its cut by the tolerance. If so, `reached` flags one.

    The flow for the last balance, `carried`, stays in place, and only the difference is sent. That takes few
    and short paths when the two are alike.
    """
    supply, demand, total = net.supply, net.demand, 0.0
    for node in range(len(wanted)):
        excess = supply[node] - demand[node] + wanted[node] - carried[node]
        supply[node], demand[node] = max(excess, 0.0), max(-excess, 0.0)
        total += max(excess, 0.0)
    for node in range(len(wanted)):
        carried[node] = wanted[node]
    return max_flow(net, total - tolerance) < total - tolerance


@hot
def _augment(net: Network, end: int) -> float:
    amount, node = net.demand[end], end
    while net.entered_by[node] >= 0 and amount > _SATURATED:
        amount = min(amount, net.residual[net.entered_by[node]])
        node = net.head[net.reverse[net.entered_by[node]]]
    amount = min(amount, net.supply[node])
    if amount <= _SATURATED:
        return 0.0
    net.supply[node] -= amount
    net.demand[end] -= amount
    node = end
    while net.entered_by[node] >= 0:
        entry = net.entered_by[node]
        net.residual[entry] -= amount
        net.residual[net.reverse[entry]] += amount
        node = net.head[net.reverse[entry]]
    return amount


@subroutine
def components(net: Network) -> Ints:
    """For each node, the smallest node that edges of positive capacity connect it to."""
    label = np.full(len(net.supply), -1)
    for root in range(len(label)):
        if label[root] < 0:
            label[root], net.queue[0], size = root, root, 1
            while size > 0:
                size -= 1
                node = net.queue[size]
                for entry in range(net.start[node], net.start[node + 1]):
                    other = net.head[entry]
                    if label[other] < 0 and net.capacity[entry] > _SATURATED:
                        label[other], net.queue[size] = root, other
                        size += 1
    return label

"""Gomory–Hu cut trees, by Gusfield's method."""

from typing import NamedTuple

import numpy as np

from solver.graphs.mincut import UNLIMITED, Network, components, max_flow, reset
from solver.jit import Flags, Floats, Ints, hot, inlined


class Forest(NamedTuple):
    """The nodes under a node, with itself, are a minimum cut between it and its parent."""

    cut: Floats
    """The value of that cut, and 0 at a root."""
    first: Ints
    """Each node's place in preorder."""
    end: Ints
    """The place after the last node under it."""


@inlined
def cut_forest(net: Network, limit: float, halt: Flags) -> Forest:
    """One cut tree for each component. Nodes that no cut below the limit parts are treated as one."""
    parent = components(net)
    n = len(parent)
    value, no_demand = np.zeros(n), np.zeros(n)
    for node in range(n):
        other = parent[node]
        if other == node or halt[0]:
            continue
        reset(net, no_demand)
        net.supply[node] = net.demand[other] = UNLIMITED
        value[node] = max_flow(net, limit)
        if value[node] >= limit:
            continue
        for sibling in range(n):
            if parent[sibling] == other and sibling != node and net.reached[sibling]:
                parent[sibling] = node
        if net.reached[parent[other]]:
            parent[node], parent[other] = parent[other], node
            value[node], value[other] = value[other], value[node]
    return Forest(value, *_spans(parent))


@inlined
def _spans(parent: Ints) -> tuple[Ints, Ints]:
    n = len(parent)
    child, sibling = np.full(n, -1), np.full(n, -1)
    for node in range(n):
        if parent[node] != node:
            child[parent[node]], sibling[node] = node, child[parent[node]]
    first, end, count = np.full(n, -1), np.full(n, -1), 0
    for root in range(n):
        node = root
        while parent[root] == root and end[root] < 0:
            if first[node] < 0:
                first[node], count = count, count + 1
            below = child[node]
            if below >= 0:
                child[node], node = sibling[below], below
            else:
                end[node], node = count, parent[node]
    return first, end


@hot
def mark_subtree(forest: Forest, top: int, inside: Flags) -> None:
    """Flag `top` and the nodes under it."""
    first, lowest, end = forest.first, forest.first[top], forest.end[top]
    for node in range(len(first)):
        inside[node] = (lowest <= first[node]) & (first[node] < end)

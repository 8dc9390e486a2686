"""Gomory–Hu cut trees, by Gusfield's method."""

import numpy as np

from solver.graphs.mincut import UNLIMITED, Network, components, max_flow, reset
from solver.jit import Flags, Floats, Ints, subroutine


@subroutine
def cut_forest(net: Network, halt: Flags) -> tuple[Ints, Floats]:
    """One cut tree for each component, as each node's parent and the value of the cut below it.

    A root is its own parent, with value 0. The nodes under a node, with itself, are a minimum cut between it
    and its parent.
    """
    parent = components(net)
    n = len(parent)
    value, no_demand = np.zeros(n), np.zeros(n)
    for node in range(n):
        other = parent[node]
        if other == node or halt[0]:
            continue
        reset(net, no_demand)
        net.supply[node] = net.demand[other] = UNLIMITED
        value[node] = max_flow(net, UNLIMITED)
        for sibling in range(n):
            if parent[sibling] == other and sibling != node and net.reached[sibling]:
                parent[sibling] = node
        if net.reached[parent[other]]:
            parent[node], parent[other] = parent[other], node
            value[node], value[other] = value[other], value[node]
    return parent, value


@subroutine
def mark_subtree(parent: Ints, top: int, inside: Flags) -> None:
    """Flag `top` and the nodes under it."""
    for node in range(len(parent)):
        above = node
        while above != top and parent[above] != above:
            above = parent[above]
        inside[node] = above == top

"""Random partitions of the sites into groups whose sub-tour cuts are nearly tight.

A group A has a witness i, and its slack is x(δ(A)) − 2 (y(i : A) − W(A)). A single site has none. Two kinds
of merger keep it small: a group takes in a neighbour that sends it half of its edges, and the servers of one
customer join up, which makes one gate of the parallel strands of a fractional ring.
"""

from typing import NamedTuple

import numpy as np

from solver.jit import Flags, Floats, Ints, subroutine
from solver.model.point import Point

_LARGEST = 60
"""Larger groups make dense cuts, and are slow to weigh."""


class Groups(NamedTuple):
    """Each group is named by a member, and depots stay alone."""

    name: Ints
    following: Ints
    """Links the members of each group in a cycle."""
    witness: Ints
    slack: Floats
    """0 where the sub-tour cut is violated."""
    joining: Flags
    """The groups of the merger that is being weighed."""
    listed: Ints


@subroutine
def tight_groups(p: Point, eagerness: float, tolerance: float) -> Groups:
    """One partition. An `eagerness` from 0 to 1 makes its groups small or large."""
    groups = Groups(
        *(np.arange(p.n), np.arange(p.n), np.arange(p.n)),
        *(np.zeros(p.n), np.zeros(p.n, np.bool_), np.empty(p.n + 2, np.int64)),
    )
    name, listed = groups.name, groups.listed
    for _ in range(int(p.n * (2 + 8 * eagerness**2))):
        i, count = p.m + int(np.random.random() * (p.n - p.m)), 0
        degree, k = p.edge_start[i + 1] - p.edge_start[i], i
        if p.loop[i] < 1 - tolerance and (degree == 0 or np.random.random() < 0.5):
            for entry in range(p.arc_start[i], p.arc_start[i + 1]):
                server = p.arc_head[entry]
                listed[count] = name[server]
                count += server >= p.m and p.anchor[server] == server
        elif degree > 0:
            other = name[p.edge_head[p.edge_start[i] + int(np.random.random() * degree)]]
            listed[0], listed[1] = name[i], other
            if other >= p.m and np.random.random() < eagerness:
                count, i, k = 2, groups.witness[name[i]], groups.witness[other]
        _merge_if_tight(p, groups, np.int64(count), i, k, tolerance)  # type: ignore[arg-type]
    return groups


@subroutine
def _merge_if_tight(p: Point, groups: Groups, count: int, i: int, k: int, tolerance: float) -> None:
    """Merge the listed groups if one of these two customers can be their witness."""
    name, following, joining, listed = groups.name, groups.following, groups.joining, groups.listed
    distinct = 0
    for at in range(count):
        listed[distinct] = listed[at]
        distinct += not joining[listed[at]]
        joining[listed[at]] = True
    cut, size = 0.0, 0
    for at in range(distinct if distinct > 1 else 0):
        site = listed[at]
        while True:
            cut, size = cut + 2 * p.lone[site], size + 1
            for entry in range(p.edge_start[site], p.edge_start[site + 1]):
                cut += 0.0 if joining[name[p.edge_head[entry]]] else p.edge_value[entry]
            site = following[site]
            if site == listed[at]:
                break
    slack, witness = tolerance, -1
    for customer in (i, k):
        left = cut
        for entry in range(p.arc_start[customer], p.arc_start[customer + 1]):
            left -= 2 * p.arc_value[entry] * joining[name[p.arc_head[entry]]]
        if left < slack:
            slack, witness = left, customer
    first = listed[0]
    for at in range(distinct):
        site = listed[at]
        joining[site] = False
        if at > 0 and witness >= 0 and size <= _LARGEST:
            while name[site] != first:
                name[site], site = first, following[site]
            following[first], following[site] = following[site], following[first]
            groups.witness[first], groups.slack[first] = witness, max(slack, 0.0)

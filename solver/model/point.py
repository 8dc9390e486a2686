"""An LP solution as the cut families see it: its support only."""

from typing import NamedTuple

import numpy as np

from solver.jit import Flags, Floats, Ints, Ranking, kernel
from solver.model.variables import ARC, EDGE, LABEL, LONE, Columns

ZERO = 1e-7
"""Smaller values are LP noise, and stay out of the support."""


class Point(NamedTuple):
    """Edges and arcs are adjacency lists: those of site i are entries start[i] to start[i + 1]."""

    m: int
    n: int
    edge_start: Ints
    edge_head: Ints
    edge_value: Floats
    edge_reverse: Ints
    """The entry of the same edge at its other end."""
    arc_start: Ints
    arc_head: Ints
    arc_value: Floats
    loop: Floats
    """y_ii, which is also among the arcs."""
    lone: Floats
    """W_j, the lone rings through j."""
    depot_edge: Floats
    """[r, j], which is also among the edges."""
    to_depots: Floats
    """[j], the sum of depot_edge over the depots."""
    label: Floats
    """[i, r]: t_ir."""
    lone_ring: Floats
    """[r, j]: w_rj."""
    anchor: Ints
    """For a site on no ring, a near site that has edges; otherwise the site itself."""
    near: Ranking
    """All sites by routing cost, or empty rows."""
    halt: Flags
    """One flag that another thread sets to make a kernel return what it has."""


def support(columns: Columns, values: Floats, near: Ranking, halt: Flags) -> Point:
    """The point that gives these columns these values. Anchors come from `near`, whose rows may be empty."""
    lists = _support(columns, values)
    return Point(columns.m, columns.n, *lists, _anchors(lists[0], lists[8], near), near, halt)


def bare_support(columns: Columns, values: Floats) -> Point:
    """One that is only read, and so needs no anchors."""
    return support(columns, values, np.empty((columns.n, 0), np.int32), np.zeros(1, np.bool_))


@kernel
def _anchors(edge_start: Ints, lone: Floats, near: Ranking) -> Ints:
    anchor = np.arange(len(near))
    for site in range(len(near)):
        for other in near[site]:
            if lone[site] > 0 or edge_start[anchor[site] + 1] > edge_start[anchor[site]]:
                break
            anchor[site] = other if edge_start[other + 1] > edge_start[other] else site
    return anchor


@kernel
def _support(
    columns: Columns, values: Floats
) -> tuple[Ints, Ints, Floats, Ints, Ints, Ints, Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
    m, n = columns.m, columns.n
    loop, lone, depot_edge, to_depots = np.zeros(n), np.zeros(n), np.zeros((m, n)), np.zeros(n)
    label, lone_ring, size = np.zeros((n, m)), np.zeros((m, n)), 0
    for k in range(len(values)):
        if values[k] > ZERO:
            size += 2
            kind, a, b = columns.kind[k], columns.a[k], columns.b[k]
            if kind == ARC and a == b:
                loop[a] = values[k]
            elif kind == LONE:
                lone[b] += values[k]
                lone_ring[a, b] = values[k]
            elif kind == LABEL:
                label[b, a] = values[k]
            elif kind == EDGE and a < m:
                depot_edge[a, b] = values[k]
                to_depots[b] += values[k]
    start = np.zeros(2 * n + 1, np.int64)
    head, reverse, value = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    first_entry = np.empty(len(values), np.int64)
    count = 0
    for row in range(2 * n):
        for entry in range(columns.start[row], columns.start[row + 1]):
            k = columns.column[entry]
            if values[k] > ZERO:
                head[count], value[count] = columns.other[entry], values[k]
                if row < head[count]:
                    first_entry[k] = count
                elif row < n:
                    reverse[count], reverse[first_entry[k]] = first_entry[k], count
                count += 1
        start[row + 1] = count
    edges = start[n]
    return (
        *(start[: n + 1], head[:edges], value[:edges], reverse[:edges]),
        *(start[n:], head, value),
        *(loop, lone, depot_edge, to_depots, label, lone_ring),
    )

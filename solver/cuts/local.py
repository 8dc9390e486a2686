"""Local cuts, after Applegate, Bixby, Chvátal and Cook: whatever the walks through a few sets all satisfy.

Take disjoint sets S_1 … S_k of customers, and let S_0 hold all other sites. Each ring has a depot, which is
in S_0. So once each set is shrunk to a node, the rings together are one closed walk from S_0. Let d be
distances between the nodes, p prices, and b the least that any such walk costs, if it pays p_a for each node
that it leaves out. For any customers i_a, the set S_a is left out only if y(i_a : S_a) = 0. Hence

    Σ d_ab x(S_a : S_b) + Σ p_a (1 − y(i_a : S_a)) ≥ b,

where x counts a lone ring twice. Combs, path inequalities and many without a name are of this form.

Separation shrinks the paths of whole edges, grows a chunk of such sets around each fractional one, and has
`walk_packing.py` find d, p and b.
"""

from typing import NamedTuple

import numpy as np

from solver.cuts.common import is_new
from solver.graphs.short_walks import MOST_NODES
from solver.graphs.walk_packing import SmallGraph, new_scratch, violated_inequality
from solver.jit import Floats, Ints, inlined, kernel
from solver.lists import new_words
from solver.model.builder import Cuts, new_cuts
from solver.model.point import Point

_NEAR_CENTRE = 3
"""So many sets of a chunk start no chunk of their own, which would be much the same."""
_IN_PART = 0.25
"""If a larger share of a chunk's sets is visited only in part, its LP is slow and seldom finds a cut."""
_WHOLE = 1 - 1e-6
_MIN_VIOLATION = 0.05


class _Sets(NamedTuple):
    """Each is named for one of its customers, and is `sites[start[name] : start[name + 1]]`."""

    name: Ints
    """That of each site's set. A depot has its own."""
    start: Ints
    sites: Ints
    customer: Ints
    visited: Floats
    """y(customer : set)."""


def separate(p: Point) -> Ints:
    """Violated local cuts."""
    name = _shrunk(p)
    tails = np.repeat(np.arange(p.n), np.diff(p.arc_start))
    arcs = slice(p.arc_start[0], p.arc_start[-1])
    served = np.bincount(tails, p.arc_value[arcs] * (name[tails] == name[p.arc_head[arcs]]), p.n)
    sites = np.lexsort((-served, name))
    start = np.searchsorted(name[sites], np.arange(p.n + 1))
    customer = sites[np.minimum(start[:-1], p.n - 1)]
    return _separate(p, _Sets(name, start, sites, customer, served[customer].astype(float)))


@kernel
def _shrunk(p: Point) -> Ints:
    """A path of whole edges becomes two sets. A customer on no ring joins a set near it."""
    name, ones = np.arange(p.n), np.zeros(p.n, np.int64)
    for is_counted in (False, True):
        for site in range(p.m, p.n):
            for entry in range(p.edge_start[site], p.edge_start[site + 1]):
                a, b = name[site], name[p.edge_head[entry]]
                if p.edge_value[entry] < _WHOLE or b < p.m:
                    continue
                if not is_counted:
                    ones[site] += 1
                    continue
                while name[a] != a or name[b] != b:
                    a, b = name[a], name[b]
                if a != b and max(ones[a], ones[b]) == 2:
                    name[max(a, b)], ones[min(a, b)] = min(a, b), ones[a] + ones[b] - 2
    for site in range(p.m, p.n):
        name[site] = name[name[site]]
    for site in range(p.m, p.n):
        if p.anchor[site] >= p.m:
            name[site] = name[p.anchor[site]]
    return name


@kernel
def _separate(p: Point, sets: _Sets) -> Ints:
    cuts, scratch, chunks, found = new_cuts(p.m), new_scratch(), new_words(), new_words()
    place, is_covered = np.full(p.n, -1), np.zeros(p.n, np.bool_)
    first = len(p.edge_head) * 7919
    for k in range(p.n):
        centre = (first + k) % p.n
        if centre < p.m or is_covered[centre] or not _is_fractional(p, centre) or p.halt[0]:
            continue
        chunk, graph = _chunk(p, sets, sets.name[centre], place)
        key = 0
        for at, name in enumerate(chunk):
            place[name], key = -1, key + _mark(name)
            for site in sets.sites[sets.start[name] : sets.start[name + 1]]:
                is_covered[site] |= at < _NEAR_CENTRE
        if len(chunk) > 2 and _is_mostly_visited(graph) and is_new(chunks, key):
            distance, price, least = violated_inequality(graph, scratch)
            if least and _is_wanted(graph, chunk, distance, price, least, found):
                _add_cut(cuts, sets, chunk, distance, price, least)
    return cuts.written()


@inlined
def _is_fractional(p: Point, site: int) -> bool:
    least = 1.0
    for entry in range(p.edge_start[site], p.edge_start[site + 1]):
        least = min(least, p.edge_value[entry])
    return least < _WHOLE


@inlined
def _is_mostly_visited(graph: SmallGraph) -> bool:
    in_part = 0
    for share in graph.visited:
        in_part += share < _WHOLE
    return in_part <= _IN_PART * len(graph.visited)


@inlined
def _mark(name: int) -> int:
    """Sums of these tell sets of names apart."""
    return (name + 1) * (name * 7919 + 1_000_003) ** 2


@inlined
def _chunk(p: Point, sets: _Sets, centre: int, place: Ints) -> tuple[Ints, SmallGraph]:
    """The sets nearest to the centre, breadth first, and the graph on them. Each gets its `place`."""
    chunk, between = np.empty(MOST_NODES, np.int64), np.zeros((MOST_NODES, MOST_NODES + 1))
    chunk[0], place[centre], size, at = centre, 0, 1, 0
    while at < size:
        for site in sets.sites[sets.start[chunk[at]] : sets.start[chunk[at] + 1]]:
            between[at, MOST_NODES] += 2 * p.lone[site]
            for entry in range(p.edge_start[site], p.edge_start[site + 1]):
                other = sets.name[p.edge_head[entry]]
                if place[other] < 0 and other >= p.m and size < MOST_NODES:
                    chunk[size], place[other], size = other, size, size + 1
                between[at, place[other]] += p.edge_value[entry]  # −1 is the last column
        at += 1
    ends, value, visited = np.empty((size * size, 2), np.int64), np.empty(size * size), np.empty(size)
    edges = 0
    for a in range(size):
        visited[a] = sets.visited[chunk[a]]
        for b in range(a + 1, size + 1):
            ends[edges, 0], ends[edges, 1], value[edges] = a, b, between[a, b if b < size else MOST_NODES]
            edges += value[edges] > 0
    return chunk[:size], SmallGraph(ends[:edges], value[:edges], visited)


@inlined
def _is_wanted(
    graph: SmallGraph, chunk: Ints, distance: Floats, price: Floats, least: int, found: list[int]
) -> bool:
    """Whether the cut is violated, and no other chunk has given it."""
    violation, key = float(least), least
    for edge in range(len(graph.value)):
        violation -= graph.value[edge] * distance[graph.ends[edge, 0], graph.ends[edge, 1]]
    for a, name in enumerate(chunk):
        violation -= price[a] * (1 - graph.visited[a])
        key += _mark(name) * int(distance[a, -1] + 1000 * price[a])
    return violation > _MIN_VIOLATION and is_new(found, key)


@inlined
def _add_cut(cuts: Cuts, sets: _Sets, chunk: Ints, distance: Floats, price: Floats, least: int) -> None:
    """With d_ab as d_a0 + d_b0 less a saving, no term needs the large set S_0."""
    rhs = -least
    for a, name in enumerate(chunk):
        own, away = sets.sites[sets.start[name] : sets.start[name + 1]], int(distance[a, -1])
        if away:
            cuts.crossing(-away, own)
            cuts.lone_rings(-2 * away, own)
        if price[a]:
            cuts.served(int(price[a]), sets.customer[name], own)
            rhs += int(price[a])
        for b in range(a):
            saving = away + int(distance[b, -1] - distance[a, b])
            if saving:
                cuts.edges(saving, own, sets.sites[sets.start[chunk[b]] : sets.start[chunk[b] + 1]])
    cuts.at_most(rhs)

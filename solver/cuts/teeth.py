"""The teeth that a comb may be made of: every edge, and pairs of customer sets with little slack.

From each customer i, a set grows by whichever site leaves its sub-tour cut tightest. Each tight stage is a
first half, and what is added up to a later stage is a second half.
"""

from typing import NamedTuple

import numpy as np

from solver.graphs.odd_circuits import CycleSpace, EdgeSets, complete, cycle_space
from solver.jit import Flags, Floats, Ints, hot, inlined, kernel
from solver.lists import new_words, packed
from solver.model.point import Point

_LARGEST = 200
"""The most sites in a tooth. Larger ones make dense cuts."""
_LOOSEST = 0.7
"""The most slack in a tooth, and in its first half."""
_LOOSEST_STAGE = 1.3
"""A set stops growing when its sub-tour cut has this slack."""
_NOISE = 0.3
"""In slack. It makes the sets of neighbouring customers grow in different ways."""
_SKIPPED = 0.8
"""The share of the customers on plain paths that start no set. Their neighbours' sets are much the same."""
_ASSIGNED_STARTS = 300
"""About so many assigned customers start a set, at most. Those with the same servers grow much the same."""
_COST_PER_SITE = 0.002
"""In slack. Of teeth that are nearly as tight, the smaller is better."""
_FULLY_SERVED = 0.99
"""Once a half serves so much of one customer, no better witness is looked for."""
_SLOTS_PER_EDGE = 128

FIRST, MIDDLE, END, WITNESS_A, WITNESS_B = range(5)


class Teeth(NamedTuple):
    """The halves of tooth k are sites[FIRST:MIDDLE] and sites[MIDDLE:END], by the columns of shape[k]."""

    space: CycleSpace
    sites: Ints
    shape: Ints
    joining: EdgeSets
    """The edges between each tooth's halves, and its slack. The even ones are plain edges, and no teeth."""


class _Clients(NamedTuple):
    """The arcs into each site."""

    start: Ints
    tail: Ints
    value: Floats


class _Table(NamedTuple):
    """The best tooth for each key. Teeth with one key could replace each other in any comb."""

    edge_key: Ints
    """A tooth's key is the sum of its joining edges' keys over GF(2), in which each cut's is 0."""
    shape: Ints
    slack: Floats


class _Growth(NamedTuple):
    """The set that is growing."""

    sites: Ints
    """From `first` on, in the order that they joined. Earlier sets stay in front."""
    slack: Floats
    """Of each stage."""
    rise: Floats
    """By how much each stage is crossed more than the one before, with a lone ring counted twice."""
    rank: Ints
    """Each site's place in that order, or −1."""
    amount: Floats
    """Scratch, which is left at 0."""
    candidates: Ints


class _Halves(NamedTuple):
    """What each site of a grown set brings to a second half, by its rank. It follows the first half's end."""

    between: Floats
    """Its edges to the first half."""
    key: Ints
    """Theirs."""


@kernel
def tight_teeth(p: Point) -> Teeth:
    """The candidates at this point."""
    np.random.seed(len(p.edge_head))
    space, edges = cycle_space(p.edge_start, p.edge_head, p.edge_reverse), len(p.edge_head) // 2
    table, clients = _new_table(space), _clients(p)
    sites, first = np.empty(2 * edges + p.n * _LARGEST, np.int64), 2 * edges
    growth = _Growth(
        sites,
        np.empty(_LARGEST),
        np.empty(_LARGEST),
        np.full(p.n, -1),
        np.zeros(p.n),
        np.empty(p.n, np.int64),
    )
    halves = _Halves(np.empty(_LARGEST), np.empty(_LARGEST, np.int64))
    _offer_edges(p, space, table, sites)
    assigned = p.n - p.m
    for i in range(p.m, p.n):
        assigned -= p.loop[i] > 0.5
    for i in range(p.m, p.n if edges else 0):
        if p.halt[0] or _is_skipped(p, i, assigned):
            continue
        end = _grow(p, i, growth, first)
        for rank in range(end - first):
            halves.between[rank], halves.key[rank] = 0.0, 0
        for middle in range(first + 1, end):
            _join_first_half(p, space, table, growth, halves, sites[middle - 1])
            is_tight = growth.slack[middle - first - 1] < _LOOSEST
            if is_tight and (_is_fork(p, sites[middle - 1]) or _is_fork(p, sites[middle])):
                _offer_teeth(clients, table, growth, halves, i, first, middle, end)
        for at in range(first, end):
            growth.rank[sites[at]] = -1
        first = end
    count = edges
    for row in range(edges, len(table.slack)):
        if table.shape[row, END]:
            for column in range(WITNESS_B + 1):
                table.shape[count, column] = table.shape[row, column]
            table.slack[count], count = table.slack[row], count + 1
    shape = table.shape[:count]
    return Teeth(space, sites, shape, _joining(p, space, sites, shape, table.slack[:count]))


@inlined
def _new_table(space: CycleSpace) -> _Table:
    """Its first rows are for the plain edges, and the rest are slots."""
    edges = len(space.number) // 2
    keys, rows = np.zeros((edges, 1), np.int64), edges + _SLOTS_PER_EDGE * edges + 1
    for chord in space.chords:
        keys[chord, 0] = int(np.random.random() * 2.0**52)
    complete(space, keys)
    return _Table(keys, np.zeros((rows, WITNESS_B + 1), np.int64), np.zeros(rows))


@hot
def _offer_edges(p: Point, space: CycleSpace, table: _Table, sites: Ints) -> None:
    """Each edge as a member of F, and as a tooth."""
    for site in range(p.n):
        for entry in range(p.edge_start[site], p.edge_start[site + 1]):
            edge, value = space.number[entry], p.edge_value[entry]
            if site < p.edge_head[entry]:
                sites[2 * edge], sites[2 * edge + 1], table.slack[edge] = site, p.edge_head[entry], value
                for column in range(END + 1):
                    table.shape[edge, column] = 2 * edge + column
                _offer(
                    table,
                    table.edge_key[edge, 0],
                    1 - value,
                    2 * edge,
                    2 * edge + 1,
                    2 * edge + 2,
                    site,
                    site,
                )


@hot
def _is_skipped(p: Point, i: int, assigned: int) -> bool:
    if p.loop[i] <= 0.5:
        return assigned > _ASSIGNED_STARTS and assigned * np.random.random() > _ASSIGNED_STARTS
    return p.loop[i] > 0.99 and not _is_fork(p, i) and np.random.random() < _SKIPPED


@hot
def _is_fork(p: Point, site: int) -> bool:
    """Along a path, it makes no difference where a half ends."""
    return p.edge_start[site + 1] - p.edge_start[site] > 2


@inlined
def _clients(p: Point) -> _Clients:
    start = np.zeros(p.n + 2, np.int64)
    for entry in range(p.arc_start[p.m], p.arc_start[p.n]):
        start[p.arc_head[entry] + 2] += 1
    for site in range(p.n):
        start[site + 2] += start[site + 1]
    tail, value = np.empty(start[-1], np.int64), np.empty(start[-1])
    for i in range(p.m, p.n):
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            at = start[p.arc_head[entry] + 1]
            tail[at], value[at], start[p.arc_head[entry] + 1] = i, p.arc_value[entry], at + 1
    return _Clients(start, tail, value)


@hot
def _grow(p: Point, i: int, growth: _Growth, first: int) -> int:
    """Grow a set with witness i, and return where it ends. A site's pull is its edges to the set and y_ij."""
    candidates, pull, count, size, slack = growth.candidates, growth.amount, 0, 0, 0.0
    for entry in range(p.arc_start[i], p.arc_start[i + 1]):
        server = p.arc_head[entry]
        if server >= p.m and p.anchor[server] == server:
            candidates[count], pull[server], count = server, p.arc_value[entry], count + 1
    while size < _LARGEST and count:
        best, least = 0, 9.0
        for at in range(count):
            rise = p.loop[candidates[at]] * (size > 0) - pull[candidates[at]] + _NOISE * np.random.random()
            if rise < least:
                best, least = at, rise
        site = candidates[best]
        slack += 2 * (p.lone[site] - pull[site])
        growth.rise[size] = 2 * p.lone[site]
        for entry in range(p.edge_start[site], p.edge_start[site + 1]):
            slack += p.edge_value[entry]
            growth.rise[size] += p.edge_value[entry] * (1 if growth.rank[p.edge_head[entry]] < 0 else -1)
        if slack > _LOOSEST_STAGE:
            break
        count -= 1
        candidates[best], pull[site] = candidates[count], 0.0
        growth.sites[first + size], growth.slack[size], growth.rank[site] = site, max(slack, 0.0), size
        size += 1
        for entry in range(p.edge_start[site], p.edge_start[site + 1]):
            other = p.edge_head[entry]
            if other >= p.m and growth.rank[other] < 0:
                if pull[other] == 0:
                    candidates[count], count = other, count + 1
                pull[other] += p.edge_value[entry]
    for at in range(count):
        pull[candidates[at]] = 0.0
    return first + size


@hot
def _join_first_half(
    p: Point, space: CycleSpace, table: _Table, growth: _Growth, halves: _Halves, site: int
) -> None:
    for entry in range(p.edge_start[site], p.edge_start[site + 1]):
        rank = growth.rank[p.edge_head[entry]]
        if rank >= 0:
            halves.between[rank] += p.edge_value[entry]
            halves.key[rank] ^= table.edge_key[space.number[entry], 0]


@hot
def _offer_teeth(
    clients: _Clients,
    table: _Table,
    growth: _Growth,
    halves: _Halves,
    i: int,
    first: int,
    middle: int,
    end: int,
) -> None:
    """Offer each tooth whose first half ends at `middle`. The second's witness is its best-served client."""
    crossing = between = most = 0.0
    served, key, k, counted = growth.amount, 0, i, middle
    for last in range(middle, end):
        site, rank = growth.sites[last], last - first
        crossing += growth.rise[rank] + 2 * halves.between[rank]
        between, key = between + halves.between[rank], key ^ halves.key[rank]
        counted += most < _FULLY_SERVED
        for at in range(clients.start[site], clients.start[site + 1] if most < _FULLY_SERVED else 0):
            served[clients.tail[at]] += clients.value[at]
            if served[clients.tail[at]] > most:
                k, most = clients.tail[at], served[clients.tail[at]]
        slack = growth.slack[middle - first - 1] + max(crossing - 2 * most, 0.0) + 1 - between
        if slack < _LOOSEST and last > first + 1:
            _offer(table, key, slack, first, middle, last + 1, i, k)
    for last in range(middle, counted):
        for at in range(clients.start[growth.sites[last]], clients.start[growth.sites[last] + 1]):
            served[clients.tail[at]] = 0.0


@hot
def _offer(table: _Table, key: int, slack: float, first: int, middle: int, end: int, i: int, k: int) -> None:
    """Keys that share a slot compete too, which loses few teeth and needs no search."""
    edges = len(table.edge_key)
    row, slack = edges + key % (len(table.slack) - edges), max(slack, 0.0)
    shape = table.shape[row]
    more = _COST_PER_SITE * (end - first - shape[END] + shape[FIRST])
    if not shape[END] or slack + more < table.slack[row]:
        table.slack[row] = slack
        shape[FIRST], shape[MIDDLE], shape[END], shape[WITNESS_A], shape[WITNESS_B] = first, middle, end, i, k


@inlined
def _joining(p: Point, space: CycleSpace, sites: Ints, shape: Ints, slack: Floats) -> EdgeSets:
    start, edges, tooth_of = np.zeros(len(shape) + 1, np.int64), new_words(), np.full(p.n, -1)
    is_odd: Flags = np.zeros(len(shape), np.bool_)
    for k in range(len(shape)):
        for at in range(shape[k, FIRST], shape[k, MIDDLE]):
            tooth_of[sites[at]] = k
        for at in range(shape[k, MIDDLE], shape[k, END]):
            for entry in range(p.edge_start[sites[at]], p.edge_start[sites[at] + 1]):
                if tooth_of[p.edge_head[entry]] == k:
                    edges.append(space.number[entry])
        start[k + 1], is_odd[k] = len(edges), k >= len(space.number) // 2
    return EdgeSets(start, packed(edges), slack, is_odd)

"""Chain cuts, which stop half-rings from two depots meeting in the middle.

The label t_ir says that customer i is on, or served from, the ordinary ring of depot r. For any S ⊂ V,
customers i and k, and J ⊆ S ∩ T, with δ over the edges x and u,

    x(δ(S)) ≥ 2 [Σ_(j ∈ J) (y_ij − W_j) − t_i(D ∩ S)] + 2 [t_k(D ∩ S) − y(k : T ∩ S)].

Each bracket is at most 1. The first is positive only if i is served inside S by a ring whose depot is
outside, and the second only if k is served outside by a ring whose depot is inside. Those are two rings, and
each crosses twice. Either bracket may be left out. Also t_i(D) + y(i : D) ≤ 1 and u_ri ≤ t_ir.

Along nested sets, with each k as the next i, the labels cancel: the sum is violated by an LP that crosses
every cut between two depots once. For given i and k, one minimum cut finds the best S. Pairs are taken a few
places apart along the rings.
"""

import numpy as np

from solver.cuts.common import ALL_SITES, along_rings, arc_value
from solver.graphs.mincut import network, shift_flow
from solver.jit import Flags, Floats, Ints, inlined, kernel
from solver.lists import members
from solver.model.builder import Cuts, new_cuts, only
from solver.model.point import Point
from solver.model.witness import NOBODY, witness_name

_LABEL_EDGE = witness_name("label_edge")
_LABEL_SUM = witness_name("label_sum")
_CHAIN = witness_name("chain")
_MIN_VIOLATION = 0.03
"""Labels cost nothing, so most small violations vanish without moving the bound."""
# Customers that share their servers need no labels of their own, so only every 2^k-th one is tried.
_TRIED_PER_RING_SITE = 2.5
_MOST_TRIED = 320
_WIDEST_LAG = 3.0
"""How many ring sites apart the customers of a pair may be."""


@kernel
def separate(p: Point) -> Ints:
    """Violated chain cuts."""
    cuts = new_cuts(p.m)
    for i in range(p.m, p.n):
        _add_bounds(cuts, p, i)
    order, per_ring_site = _thinned(p, along_rings(p))
    np.random.seed(len(p.edge_head))
    lag = per_ring_site * np.random.random()
    net = network(ALL_SITES, p.edge_start, p.edge_head, p.edge_reverse, p.edge_value)
    carried, wanted = np.zeros(p.n), np.zeros(p.n)
    for sweep in range(4):  # i alone, k alone, near pairs, and pairs further apart
        step = 1 + int(lag if sweep == 2 else _WIDEST_LAG * lag + 1)
        step = step if np.random.random() < 0.5 else len(order) - step
        for place in range(len(order)):
            i = NOBODY if sweep == 1 else order[place]
            k = NOBODY if sweep == 0 else order[place if sweep == 1 else (place + step) % len(order)]
            if p.halt[0] or not _is_worth_a_flow(p, i, k):
                continue
            _balance(p, i, k, wanted)
            if shift_flow(net, carried, wanted, _MIN_VIOLATION):
                _add_cut(cuts, p, i, k, net.reached, wanted)
    return cuts.written()


@inlined
def _thinned(p: Point, order: Ints) -> tuple[Ints, float]:
    """The customers to try, and how many of them there are for each site on a ring."""
    ring_sites, stride, count = 1.0, 1, 0
    for i in order:
        ring_sites += p.loop[i]
    while stride * min(_TRIED_PER_RING_SITE * ring_sites, _MOST_TRIED) < len(order):
        stride *= 2
    for i in order:
        order[count] = i
        count += i % stride == 0
    return order[:count], count / ring_sites


@inlined
def _add_bounds(cuts: Cuts, p: Point, i: int) -> None:
    total = 0.0
    for r in range(p.m):
        total += p.label[i, r] + arc_value(p, i, r)
        if p.depot_edge[r, i] > p.label[i, r] + _MIN_VIOLATION:
            cuts.witness(_LABEL_EDGE)
            cuts.witness(r)
            cuts.witness(i)
            cuts.edge(1, r, i)
            cuts.labels(-1, i, only(r))
            cuts.at_most(0)
    if total > 1 + _MIN_VIOLATION:
        cuts.witness(_LABEL_SUM)
        cuts.witness(i)
        cuts.labels(1, i, cuts.depots)
        cuts.served(1, i, cuts.depots)
        cuts.at_most(1)


@inlined
def _is_worth_a_flow(p: Point, i: int, k: int) -> bool:
    """Whether the cut can be violated while those with only a first bracket hold."""
    if k == NOBODY:
        return True
    spare = 0.0
    if i == NOBODY:
        for r in range(p.m):
            spare += p.label[k, r]
        for entry in range(p.arc_start[k], p.arc_start[k + 1]):
            j = p.arc_head[entry]
            spare -= max(0.0, p.arc_value[entry] - p.lone[j]) if j >= p.m else 0.0
        return spare > _MIN_VIOLATION / 2
    # The first bracket needs a depot of i outside S, and the second needs another one, of k, inside.
    for r in range(p.m):
        for other in range(p.m if p.label[i, r] > _MIN_VIOLATION else 0):
            spare += p.label[k, other] if other != r else 0.0
    return spare > _MIN_VIOLATION


@inlined
def _balance(p: Point, i: int, k: int, wanted: Floats) -> None:
    """What each site adds to the right side by being in S."""
    wanted[:] = 0.0
    for customer, sign in ((i, 2.0), (k, -2.0)):
        if customer == NOBODY:
            continue
        for r in range(p.m):
            wanted[r] -= sign * p.label[customer, r]
        for entry in range(p.arc_start[customer], p.arc_start[customer + 1]):
            j = p.arc_head[entry]
            if j >= p.m:
                wanted[j] += sign * max(0.0, p.arc_value[entry] - (p.lone[j] if sign > 0 else 0.0))


@inlined
def _add_cut(cuts: Cuts, p: Point, i: int, k: int, inside: Flags, wanted: Floats) -> None:
    for site in range(p.m, p.n):
        inside[site] |= inside[p.anchor[site]] and wanted[site] >= 0
    sites = members(inside)
    depots, rhs = members(inside[: p.m]), 0
    outside = np.empty(p.n, np.bool_)
    for site in range(p.n):
        outside[site] = not inside[site]
    servers = sites[:0] if i == NOBODY else _likely_servers(p, i, inside)
    is_large = 2 * len(sites) > p.n
    cuts.witness(_CHAIN)
    cuts.witness_set(sites)
    cuts.witness(i)
    cuts.witness_set(servers)
    cuts.witness(k)
    cuts.crossing(-1, members(outside) if is_large else sites)
    if k != NOBODY:
        cuts.labels(2, k, depots)
        if is_large:
            outside[: p.m] = True
            cuts.served(2, k, members(outside))
            rhs = 2
        else:
            cuts.served(-2, k, sites[len(depots) :])
    if i != NOBODY:
        cuts.labels(-2, i, depots)
        cuts.served(2, i, servers)
        cuts.lone_rings(-2, servers)
    cuts.at_most(rhs)


@inlined
def _likely_servers(p: Point, i: int, inside: Flags) -> Ints:
    """J. A far customer would never serve i, and a lone ring there would only let the LP off."""
    chosen = np.zeros(p.n, np.bool_)
    for entry in range(p.arc_start[i], p.arc_start[i + 1]):
        j = p.arc_head[entry]
        chosen[j] = j >= p.m and inside[j] and p.arc_value[entry] >= p.lone[j]
    last = 0
    for rank in range(p.near.shape[1]):
        j = p.near[i, rank]
        if rank > 2 * last + 10:
            break
        last = rank if chosen[j] else last
        chosen[j] |= j >= p.m and inside[j] and p.lone[j] == 0
    return members(chosen)

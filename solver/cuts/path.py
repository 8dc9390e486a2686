"""Path elimination cuts (5) and (6), for customers j ≠ k, depots D′, and a ∈ S ⊆ T∖{j, k}.

    x(D′ : j) + 3 x_jk + x(k : D∖D′) ≤ 2 (y_jj + y_kk)                  (5)
    x(D′ : j) + x(k : D∖D′) + y(a : S) ≤ x(δ(S ∪ {j, k}))               (6), through (2)

A ring has one depot, so it cannot use both an edge from D′ to j and one from k to another depot. If it
passes through S it therefore crosses the cut by some further edge. With split depot edges, x_rj in (5) is
u_rj + 2 w_rj, and (6) is over x and u with y_ab − W_b for y_ab, or 0 where that is less at the point.

Separation is exact (section 5.2): D′ = {r : x_rj ≥ x_rk}, and for (6) one minimum cut for each j, k and a.
A pair with no depot edge at j or at k is passed over: (2), (4) and (15) imply its cuts.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION, arc_value, customer_network, edge_value
from solver.graphs.mincut import UNLIMITED, Network, components, max_flow, reset, resume
from solver.jit import Ints, kernel, subroutine
from solver.model.inequality import (
    ACROSS,
    Words,
    add_term,
    add_variable,
    begin,
    finish,
    members,
    new_words,
    only,
    packed,
)
from solver.model.point import Point
from solver.model.variables import ARC, EDGE, LONE


@kernel
def separate(p: Point) -> Ints:
    """For each pair of customers, (5) if it is violated, and the most violated (6)."""
    out = new_words()
    net = customer_network(p)
    component = components(net)
    with_j, with_k = np.empty(p.m, np.bool_), np.empty(p.m, np.bool_)
    for j in range(p.m, p.n):
        for k in range(j + 1, p.n if p.to_depots[j] > 0 else 0):
            if p.to_depots[k] == 0 or component[j] != component[k] or p.halt[0]:
                continue
            ends = 0.0
            for r in range(p.m):
                with_j[r] = p.depot_edge[r, j] >= p.depot_edge[r, k]
                with_k[r] = not with_j[r]
                ends += max(p.depot_edge[r, j], p.depot_edge[r, k])
            if ends <= max(p.to_depots[j], p.to_depots[k]):
                continue
            depots_j, depots_k = members(with_j), members(with_k)
            if ends + 3 * edge_value(p, j, k) > 2 * (p.loop[j] + p.loop[k]) + MIN_VIOLATION:
                place = _begin_with_ends(out, j, k, depots_j, depots_k)
                add_term(out, LONE, 2, depots_j, only(j))
                add_term(out, LONE, 2, depots_k, only(k))
                add_variable(out, EDGE, 3, j, k)
                add_variable(out, ARC, -2, j, j)
                add_variable(out, ARC, -2, k, k)
                finish(out, place, 0)
            served, sites = _most_violated(p, net, j, k, ends)
            if served >= 0:
                place = _begin_with_ends(out, j, k, depots_j, depots_k)
                add_term(out, ACROSS, -1, sites, sites[:0])
                net.reached[:] = False
                for site in sites:
                    net.reached[site] = site != j and site != k and arc_value(p, served, site) >= p.lone[site]
                add_term(out, ARC, 1, only(served), members(net.reached))
                add_term(out, LONE, -1, np.arange(p.m), members(net.reached))
                finish(out, place, 0)
    return packed(out)


@subroutine
def _begin_with_ends(out: Words, j: int, k: int, depots_j: Ints, depots_k: Ints) -> int:
    place = begin(out)
    add_term(out, EDGE, 1, depots_j, only(j))
    add_term(out, EDGE, 1, depots_k, only(k))
    return place


@subroutine
def _most_violated(p: Point, net: Network, j: int, k: int, ends: float) -> tuple[int, Ints]:
    """The customer a and the set S ∪ {j, k} of the most violated (6), or -1 for a."""
    best, sites, violation = -1, np.arange(0), MIN_VIOLATION
    reset(net, p.to_depots)
    net.supply[j] = net.supply[k] = UNLIMITED
    # Each a only adds supply, so its flow continues from the one that j and k send.
    shared = max_flow(net, ends + 1)
    residual, demand = net.residual.copy(), net.demand.copy()
    for a in range(p.m, p.n):
        needed = ends - shared - violation
        for entry in range(p.arc_start[a], p.arc_start[a + 1]):
            if p.arc_head[entry] >= p.m and p.arc_head[entry] != j and p.arc_head[entry] != k:
                needed += max(0.0, p.arc_value[entry] - p.lone[p.arc_head[entry]])
        if a == j or a == k or needed <= 0:
            continue
        resume(net, residual, demand)
        for entry in range(p.arc_start[a], p.arc_start[a + 1]):
            net.supply[p.arc_head[entry]] = max(0.0, p.arc_value[entry] - p.lone[p.arc_head[entry]])
        net.supply[j] = net.supply[k] = net.supply[a] = UNLIMITED
        short = needed - max_flow(net, needed)
        if short > 1e-9:
            best, sites, violation = a, members(net.reached), violation + short
    return best, sites

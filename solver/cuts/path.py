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
from solver.jit import Ints, inlined, kernel, subroutine
from solver.lists import members
from solver.model.builder import Cuts, new_cuts, only
from solver.model.point import Point


@kernel
def separate(p: Point) -> Ints:
    """For each pair of customers, (5) if it is violated, and the most violated (6)."""
    cuts = new_cuts(p.m)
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
                _depot_ends(cuts, j, k, depots_j, depots_k)
                cuts.lone_rings_from(2, depots_j, only(j))
                cuts.lone_rings_from(2, depots_k, only(k))
                cuts.edge(3, j, k)
                cuts.on_ring(-2, j)
                cuts.on_ring(-2, k)
                cuts.at_most(0)
            served, sites = _most_violated(p, net, j, k, ends)
            if served >= 0:
                _depot_ends(cuts, j, k, depots_j, depots_k)
                cuts.crossing(-1, sites)
                net.reached[:] = False
                for site in sites:
                    net.reached[site] = site != j and site != k and arc_value(p, served, site) >= p.lone[site]
                cuts.served(1, served, members(net.reached))
                cuts.lone_rings(-1, members(net.reached))
                cuts.at_most(0)
    return cuts.written()


@subroutine
def _depot_ends(cuts: Cuts, j: int, k: int, depots_j: Ints, depots_k: Ints) -> None:
    cuts.edges(1, depots_j, only(j))
    cuts.edges(1, depots_k, only(k))


@inlined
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

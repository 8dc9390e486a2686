"""Chain cuts, which stop half-rings from two depots meeting in the middle.

Take nested sets H_0 ⊂ H_1 ⊂ … ⊂ H_p whose layers L_k = H_k∖H_(k−1) hold no depot, and for each layer a
customer i_k and a set J_k ⊆ L_k. With δ over the edges x and u,

    Σ_(k=0..p) x(δ(H_k)) ≥ 2 Σ_(k=1..p) Σ_(j ∈ J_k) (y_(i_k j) − W_j).

A layer adds at most 2 to the right side, and only if an ordinary ring visits it. That ring's depot is in H_0
or outside H_p, so it crosses all the cuts on one side of the layer, twice each. Charge the layer to the cut
next to it on that side. Two neighbouring layers charge the same cut only for rings that come from opposite
ends, and those are two rings. p = 1 is a sub-tour cut. An LP that crosses every cut once violates
the inequality by p − 1.

Separation is a heuristic. Split the depots of a component in two, and take the minimum cut between the parts
as H_0. For each customer, continue that flow to find the best set that adds its servers. Then unite these
sets from the smallest up, whenever the new layer gains more than its cut costs.
"""

import numpy as np

from solver.cuts.common import ALL_SITES, MIN_VIOLATION, arc_value, customers_along_rings, fingerprint, is_new
from solver.graphs.mincut import UNLIMITED, Network, components, max_flow, network, reset, resume
from solver.jit import Flags, Floats, Ints, kernel, subroutine
from solver.model.builder import Cuts, new_cuts
from solver.model.inequality import Words, members, new_words
from solver.model.point import Point

_ALL_SPLITS_UP_TO = 4
"""With more depots in a component, only the splits that set one depot apart are tried."""


@kernel
def separate(p: Point) -> Ints:
    """Violated chain cuts."""
    cuts, seen = new_cuts(p.m), new_words()
    net = network(ALL_SITES, p.edge_start, p.edge_head, p.edge_reverse, p.edge_value)
    component = components(net)
    order = customers_along_rings(p)
    flags, demand = np.zeros(p.n, np.bool_), np.zeros(p.n)
    for root in range(p.m):
        for site in range(p.n):
            flags[site] = component[site] == root
        depots = members(flags[: p.m])
        few = len(depots) <= _ALL_SPLITS_UP_TO
        for split in range(2 ** len(depots) - 2 if few else 2 * len(depots)):
            demand[:] = 0.0
            for k in range(len(depots)):
                inner = (split + 1) >> k & 1 if few else (k == split // 2) != split % 2
                demand[depots[k]] = 0.0 if inner else UNLIMITED
            reset(net, demand)
            for depot in depots:
                net.supply[depot] = UNLIMITED - demand[depot]
            base = max_flow(net, 2.0)
            if base < 2 - MIN_VIOLATION and not p.halt[0]:
                _grow(cuts, seen, p, net, base, flags, order)
    return cuts.written()


@subroutine
def _grow(
    cuts: Cuts, seen: Words, p: Point, net: Network, base: float, component: Flags, order: Ints
) -> None:
    inside = net.reached.copy()
    sets, sizes, gains = _best_extensions(p, net, base, component, order)
    layer = np.full(p.n, p.n)
    for site in members(inside):
        layer[site] = 0
    served, violation = new_words(), -base
    for _ in range(p.n):
        i = 0
        for other in range(p.n):
            i = other if sizes[other] < sizes[i] else i
        if sizes[i] > p.n:
            break
        sizes[i] = p.n + 1
        gain = 0.0
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[entry]
            if sets[i, j] and not inside[j]:
                gain += 2 * max(0.0, p.arc_value[entry] - p.lone[j])
        for site in range(p.n if gain > 0 else 0):
            for entry in range(p.edge_start[site], p.edge_start[site + 1]):
                other = p.edge_head[entry]
                if (inside[site] or sets[i, site]) and not (inside[other] or sets[i, other]):
                    gain -= p.edge_value[entry]
        if gain > gains[i] / 2:
            served.append(i)
            violation += gain
            for site in range(p.n):
                if sets[i, site] and not inside[site]:
                    inside[site], layer[site] = True, len(served)
    if len(served) >= 2 and violation > MIN_VIOLATION:
        _spread(p, layer, len(served), component)
        if is_new(seen, fingerprint(layer)):
            _add_cut(cuts, p, layer, served)


@subroutine
def _best_extensions(
    p: Point, net: Network, base: float, component: Flags, order: Ints
) -> tuple[Flags, Ints, Floats]:
    """For each customer, the set around H_0 that gains most, its size (n + 1 for none), and the gain."""
    sets, sizes, gains = np.empty((p.n, p.n), np.bool_), np.full(p.n, p.n + 1), np.zeros(p.n)
    first = net.reached.copy()
    residual, demand = net.residual.copy(), net.demand.copy()
    for i in order:
        offered = 0.0
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[entry]
            if j >= p.m and component[j] and not first[j]:
                offered += 2 * max(0.0, p.arc_value[entry] - p.lone[j])
        if offered <= base + MIN_VIOLATION or p.halt[0]:
            continue
        resume(net, residual, demand)
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[entry]
            if j >= p.m and component[j]:
                net.supply[j] = 2 * max(0.0, p.arc_value[entry] - p.lone[j])
        for site in range(p.n):
            net.supply[site] += UNLIMITED * first[site]
        gains[i] = offered - base - max_flow(net, offered - base)
        if gains[i] > MIN_VIOLATION:
            sizes[i] = 0
            for site in range(p.n):
                sets[i, site] = net.reached[site]
                sizes[i] += net.reached[site]
    return sets, sizes, gains


@subroutine
def _spread(p: Point, layer: Ints, last: int, component: Flags) -> None:
    """Give idle sites the layer of their anchor, and depots the nearer end. Layer p + 1 is all beyond H_p."""
    for site in range(p.n):
        layer[site] = min(layer[site], last + 1)
    for site in range(p.n):
        if not component[site] and component[p.anchor[site]]:
            layer[site] = layer[p.anchor[site]]
    for depot in range(p.m):
        layer[depot] = 0 if 2 * layer[depot] <= last else last + 1


@subroutine
def _add_cut(cuts: Cuts, p: Point, layer: Ints, served: Words) -> None:
    flags = np.empty(p.n, np.bool_)
    for site in range(p.n):
        flags[site] = layer[site] <= len(served)
    sites = members(flags)
    depth = sites.copy()
    for k in range(len(sites)):
        depth[k] = len(served) + 1 - layer[sites[k]]
    cuts.nested_crossings(-1, sites, depth)
    for k in range(len(served)):
        for j in range(p.n):
            flags[j] = layer[j] == k + 1 and arc_value(p, served[k], j) >= p.lone[j]
        cuts.served(2, served[k], members(flags))
        cuts.lone_rings(-2, members(flags))
    cuts.at_most(0)

"""Lone-ring cuts, which stop half of a lone ring from serving as the free end of a path.

    x_ij + W_j ≤ y_jj
    x(S : T∖S) + u(D : S) ≥ 2 Σ_{j ∈ J} (y_ij − W_j)      for J ⊆ S ⊆ T

A customer on a lone ring has no other edge. In the second, the right side is positive only if i is served
by a customer of J that is not on a lone ring, and that customer's ring crosses into S and out again. J = S
is the sub-tour cut. Separation takes one minimum cut for each customer, with J = {j ∈ S : y_ij ≥ W_j}.
"""

import numpy as np

from solver.cuts.common import (
    MIN_VIOLATION,
    arc_value,
    customer_network,
    customers_along_rings,
    fingerprint,
    is_new,
    with_idle_sites,
)
from solver.graphs.mincut import next_flow, reset
from solver.jit import Ints, kernel
from solver.model.inequality import (
    ACROSS,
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
    """Violated lone-ring cuts."""
    out, seen = new_words(), new_words()
    depots = np.arange(p.m)
    any_lone = False
    for j in range(p.m, p.n):
        any_lone |= p.lone[j] > 0
        for entry in range(p.edge_start[j], p.edge_start[j + 1]):
            i = p.edge_head[entry]
            if i >= p.m and p.lone[j] > 0 and p.edge_value[entry] + p.lone[j] > p.loop[j] + MIN_VIOLATION:
                place = begin(out)
                add_variable(out, EDGE, 1, i, j)
                add_term(out, LONE, 1, depots, only(j))
                add_variable(out, ARC, -1, j, j)
                finish(out, place, 0)
    if not any_lone:
        return packed(out)
    net = customer_network(p)
    reset(net, p.to_depots)
    offered = np.zeros(p.n)
    for i in customers_along_rings(p):
        if p.halt[0]:
            break
        needed = -MIN_VIOLATION
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[entry]
            if j >= p.m:
                offered[j] = 2 * max(0.0, p.arc_value[entry] - p.lone[j])
                needed += offered[j]
        if next_flow(net, needed, offered) >= needed:
            continue
        sites = with_idle_sites(p, net.reached, p.m)
        for j in sites:
            net.reached[j] = p.lone[j] == 0 or arc_value(p, i, j) >= p.lone[j]
        servers = members(net.reached)
        if len(servers) < len(sites) and is_new(seen, fingerprint(sites)):
            place = begin(out)
            add_term(out, ACROSS, -1, sites, sites[:0])
            add_term(out, LONE, -2, depots, servers)
            add_term(out, ARC, 2, only(i), servers)
            finish(out, place, 0)
    return packed(out)

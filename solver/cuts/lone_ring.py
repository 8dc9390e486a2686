"""Lone-ring cuts, which stop half of a lone ring from serving as the free end of a path.

    x_ij + W_j ≤ y_jj
    x(S : T∖S) + u(D : S) ≥ 2 Σ_{j ∈ J} (y_ij − W_j)      for J ⊆ S ⊆ T

A customer on a lone ring has no other edge. In the second, the right side is positive only if i is served
by a customer of J that is not on a lone ring, and that customer's ring crosses into S and out again. J = S
is the sub-tour cut. Separation takes one minimum cut for each customer, with J = {j ∈ S : y_ij ≥ W_j}.
"""

from solver.cuts.common import (
    MIN_VIOLATION,
    arc_value,
    fingerprint,
    is_new,
    leaders_along_rings,
    with_idle_sites,
)
from solver.cuts.reach import reach_depots
from solver.jit import Ints, kernel
from solver.lists import members, new_words
from solver.model.builder import new_cuts, only
from solver.model.point import Point
from solver.model.witness import witness_name

_LONE_EDGE = witness_name("lone_edge")
_LONE_RING = witness_name("lone_ring")


@kernel
def separate(p: Point) -> Ints:
    """Violated lone-ring cuts."""
    cuts, seen = new_cuts(p.m), new_words()
    any_lone = False
    for j in range(p.m, p.n):
        any_lone |= p.lone[j] > 0
        for entry in range(p.edge_start[j], p.edge_start[j + 1]):
            i = p.edge_head[entry]
            if i >= p.m and p.lone[j] > 0 and p.edge_value[entry] + p.lone[j] > p.loop[j] + MIN_VIOLATION:
                cuts.witness(_LONE_EDGE)
                cuts.witness(i)
                cuts.witness(j)
                cuts.edge(1, i, j)
                cuts.lone_rings(1, only(j))
                cuts.on_ring(-1, j)
                cuts.at_most(0)
    if not any_lone:
        return cuts.written()
    reach = reach_depots(p, p.lone)
    inside = reach.net.reached
    for i in leaders_along_rings(p):
        if not reach.is_cut_off(reach.offer_servers(p, i)):
            continue
        sites = with_idle_sites(p, inside, p.m)
        for j in sites:
            inside[j] = p.lone[j] == 0 or arc_value(p, i, j) >= p.lone[j]
        servers = members(inside)
        if len(servers) < len(sites) and is_new(seen, fingerprint(sites)):
            cuts.witness(_LONE_RING)
            cuts.witness(i)
            cuts.witness_set(sites)
            cuts.witness_set(servers)
            cuts.served(2, i, servers)
            cuts.lone_rings(-2, servers)
            cuts.crossing(-1, sites)
            cuts.at_most(0)
    return cuts.written()

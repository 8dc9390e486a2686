"""Sub-tour cuts (4): x(δ(S)) ≥ 2 y(i : S) for i ∈ S ⊆ T, where a lone ring counts as two edges.

If i is served in S, a ring visits S, and that ring must come from a depot and go back. Separation is exact:
one minimum cut for each customer, those with y_ii = 0 included (section 5.1). A component without a depot
shows up as a cut of value 0. Each distinct set gives one cut, with its most violated customer.
"""

import numpy as np

from solver.cuts.common import (
    MIN_VIOLATION,
    customer_network,
    customers_along_rings,
    fingerprint,
    is_new,
    with_idle_sites,
)
from solver.graphs.mincut import UNLIMITED, next_flow, reset
from solver.jit import Flags, Ints, kernel, subroutine
from solver.model.inequality import ACROSS, add_term, begin, finish, members, new_words, only, packed
from solver.model.point import Point
from solver.model.variables import ARC, LONE


@kernel
def separate(p: Point) -> Ints:
    """Violated sub-tour cuts."""
    out, seen = new_words(), new_words()
    net = customer_network(p)
    exits = p.to_depots.copy()
    for j in range(p.n):
        exits[j] += 2 * p.lone[j]
    reset(net, exits)
    offered = np.zeros(p.n)
    for i in customers_along_rings(p):
        if p.halt[0]:
            break
        needed = -MIN_VIOLATION
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            if p.arc_head[entry] >= p.m:
                offered[p.arc_head[entry]] = 2 * p.arc_value[entry]
                needed += 2 * p.arc_value[entry]
        offered[i] = UNLIMITED
        if next_flow(net, needed, offered) >= needed:
            continue
        if p.loop[i] == 0:
            net.reached[i] = False  # an isolated i would make a distinct set of every component
        if not is_new(seen, fingerprint(members(net.reached))):
            continue
        served = _most_served(p, net.reached)
        net.reached[served] = True
        sites = with_idle_sites(p, net.reached, p.m)
        place = begin(out)
        add_term(out, ACROSS, -1, sites, sites[:0])
        add_term(out, LONE, -2, np.arange(p.m), sites)
        add_term(out, ARC, 2, only(served), sites)
        finish(out, place, 0)
    return packed(out)


@subroutine
def _most_served(p: Point, inside: Flags) -> int:
    best, most = -1, -1.0
    for i in range(p.m, p.n):
        if inside[i] or p.loop[i] == 0:
            served = 0.0
            for entry in range(p.arc_start[i], p.arc_start[i + 1]):
                served += p.arc_value[entry] * inside[p.arc_head[entry]]
            if served > most:
                best, most = i, served
    return best

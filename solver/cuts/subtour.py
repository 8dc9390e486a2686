"""Sub-tour cuts (4): x(δ(S)) ≥ 2 y(i : S) for i ∈ S ⊆ T, where a lone ring counts as two edges.

If i is served in S, a ring visits S, and that ring must come from a depot and go back. Separation is exact:
one minimum cut for each customer, those with y_ii = 0 included (section 5.1). A component without a depot
shows up as a cut of value 0. Each distinct set gives one cut, with its most violated customer.
"""

import numpy as np

from solver.cuts.common import (
    fingerprint,
    is_new,
    leaders_along_rings,
    with_idle_sites,
)
from solver.cuts.reach import reach_depots
from solver.jit import Flags, Ints, inlined, kernel
from solver.lists import members, new_words
from solver.model.builder import new_cuts
from solver.model.point import Point
from solver.model.witness import witness_name

_SEC = witness_name("sec")


@kernel
def separate(p: Point) -> Ints:
    """Violated sub-tour cuts."""
    cuts, seen = new_cuts(p.m), new_words()
    reach = reach_depots(p, np.zeros(p.n))
    inside = reach.net.reached
    for i in leaders_along_rings(p):
        needed = reach.offer_servers(p, i)
        reach.enclose(i)
        if not reach.is_cut_off(needed):
            continue
        if p.loop[i] == 0:
            inside[i] = False  # an isolated i would make a distinct set of every component
        if is_new(seen, fingerprint(members(inside))):
            served = _most_served(p, inside)
            inside[served] = True
            sites = with_idle_sites(p, inside, p.m)
            cuts.witness(_SEC)
            cuts.witness(served)
            cuts.witness_set(sites)
            cuts.served(2, served, sites)
            cuts.crossing(-1, sites)
            cuts.lone_rings(-2, sites)
            cuts.at_most(0)
    return cuts.written()


@inlined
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

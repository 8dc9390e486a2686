"""Return cuts: a ring that leaves a depot must come back to it.

Take depots D′, a set S ⊆ T, and edges F from D′ to S with at most one at each depot. Then

    u(F) ≤ x(S : T∖S) + u(D′ : S) − u(F).

A ring that enters S by an edge of F leaves it by another edge, which goes to a customer or to the ring's own
depot and so is not in F. Rings share no edge. With F = (D′ : j) these cut off every integer path between two
depots.

Given F, the best S is a minimum cut. Separation tries F = (D′ : j) for the subsets D′ of the depots that
touch j, and then grows each F by one depot at a time while the cut's slack falls.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION, customer_network, fingerprint, is_new
from solver.inequality import ACROSS, Words, add_term, add_variable, begin, finish, members, new_words, packed
from solver.jit import Floats, Ints, kernel, subroutine
from solver.mincut import UNLIMITED, Network, max_flow, reset
from solver.point import Point
from solver.variables import EDGE

_MAX_SUBSET_DEPOTS = 4
"""Of the depots that touch one customer, only so many are combined in every way: each doubles the work."""


@kernel
def separate(p: Point) -> Ints:
    """Violated return cuts."""
    out, seen = new_words(), new_words()
    net = customer_network(p)
    entry_of = np.empty(p.m, np.int64)  # F, as each depot's customer or -1
    demand = np.zeros(p.n)
    touching = np.empty(p.m, np.int64)
    for j in range(p.m, p.n):
        count = 0
        for r in range(p.m):
            touching[count] = r
            count += p.depot_edge[r, j] > 0
        combined = min(count, _MAX_SUBSET_DEPOTS)
        for subset in range(1, (1 << combined) + count - combined):
            entry_of[:] = -1
            for k in range(count):
                if (k < combined and subset >> k & 1) if subset < 1 << combined else k == subset - (1 << combined) + combined:
                    entry_of[touching[k]] = j
            if _violation(p, net, entry_of, demand) > MIN_VIOLATION:
                _add_cut(out, seen, p, net, entry_of)
    return packed(out)


@kernel
def separate_joint(p: Point) -> Ints:
    """Violated return cuts whose edges F end at several customers."""
    out, seen = new_words(), new_words()
    net = customer_network(p)
    entry_of = np.empty(p.m, np.int64)
    demand = np.zeros(p.n)
    for r in range(p.m):
        for entry in range(p.edge_start[r], p.edge_start[r + 1]):
            for s in range(r + 1, p.m):
                for other in range(p.edge_start[s], p.edge_start[s + 1]):
                    if p.halt[0]:
                        continue
                    entry_of[:] = -1
                    entry_of[r], entry_of[s] = p.edge_head[entry], p.edge_head[other]
                    if _violation(p, net, entry_of, demand) > MIN_VIOLATION:
                        _add_cut(out, seen, p, net, entry_of)
    return packed(out)


@subroutine
def _violation(p: Point, net: Network, entry_of: Ints, demand: Floats) -> float:
    demand[:] = 0.0
    for r in range(p.m):
        if entry_of[r] >= 0:
            for entry in range(p.edge_start[r], p.edge_start[r + 1]):
                if p.edge_head[entry] != entry_of[r]:
                    demand[p.edge_head[entry]] += p.edge_value[entry]
    reset(net, demand)
    leaving = 0.0
    for r in range(p.m):
        if entry_of[r] >= 0:
            net.supply[entry_of[r]] += p.depot_edge[r, entry_of[r]]
            leaving += p.depot_edge[r, entry_of[r]]
    return leaving - max_flow(net, leaving - MIN_VIOLATION / 2)


@subroutine
def _add_cut(out: Words, seen: Words, p: Point, net: Network, entry_of: Ints) -> None:
    sites = members(net.reached)
    others = np.ones(p.m, np.bool_)
    for r in range(p.m):
        if entry_of[r] < 0 or not net.reached[entry_of[r]]:
            entry_of[r] = -1
    if not is_new(seen, fingerprint(sites) * 31 + fingerprint(entry_of)):
        return
    place = begin(out)
    for r in range(p.m):
        if entry_of[r] >= 0:
            others[r] = False
            add_variable(out, EDGE, 2, r, entry_of[r])
    add_term(out, ACROSS, -1, sites, sites[:0])
    add_term(out, EDGE, 1, members(others), sites)
    finish(out, place, 0)

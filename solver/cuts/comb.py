"""Comb cuts: parity cuts whose teeth may be sets of customers.

A set tooth is A ∪ B, with customers A inside the handle H and B outside, and customers i and k. Let
a = y(i : A) − W(A), b = y(k : B) − W(B), and with δ over the edges x and u,

    s = x(δ(A ∪ B)) + x(A : B) − 2a − 2b + 1.

Then s ≥ 0, and s = 0 only if exactly one edge joins A and B: unless a = b = 1 a ring that visits the tooth
pays for its term, and if rings visit both halves and enter the tooth just once, an edge joins the halves. An
edge tooth has s = 1 − x_e. Rings cross δ(H) evenly, so for an odd number of teeth that share no edge of it,

    Σ s + x(the rest of δ(H)) ≥ 1.

Separation is a heuristic. Contract a random partition into tight sets, and find the violated parity cuts of
the smaller graph. A tooth's s is then 1 − x(A : B) plus the slacks of A and B.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION, fingerprint, is_new
from solver.cuts.parity import best_teeth, odd_cut_forest
from solver.cuts.tight_sets import Groups, tight_groups
from solver.graphs.gomory_hu import mark_subtree
from solver.jit import Flags, Floats, Ints, kernel, subroutine
from solver.model.builder import Cuts, new_cuts
from solver.model.inequality import (
    Words,
    members,
    new_words,
)
from solver.model.point import Point

_TRIES = 6
"""Each try is one more Gomory–Hu tree."""
_TIGHT = 0.015
"""The most slack in a group. The first-order method's points are never exactly tight."""
_MIN_COMB_VIOLATION = 0.08
"""Combs are dense, so they must be violated by more than other cuts to pay."""


@kernel
def separate(p: Point) -> Ints:
    """Violated comb cuts."""
    cuts, seen = new_cuts(p.m), new_words()
    np.random.seed(len(p.edge_head))
    for attempt in range(_TRIES):
        groups = tight_groups(p, (attempt + 1) / _TRIES, _TIGHT)
        start, head, reverse, value = _contract(p, groups.name)
        forest = odd_cut_forest(start, head, reverse, value, p.halt)
        inside = np.zeros(p.n, np.bool_)
        for top in range(p.n):
            if forest.cut[top] < 1 - MIN_VIOLATION and start[top] < start[top + 1] and not p.halt[0]:
                mark_subtree(forest, top, inside)
                teeth, violation = best_teeth(start, head, value, inside)
                for entry in teeth:
                    violation -= groups.slack[head[entry]] + groups.slack[head[reverse[entry]]]
                if violation > _MIN_COMB_VIOLATION:
                    _add_cut(cuts, seen, p, groups, inside, teeth, head, reverse)
    return cuts.written()


@subroutine
def _contract(p: Point, group: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """The support graph with each group as one node, as adjacency lists."""
    size = len(p.edge_head)
    start, head, reverse, value = (
        np.zeros(p.n + 1, np.int64),
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.zeros(size),
    )
    first_member, next_member = np.full(p.n, -1), np.full(p.n, -1)
    for site in range(p.n):
        first_member[group[site]], next_member[site] = site, first_member[group[site]]
    slot, merged_into = np.full(p.n, -1), np.full(size, -1)
    count = 0
    for node in range(p.n):
        site = first_member[node]
        while site >= 0:
            for entry in range(p.edge_start[site], p.edge_start[site + 1]):
                other = group[p.edge_head[entry]]
                if other != node:
                    if slot[other] < start[node]:
                        slot[other], head[count] = count, other
                        count += 1
                    value[slot[other]] += p.edge_value[entry]
                    merged_into[entry] = slot[other]
            site = next_member[site]
        start[node + 1] = count
    for entry in range(size):
        if merged_into[entry] >= 0:
            reverse[merged_into[entry]] = merged_into[p.edge_reverse[entry]]
    return start, head[:count], reverse[:count], value[:count]


@subroutine
def _add_cut(
    cuts: Cuts, seen: Words, p: Point, groups: Groups, inside: Flags, teeth: Ints, head: Ints, reverse: Ints
) -> None:
    group, flags = groups.name, np.empty(p.n, np.bool_)
    for site in range(p.n):
        flags[site] = inside[group[p.anchor[site]]]
    handle = members(flags)
    sizes = np.zeros(p.n, np.int64)
    for name in group:
        sizes[name] += 1
    has_set = False
    for entry in teeth:
        i, k = head[reverse[entry]], head[entry]
        has_set |= sizes[i] + sizes[k] > 2
        if sizes[i] + sizes[k] > 2 and min(i, k) < p.m:
            return  # a depot cannot be in a set tooth
    if not has_set or not is_new(seen, fingerprint(handle)):
        return
    cuts.crossing(-1, handle)
    for entry in teeth:
        i, k = head[reverse[entry]], head[entry]
        if sizes[i] + sizes[k] == 2:
            cuts.edge(2, i, k)
            continue
        tooth = _sites(p, group, i, k, flags)
        cuts.crossing(-1, tooth)
        cuts.lone_rings(-2, tooth)
        for half in (i, k):
            cuts.served(2, groups.witness[half], _sites(p, group, half, half, flags))
    cuts.at_most(len(teeth) - 1)


@subroutine
def _sites(p: Point, group: Ints, one: int, other: int, flags: Flags) -> Ints:
    """The customers of two groups, with the idle ones beside them."""
    for site in range(p.n):
        flags[site] = site >= p.m and (group[p.anchor[site]] == one or group[p.anchor[site]] == other)
    return members(flags)

"""Random changes that take a solution out of its local optimum."""

import numpy as np

from solver.heuristics.costs import SearchCosts
from solver.heuristics.descent import cheapest_place, try_add
from solver.heuristics.state import LOOSE, OFF, State, insert, label, link, remove, reverse
from solver.jit import Ints, hot, inlined

# Larger kicks leave deeper optima and take longer to repair.
_MOST_RUINED = 12
_LONGEST_BRIDGE = 30
_NEIGHBOURS = 8


@hot
def kick(costs: SearchCosts, s: State, scratch: Ints) -> None:
    """Make one change, of a random kind at a random place."""
    customer = costs.m + _below(len(s.succ) - costs.m)
    draw = np.random.random()
    if draw < 0.35:
        _ruin(costs, s, customer, scratch)
    elif draw < 0.9 and s.ring[customer] == OFF:
        _extend(costs, s, customer, scratch)
    elif draw < 0.55:
        _double_bridge(s, customer)
    elif draw < 0.9:
        _cross(costs, s, customer)
    else:
        _change_depot(costs, s, _below(costs.m), scratch)


@hot
def _below(limit: int) -> int:
    return int(np.random.random() * limit)


@hot
def _ruin(costs: SearchCosts, s: State, centre: int, scratch: Ints) -> None:
    """Take the ring customers nearest to a site off their rings, and rebuild."""
    left, count = 1 + _below(1 + _below(2 * _MOST_RUINED)), 0
    for rank in range(len(s.succ)):
        site = costs.near[centre, rank] + 0
        if site >= costs.m:
            scratch[count] = site
            count += 1
            if s.ring[site] != OFF:
                remove(costs, s, site)
                left -= 1
                if left == 0:
                    break
    _recreate(costs, s, scratch, count)


@hot
def _recreate(costs: SearchCosts, s: State, sites: Ints, count: int) -> None:
    """Offer a place on a ring to some of the first `count` sites, in random order."""
    for _ in range(min(count, 3 * _MOST_RUINED)):
        pick = _below(count)
        count -= 1
        site, sites[pick] = sites[pick], sites[count]
        if s.ring[site] == OFF:
            try_add(costs, s, site, 0.0)


@inlined
def _extend(costs: SearchCosts, s: State, customer: int, scratch: Ints) -> None:
    """Force a customer onto a ring, and let others join the detour."""
    insert(costs, s, customer, cheapest_place(costs, s, customer)[0])
    _recreate_around(costs, s, customer, scratch)


@hot
def _recreate_around(costs: SearchCosts, s: State, centre: int, scratch: Ints) -> None:
    count = min(len(s.succ), 2 + _below(3 * _NEIGHBOURS))
    for rank in range(count):
        scratch[rank] = costs.near[centre, rank]
    forced = scratch[_below(count)]
    if s.ring[forced] == OFF:
        insert(costs, s, forced, cheapest_place(costs, s, forced)[0])
    _recreate(costs, s, scratch, count)


@hot
def _double_bridge(s: State, a: int) -> None:
    """Swap the two segments that follow a."""
    b = s.succ[a]
    for _ in range(_below(_LONGEST_BRIDGE)):
        if s.succ[b] != a and s.succ[s.succ[b]] != a:
            b = s.succ[b]
    last = s.succ[b]
    if b == a or last == a:
        return
    for _ in range(_below(_LONGEST_BRIDGE)):
        if s.succ[last] != a:
            last = s.succ[last]
    after_a, after_b, after_last = s.succ[a], s.succ[b], s.succ[last]
    link(s, a, after_b)
    link(s, last, after_a)
    link(s, b, after_last)


@hot
def _cross(costs: SearchCosts, s: State, a: int) -> None:
    """Join a to a nearby site: this merges two rings, or cuts a piece off one and attaches it elsewhere."""
    b, skip = a, 1 + _below(_NEIGHBOURS)
    for rank in range(len(s.succ)):
        site = costs.near[a, rank] + 0
        if s.ring[site] != OFF and site != a and site != s.succ[a] and skip > 0:
            b, skip = site, skip - 1
        if skip == 0:
            break
    if b == a:
        return
    ring, other_ring = s.ring[a], s.ring[b]
    if ring != other_ring and np.random.random() < 0.5:
        reverse(s, b, s.pred[b])
    after_a, before_b = s.succ[a], s.pred[b]
    link(s, a, b)
    link(s, before_b, after_a)
    if ring != other_ring:
        _unlink_depot(s, other_ring)
        label(s, ring, ring)
        return
    label(s, a, LOOSE)
    label(s, after_a, LOOSE)
    label(s, ring, ring)
    attach(costs, s, a if s.ring[a] == LOOSE else after_a, a, b)


@hot
def _unlink_depot(s: State, depot: int) -> None:
    link(s, s.pred[depot], s.succ[depot])
    link(s, depot, depot)


@inlined
def _change_depot(costs: SearchCosts, s: State, depot: int, scratch: Ints) -> None:
    """Give an idle depot a small ring. Take a busy one's ring away, or attach it elsewhere."""
    first = s.succ[depot]
    if first == depot:
        for _ in range(1 + _below(4)):
            site = costs.near[depot, _below(1 + _below(len(s.succ)))] + 0
            if site >= costs.m:
                if s.ring[site] != OFF:
                    remove(costs, s, site)
                insert(costs, s, site, depot)
        _recreate_around(costs, s, s.succ[depot], scratch)
    elif np.random.random() < 0.2:
        for _ in range(3 * _MOST_RUINED):
            if s.succ[depot] != depot:
                remove(costs, s, s.succ[depot])
    else:
        _unlink_depot(s, depot)
        label(s, first, LOOSE)
        attach(costs, s, first, depot, depot)


@hot
def attach(costs: SearchCosts, s: State, start: int, shun: int, shun_too: int) -> None:
    """Splice the loose cycle through `start` into a ring or an idle depot, as cheaply as a near site allows.

    Edges at the two shunned sites are cut only if nothing else is on offer, so that a kick is not undone.
    """
    c = costs.routing
    best, choice = 1e300, (start, start, start, start)
    a = start
    while True:
        tried = 0
        for rank in range(len(s.succ)):
            b = costs.near[a, rank] + 0
            if s.ring[b] < 0:
                continue
            for next_a in (s.succ[a], s.pred[a]):
                for next_b in (s.succ[b], s.pred[b]):
                    extra = c[a, b] + c[next_a, next_b] - c[a, next_a] - c[b, next_b]
                    if b == shun or b == shun_too or a == shun or a == shun_too:
                        extra = 1e299
                    if extra < best:
                        best, choice = extra, (a, next_a, b, next_b)
            tried += 1
            if tried == 3 or (rank > 5 * _NEIGHBOURS and best < 1e299):
                break
        a = s.succ[a]
        if a == start:
            break
    a, next_a, b, next_b = choice
    if s.succ[b] != next_b:
        a, next_a, b, next_b = next_a, a, next_b, b
    if s.pred[a] != next_a:
        reverse(s, a, s.pred[a])
    label(s, a, s.ring[b])
    link(s, b, a)
    link(s, next_a, next_b)

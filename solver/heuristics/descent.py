"""Local search: 2-opt, Or-opt within and between rings, and adding, dropping and swapping customers."""

import numpy as np

from solver.heuristics.costs import SearchCosts
from solver.heuristics.state import OFF, State, insert, link, remove, reverse
from solver.jit import hot

# Wider neighbourhoods find more in one descent and leave time for fewer descents.
_RING_NEIGHBOURS = 5
_ASSIGNED_NEIGHBOURS = 4
_LONGEST_SEGMENT = 3
_MAX_LOOKS_PER_SITE = 200
"""Ends a descent that rounding errors would keep going."""


@hot
def descend(costs: SearchCosts, s: State, tolerance: float) -> None:
    """Make moves that gain more than `tolerance` until no pending site has one."""
    looks = _MAX_LOOKS_PER_SITE * len(s.succ)
    while s.pending[-1] > 0:
        s.pending[-1] -= 1
        site = s.pending[s.pending[-1]]
        s.is_pending[site] = False
        looks -= 1
        if looks < 0:
            continue
        if s.ring[site] == OFF:
            try_add(costs, s, site, tolerance)
        elif not (_two_opt(costs, s, site, tolerance) or _or_opt(costs, s, site, tolerance)):
            _change_members(costs, s, site, tolerance)


@hot
def _clients(costs: SearchCosts, server: int) -> range:
    return range(np.uint64(costs.client_start[server]), np.uint64(costs.client_start[server + 1]))


@hot
def cheapest_place(costs: SearchCosts, s: State, customer: int) -> tuple[int, float]:
    """The site after which a customer is cheapest to insert, among nearby ones, and the detour."""
    c = costs.routing
    best, detour, tried = OFF, 1e300, 0
    for rank in range(len(s.succ)):
        site = costs.near[customer, rank]
        if s.ring[site] == OFF:
            continue
        for a in (s.pred[site], s.pred[s.succ[site]]):
            extra = c[customer, a] + c[customer, s.succ[a]] - c[a, s.succ[a]]
            if costs.lone_penalty > 0 and s.succ[a] == s.pred[a]:
                extra += costs.lone_penalty if s.succ[a] == a else -costs.lone_penalty
            if extra < detour:
                best, detour = a, extra
        tried += 1
        if tried == _RING_NEIGHBOURS:
            break
    return best, detour


@hot
def try_add(costs: SearchCosts, s: State, customer: int, tolerance: float) -> bool:
    """Put an assigned customer on a ring if that gains more than `tolerance`."""
    saving = 0.0
    for entry in _clients(costs, customer):
        saving += max(s.first[costs.client[entry]] - costs.client_cost[entry], 0.0)
    after, detour = cheapest_place(costs, s, customer)
    if saving - detour <= tolerance:
        return False
    insert(costs, s, customer, after)
    return True


@hot
def _change_members(costs: SearchCosts, s: State, site: int, tolerance: float) -> None:
    c, n = costs.routing, len(s.succ)
    before, after = s.pred[site], s.succ[site]
    edges = c[site, before] + c[site, after]
    dropping = 0.0
    for entry in _clients(costs, site):
        other = costs.client[entry]
        dropping += (s.second[other] - s.first[other]) * (s.server[other] == site)
    gain = edges - c[before, after] - dropping
    if costs.lone_penalty > 0:
        gain += costs.lone_penalty if before == after else -costs.lone_penalty * (s.succ[after] == before)
    if site >= costs.m and gain > tolerance:
        remove(costs, s, site)
        return
    tried = 0
    for rank in range(min(n, 2 * _ASSIGNED_NEIGHBOURS + 1)):
        customer = costs.near[site, rank] + 0
        if s.ring[customer] != OFF:
            continue
        if try_add(costs, s, customer, tolerance):
            return
        if site >= costs.m:
            loss = dropping + c[customer, before] + c[customer, after] - edges
            for entry in _clients(costs, customer):
                other = costs.client[entry]
                paid = s.second[other] if s.server[other] == site else s.first[other]
                loss -= max(paid - costs.client_cost[entry], 0.0)
            if loss < -tolerance:
                insert(costs, s, customer, site)
                remove(costs, s, site)
                return
        tried += 1
        if tried == _ASSIGNED_NEIGHBOURS:
            return


@hot
def _two_opt(costs: SearchCosts, s: State, a: int, tolerance: float) -> bool:
    c = costs.routing
    for forward in (True, False):
        step = s.succ if forward else s.pred
        for rank in range(len(s.succ)):
            b = costs.near[a, rank] + 0
            gain = c[a, step[a]] - c[a, b]
            if gain <= 0:
                break
            if b != a and s.ring[b] == s.ring[a] and gain + c[b, step[b]] - c[step[a], step[b]] > tolerance:
                _exchange(s, a if forward else s.pred[a], b if forward else s.pred[b])
                return True
    return False


@hot
def _exchange(s: State, a: int, b: int) -> None:
    """Replace the edges after a and after b by (a, b) and its partner, turning the shorter side round."""
    from_a, from_b = a, b
    while from_a != b and from_b != a:
        from_a, from_b = s.succ[from_a], s.succ[from_b]
    if from_a != b:
        a, b = b, a
    next_a, next_b = s.succ[a], s.succ[b]
    reverse(s, next_a, b)
    link(s, a, b)
    link(s, next_a, next_b)


@hot
def _or_opt(costs: SearchCosts, s: State, a: int, tolerance: float) -> bool:
    """Move a short segment that ends at `a` next to a site near `a`. A depot moves only in its own ring."""
    c = costs.routing
    for forward in (True, False):
        step = s.succ if forward else s.pred
        before = s.pred[a] if forward else s.succ[a]
        middle = last = a
        has_depot = False
        for length in range(_LONGEST_SEGMENT):
            if length > 0:
                middle, last = last, step[last]
            if last == before:
                break
            has_depot |= last < costs.m
            freed = c[a, before] + c[last, step[last]] - c[before, step[last]]
            for rank in range(len(s.succ) if forward or length > 0 else 0):
                b = costs.near[a, rank] + 0
                if c[a, b] >= max(freed, c[a, before]):
                    break
                if s.ring[b] == OFF or b == a or b == middle or b == last:
                    continue
                if has_depot and s.ring[b] != s.ring[a]:
                    continue
                if costs.lone_penalty > 0 and s.ring[b] != s.ring[a]:
                    leaves_one = step[last] != before and step[step[last]] == before
                    if leaves_one or (s.succ[b] == b and length == 0):
                        continue
                for beyond in (s.succ[b], s.pred[b]):
                    gain = freed + c[b, beyond] - c[a, b] - c[last, beyond]
                    if gain > tolerance and beyond != a and beyond != last:
                        _move_segment(s, a, last, forward, b, beyond)
                        return True
    return False


@hot
def _move_segment(s: State, a: int, last: int, forward: bool, b: int, beyond: int) -> None:
    """Put the segment between b and beyond, with `a` next to b."""
    head, tail = (a, last) if forward else (last, a)
    b_leads = s.succ[b] == beyond
    left, right = (b, beyond) if b_leads else (beyond, b)
    link(s, s.pred[head], s.succ[tail])
    if b_leads != forward:
        reverse(s, head, tail)
        head, tail = tail, head
    link(s, left, head)
    link(s, tail, right)
    site = head
    while site != right:
        s.ring[site], site = s.ring[left], s.succ[site]

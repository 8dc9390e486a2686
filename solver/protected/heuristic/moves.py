"""Simulated annealing, whose moves replace a stretch of a ring by a way through free junctions."""

import heapq

import numpy as np

from solver.jit import Flags, Floats, kernel, subroutine
from solver.protected.heuristic.state import NONE, State, Terrain, copy_choice, evaluate, walk

_NEW = -2
"""In place of a slot, for the edges of a detour that is being laid."""
_FLIP, _SHORT_CUT, _ONE_MORE = 0.15, 0.35, 0.55
"""The shares of the moves that change a site's wish and that cut a ring short, and of those with a sequel."""
_NEARBY = 12
"""A sequel is at one of about so many sites around the first."""


@kernel
def anneal(
    t: Terrain, now: State, trial: State, best: State, weights: Floats, heats: Floats, seed: int, halt: Flags
) -> float:
    """Take a step at each temperature, with ways that are short by these weights.

    `best` gets the cheapest plan that breaks nothing. Its cost is returned, or infinity.
    """
    np.random.seed(seed)
    cost, excess = evaluate(t, now)
    least, m, n = np.inf, t.limits.m, len(t.feet)
    for heat in heats:
        if excess == 0 and cost < least:
            least = cost
            copy_choice(now, best)
        if halt[0] or len(t.roots) == 0:
            break
        copy_choice(now, trial)
        first = site = np.random.randint(m, n)
        is_sound = _move(t, trial, weights, site)
        while is_sound and np.random.random() < _ONE_MORE:
            site = t.near[first, int(np.random.exponential(_NEARBY)) % n] + 0
            is_sound = site < m or _move(t, trial, weights, site)
        if is_sound:
            trial_cost, trial_excess = evaluate(t, trial)
            is_cheap = trial_cost <= cost - heat * np.log(1 - np.random.random())
            if trial_excess < excess or (trial_excess == excess and is_cheap):
                cost, excess = trial_cost, trial_excess
                copy_choice(trial, now)
    return least


@subroutine
def _move(t: Terrain, s: State, weights: Floats, site: int) -> bool:
    """Near this site. Return whether the rings are cycles again."""
    junction, draw = t.feet[site], np.random.random()
    if junction == NONE:
        return True
    slot = _slot_at(t, s, junction)
    if draw < _FLIP or (slot != NONE and not s.is_wanted[site]):
        s.is_wanted[site] = t.must_visit[site] or not s.is_wanted[site]
        return True
    if slot != NONE:
        return draw > _FLIP + _SHORT_CUT or _reroute(t, s, weights, slot, junction)
    s.is_wanted[site], slot = True, np.random.randint(len(t.roots))
    if junction == t.roots[slot]:
        junction = t.graph.head[np.random.randint(t.graph.start[junction], t.graph.start[junction + 1])]
    return _slot_at(t, s, junction) == NONE and _detour(t, s, weights, slot, junction)


@subroutine
def _reroute(t: Terrain, s: State, weights: Floats, slot: int, junction: int) -> bool:
    """Replace a stretch around the junction. If that is all of the ring, the ring goes."""
    count, place = walk(t, s, slot), 0
    while s.junctions[place] != junction:
        place += 1
    reach = 2 + count * np.random.random() ** 4
    first = max(0, place - 1 - int(reach * np.random.random()))
    last = min(count, place + 1 + int(reach * np.random.random()))
    for edge in s.walked[first:last]:
        s.slot_of[edge] = NONE
    if last - first == count:
        return True
    end = _lay_way(t, s, weights, s.junctions[first], s.junctions[last], NONE, NONE)
    _adopt(s, slot)
    return end != NONE


@subroutine
def _detour(t: Terrain, s: State, weights: Floats, slot: int, junction: int) -> bool:
    """Lay two ways from a free junction to the ring, and drop the stretch between their ends."""
    count, root = walk(t, s, slot), t.roots[slot]
    other = _slot_at(t, s, root)
    if count == 0 and other != NONE and t.roots[other] != root:
        return False
    goal, ring = (root, NONE) if count == 0 else (NONE, slot)
    one = _lay_way(t, s, weights, junction, goal, ring, NONE)
    two = NONE if one == NONE else _lay_way(t, s, weights, junction, goal, ring, one if count else NONE)
    if two == NONE:
        return False
    first, last = count, 0
    for place in range(count):
        if s.junctions[place] == one or s.junctions[place] == two:
            first, last = min(first, place), place
    if first == 0 and 2 * last > count:  # from the root, either stretch would do
        first, last = last, count
    for edge in s.walked[first:last]:
        s.slot_of[edge] = NONE
    _adopt(s, slot)
    return True


@subroutine
def _lay_way(t: Terrain, s: State, weights: Floats, start: int, goal: int, ring: int, barred: int) -> int:
    """Mark a short way over free junctions, to the goal or to a ring's junction that is not barred.

    Return its end, if there is one. The weights are blurred, so that the same call can give other ways.
    """
    graph, blur = t.graph, 3 * np.random.random() ** 2
    came_by = np.full(len(t.first_site), _NEW)
    waiting = [(0.0, start + 0, NONE + 0 * start)]
    while waiting:
        distance, junction, entry = heapq.heappop(waiting)
        if came_by[junction] != _NEW:
            continue
        came_by[junction] = entry
        if junction != start and (junction == goal or (junction != barred and _is_on(t, s, junction, ring))):
            end = junction
            while junction != start:
                s.slot_of[graph.number[came_by[junction]]] = _NEW
                junction = graph.head[graph.reverse[came_by[junction]]]
            return end
        if junction == start or _slot_at(t, s, junction) == NONE:
            for entry in range(graph.start[junction], graph.start[junction + 1]):
                if s.slot_of[graph.number[entry]] == NONE and came_by[graph.head[entry]] == _NEW:
                    step = weights[graph.number[entry]] * (1 + blur * np.random.random())
                    heapq.heappush(waiting, (distance + step, graph.head[entry], entry))
    return NONE


@subroutine
def _slot_at(t: Terrain, s: State, junction: int) -> int:
    """That of some edge at the junction which is in use."""
    for entry in range(t.graph.start[junction], t.graph.start[junction + 1]):
        if s.slot_of[t.graph.number[entry]] != NONE:
            return s.slot_of[t.graph.number[entry]]
    return NONE


@subroutine
def _is_on(t: Terrain, s: State, junction: int, slot: int) -> bool:
    for entry in range(t.graph.start[junction], t.graph.start[junction + 1]):
        if slot != NONE and s.slot_of[t.graph.number[entry]] == slot:
            return True
    return False


@subroutine
def _adopt(s: State, slot: int) -> None:
    for edge in range(len(s.slot_of)):
        if s.slot_of[edge] == _NEW:
            s.slot_of[edge] = slot

"""A plan as the local search holds it, and what it costs.

The search chooses only each ring's edges, and the sites that a ring should visit if it passes them. The
spokes follow from that: each customer takes its cheapest server that has room.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import Flags, Floats, Ints, Ranking, hot, kernel
from solver.limited.model.limits import Limits
from solver.protected.flows import Adjacency

NONE = -1
FORBIDDEN, REQUIRED = 1, 2


class Terrain(NamedTuple):
    """What the search reads."""

    graph: Adjacency
    edge_costs: Floats
    edge_lengths: Floats
    roots: Ints
    """For each slot, as is the next."""
    depots: Ints
    feet: Ints
    first_site: Ints
    """For each junction, the first site there that a ring may visit. `next_site` leads to the others."""
    next_site: Ints
    visit_costs: Floats
    drops: Floats
    must_visit: Flags
    spoke_costs: Floats
    servers: Ranking
    near: Ranking
    links: NDArray[np.int8]
    """FORBIDDEN or REQUIRED for two sites as neighbours on a ring."""
    required_edges: int
    limits: Limits


class State(NamedTuple):
    """The first two are the search's choice."""

    slot_of: Ints
    """For each edge."""
    is_wanted: Flags
    ring_of: Ints
    """For each site, the slot that visits it."""
    server: Ints
    spokes: Ints
    load: Floats
    """For each slot, and then for each depot."""
    junctions: Ints
    """Room for `walk`, as is the next."""
    walked: Ints


def empty_state(t: Terrain) -> State:
    """Without any ring."""
    n, junctions = len(t.feet), len(t.first_site)
    sized: list[Any] = [np.full(size, NONE) for size in (n, n, n, junctions + 1, junctions + 1)]
    load = np.zeros(len(t.roots) + t.limits.m)
    return State(
        np.full(len(t.edge_costs), NONE), t.must_visit.copy(), sized[0], sized[1], sized[2], load, *sized[3:]
    )


@hot
def copy_choice(source: State, target: State) -> None:
    """Make the target choose what the source does."""
    for edge in range(len(source.slot_of)):
        target.slot_of[edge] = source.slot_of[edge]
    for site in range(len(source.is_wanted)):
        target.is_wanted[site] = source.is_wanted[site]


@hot
def walk(t: Terrain, s: State, slot: int) -> int:
    """List a ring's junctions and edges, from its root round to it again, and return the number of edges."""
    graph, count, last = t.graph, 0, NONE
    s.junctions[0] = junction = t.roots[slot]
    while count == 0 or junction != t.roots[slot]:
        onward = NONE
        for entry in range(graph.start[junction], graph.start[junction + 1]):
            if onward == NONE and s.slot_of[graph.number[entry]] == slot and graph.number[entry] != last:
                onward = entry
        if onward == NONE:
            return 0
        junction, last = graph.head[onward], graph.number[onward]
        s.walked[count], s.junctions[count + 1] = last, junction
        count += 1
    return count


@kernel
def evaluate(t: Terrain, s: State) -> tuple[float, float]:
    """Choose the visits and the spokes. Return the cost, and by how much rules and limits are broken."""
    limits, slots = t.limits, len(t.roots)
    for site in range(len(s.server)):
        s.ring_of[site], s.server[site], s.spokes[site] = NONE, NONE, 0
    for place in range(len(s.load)):
        s.load[place] = 0.0
    cost, excess = 0.0, float(t.required_edges)
    for slot in range(slots):
        ring_cost, ring_excess = _visit(t, s, slot)
        cost, excess = cost + ring_cost, excess + ring_excess
    for depot in range(limits.m):
        rings = 0
        for slot in range(slots):
            rings += t.depots[slot] == depot and walk(t, s, slot) > 0
        excess += max(0, limits.min_rings[depot] - rings)
    for site in range(limits.m, len(s.server)):
        if s.ring_of[site] == NONE and site < limits.candidates:
            s.server[site] = _server_with_room(t, s, site)
            cost += t.spoke_costs[site, s.server[site]] if s.server[site] != NONE else 0.0
        excess += s.server[site] == NONE and (site < limits.candidates or t.must_visit[site])
    for slot in range(slots if limits.candidates < len(s.server) else 0):
        served = 0
        for site in range(limits.m, len(s.server)):
            served += (s.ring_of[site] == slot) * (s.spokes[site] + (site < limits.candidates))
        excess += served == 0 and walk(t, s, slot) > 0
    return cost, excess


@hot
def _visit(t: Terrain, s: State, slot: int) -> tuple[float, float]:
    """A ring takes the wanted sites that it passes, while it has room."""
    limits, depot, count = t.limits, t.depots[slot], walk(t, s, slot)
    if count == 0:
        return 0.0, 0.0
    cost, length, excess, sites, last = t.visit_costs[depot], 2 * t.drops[depot], 0.0, 0, depot
    for place in range(count):
        cost, length = cost + t.edge_costs[s.walked[place]], length + t.edge_lengths[s.walked[place]]
        site = t.first_site[s.junctions[place]]
        while site != NONE:
            is_free = s.is_wanted[site] and s.ring_of[site] == NONE
            if is_free and sites < limits.max_sites and _take_load(t, s, slot, depot, site):
                cost, length = cost + t.visit_costs[site], length + 2 * t.drops[site]
                excess += (t.links[last, site] == FORBIDDEN) - 1.0 * (t.links[last, site] == REQUIRED)
                s.ring_of[site], s.server[site], sites, last = slot, site, sites + 1, site
            site = t.next_site[site]
    excess += (t.links[last, depot] == FORBIDDEN) - 1.0 * (t.links[last, depot] == REQUIRED and sites > 1)
    if length > limits.max_length:
        excess += 1 + (length - limits.max_length) / length * len(s.server)
    return cost, excess + max(0, limits.min_sites - sites)


@hot
def _server_with_room(t: Terrain, s: State, customer: int) -> int:
    for server in t.servers[customer]:
        if t.spoke_costs[customer, server] == np.inf:
            break
        slot = s.ring_of[server]
        if (server < t.limits.m or slot != NONE) and s.spokes[server] < t.limits.ports[server]:
            depot = server + 0 if slot == NONE else t.depots[slot]
            if _take_load(t, s, slot, depot, customer):
                s.spokes[server] += 1
                return server + 0
    return NONE


@hot
def _take_load(t: Terrain, s: State, slot: int, depot: int, site: int) -> bool:
    """Add a site's demand to a depot and to any ring of it, if both have room."""
    demand, place = t.limits.demand[site], len(t.roots) + depot
    if s.load[place] + demand > t.limits.depot_capacity[depot]:
        return False
    if slot != NONE:
        if s.load[slot] + demand > t.limits.ring_capacity[depot]:
            return False
        s.load[slot] += demand
    s.load[place] += demand
    return True

"""The streets that a solution's links follow. It takes no library, so any stored plan can be drawn."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Sequence
from itertools import pairwise

from instances.problem.solution import Route
from instances.problem.streets import Streets

Way = list[int]
"""Vertices, from one site's foot to another's. It has one if they share their foot."""


def cheapest_ways(
    streets: Streets,
    start: int,
    ends: Collection[int],
    closed: Container[int] = (),
    most: float = math.inf,
) -> dict[int, Way]:
    """To each of these vertices that it can reach for at most so much, passing none that is closed."""
    costs, neighbours = streets.search_costs, streets.neighbours
    before: dict[int, int] = {}
    missing, waiting = set(ends), [(0.0, start, start)]
    while waiting and missing:
        cost, vertex, last = heapq.heappop(waiting)
        if vertex in before or cost > most:
            continue
        before[vertex] = last
        missing.discard(vertex)
        if vertex == start or vertex not in closed:
            for other, segment in neighbours[vertex].items():
                if other not in before:
                    heapq.heappush(waiting, (cost + costs[segment], other, vertex))
    ways = {end: [end] for end in ends if end in before}
    for way in ways.values():
        while way[-1] != start:
            way.append(before[way[-1]])
        way.reverse()
    return ways


def ways_between(streets: Streets, pairs: Iterable[tuple[int, int]]) -> dict[tuple[int, int], Way]:
    """The cheapest for each pair of sites that has one. Both directions follow the same streets."""
    feet, partners = streets.feet.tolist(), defaultdict[int, set[int]](set)
    for pair in pairs:
        partners[min(pair)].add(max(pair))  # depots come first, so one search serves all their spokes
    ways = {}
    for site, others in partners.items():
        found = cheapest_ways(streets, feet[site], {feet[other] for other in others})
        for other in others:
            if way := found.get(feet[other]):
                ways[site, other], ways[other, site] = way, way[::-1]
    return ways


def vertices_of(streets: Streets, route: Route) -> Way | None:
    """None unless each of its points is a vertex, and next to the one before."""
    vertices = [streets.vertex_at.get(point, -1) for point in route]
    is_way = -1 not in vertices and all(b in streets.neighbours[a] for a, b in pairwise(vertices))
    return vertices if is_way else None


def route_along(streets: Streets, vertices: Way) -> Route:
    """The reverse of `vertices_of`."""
    return tuple((x, y) for x, y in streets.points[vertices].tolist())


def legs_of(streets: Streets, ring: Sequence[int], route: Way) -> list[Way]:
    """The route from each site to the next, and then to its end. It stops before a site that it misses."""
    places = [0]
    for foot in streets.feet[list(ring[1:])].tolist():
        if foot not in route[places[-1] :]:
            break
        places.append(route.index(foot, places[-1]))
    else:
        places.append(len(route) - 1)
    return [route[first : last + 1] for first, last in pairwise(places)]

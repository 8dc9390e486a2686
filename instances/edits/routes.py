"""Routes for the rings of an edited plan: its old streets where they still fit, and new ones elsewhere."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from instances.problem.model import Instance
from instances.problem.solution import Route, Solution
from instances.problem.streets import Streets
from instances.problem.ways import Way, cheapest_ways, route_along, vertices_of

Pieces = Mapping[str, Sequence[Route]]
"""For a site, the streets of the ring edges that used to leave it."""


def pieces_in(text: str) -> list[Route]:
    """The lines of a cell of well-known text. One that is damaged is left out, and so is routed anew."""
    pieces = []
    for line in re.findall(r"\(([^()]*)\)", text):
        with suppress(ValueError):
            pieces.append(tuple((float(x), float(y)) for x, y in map(str.split, line.split(","))))
    return pieces


def pieces_of(instance: Instance, solution: Solution) -> Pieces:
    """Its routes, cut at the feet of those of its sites that the instance has."""
    if (streets := instance.streets) is None:
        return {}
    pieces = defaultdict[str, list[Route]](list)
    foot = dict(zip(instance.ids, route_along(streets, streets.feet.tolist()), strict=True))
    for ring, route in solution.routed_rings():
        stops = sorted(
            ((route.index(foot[site]), k, site) for k, site in enumerate(ring) if foot.get(site) in route)
        )
        for (first, _, site), (last, *_) in pairwise([*stops, (len(route) - 1, 0, "")]):
            pieces[site].append(route[first : last + 1])
    return pieces


def routed(instance: Instance, solution: Solution, pieces: Pieces) -> tuple[Solution, int]:
    """With routes, and the number of ring edges that got new streets.

    Each of those takes the cheapest way that is still free. If there is none it takes the cheapest of all,
    and the checker then names the junction that is passed twice.
    """
    assert instance.streets
    streets = instance.streets
    foot = dict(zip(instance.ids, streets.feet.tolist(), strict=True))
    unused = {
        site: [way for way in (vertices_of(streets, piece) for piece in own) if way]
        for site, own in pieces.items()
    }
    rings = [
        list(pairwise((*ring, ring[0]))) if ring and set(ring) <= foot.keys() else []
        for ring in solution.rings
    ]
    legs = [[_old_leg(unused, a, b, foot[a], foot[b]) for a, b in edges] for edges in rings]
    taken = {foot[a] for edges in rings for a, _ in edges} | {
        v for own in legs for leg in own for v in leg or ()
    }
    routes, new = [], 0
    for edges, own in zip(rings, legs, strict=True):
        route = [foot[edges[0][0]]] if edges else []
        for (a, b), leg in zip(edges, own, strict=True):
            if leg is None:
                leg, new = _new_leg(streets, foot[a], foot[b], taken, route), new + 1
                taken.update(leg)
            route += leg[1:]
        routes.append(route_along(streets, route))
    return replace(solution, routes=tuple(routes)), new


def _old_leg(unused: dict[str, list[Way]], a: str, b: str, start: int, end: int) -> Way | None:
    """A ring may have been turned round, and then the edge left its other site."""
    for site, ends in ((a, (start, end)), (b, (end, start)))[: 1 + (start != end)]:
        for way in unused.get(site, ()):
            if (way[0], way[-1]) == ends:
                unused[site].remove(way)
                return way if site == a else way[::-1]
    return [start] if start == end else None


def _new_leg(streets: Streets, start: int, end: int, taken: set[int], route: Way) -> Way:
    if route == [end, start]:  # the way back must not be the one street that led here
        others = (vertex for vertex in streets.neighbours[start] if vertex not in taken)
        ways = (cheapest_ways(streets, other, [end], taken).get(end) for other in others)
        if onward := [[start, *way] for way in ways if way]:
            return min(
                onward, key=lambda way: streets.length_of(streets.segments_along(way), (), priced=True)
            )
    free = cheapest_ways(streets, start, [end], taken) or cheapest_ways(streets, start, [end])
    return free.get(end, [start, end])

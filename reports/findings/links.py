"""Each link of a solution: where it runs, how long it is and what it costs."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from instances import Instance, Solution
from instances.internal import Array, Streets, legs_of, vertices_of, ways_between

Points = list[list[float]]


@dataclass(frozen=True)
class Link:
    """A ring's edge, from a site to the next, or a spoke from its customer to its server."""

    start: str
    end: str
    kind: str
    ring: int | None
    """The number of its ring, or of the ring that its server is on. A spoke to a depot has none."""
    length: float | None
    """On the ground. None if it is not known, as is the next."""
    priced_length: float | None
    """With each street's price factor."""
    cost: float
    points: Points
    """From site to site, if the sites have positions."""
    way: Sequence[int] = ()
    """The vertices of the streets between its two drops."""


@dataclass(frozen=True)
class Trenches:
    """What a plan along streets has to dig, or to lay in ducts."""

    total: float
    """Every street and drop that a link uses, once."""
    new: float
    """The part of that which has the full price."""
    shared: tuple[float, ...]
    """For each ring, the streets that it runs along more than once. Its drops do not count."""


def links_of(instance: Instance, solution: Solution, lengths: Sequence[Array] | None = None) -> list[Link]:
    """The rings' edges in order, and then the spokes. Without streets, `lengths` has those of both kinds."""
    ids, streets = instance.ids, instance.streets
    index = {site: k for k, site in enumerate(ids)}
    ring_of = {site: number for number, ring in enumerate(solution.rings, 1) for site in ring[1:]}
    wanted: list[tuple[int, int, str, int | None]] = [
        (index[a], index[b], "ring", number)
        for number, ring in enumerate(solution.rings, 1)
        for a, b in pairwise((*ring, ring[0]))
    ]
    wanted += [(index[a], index[b], "spoke", ring_of.get(b)) for a, b in solution.assignments.items()]
    legs = list(_legs(instance, streets, solution, index)) if streets else []
    legs += [None] * (len(wanted) - len(legs))
    open_pairs = (link[:2] for link, leg in zip(wanted, legs, strict=True) if leg is None)
    ways = ways_between(streets, open_pairs) if streets else {}
    links = []
    for (a, b, kind, number), leg in zip(wanted, legs, strict=True):
        cost = (instance.routing_cost if kind == "ring" else instance.assignment_cost).item(a, b)
        length = priced = lengths[kind == "spoke"].item(a, b) if lengths else None
        points = [] if instance.coordinates is None else instance.coordinates[[a, b]].tolist()
        way = leg or ways.get((a, b), [])
        if streets and way:
            along = streets.segments_along(way)
            length, priced = streets.length_of(along, (a, b)), streets.length_of(along, (a, b), priced=True)
            cost = streets.ring_price * priced if leg else cost
            points = without_repeats([*points[:1], *streets.points[way].tolist(), *points[1:]])
        links.append(Link(ids[a], ids[b], kind, number, length, priced, cost, points, way))
    return links


def _legs(
    instance: Instance, streets: Streets, solution: Solution, index: dict[str, int]
) -> Iterator[list[int] | None]:
    """Of protected rings. One whose route does not fit it has None for each edge."""
    for ring, route in solution.routed_rings() if instance.is_protected else ():
        vertices = vertices_of(streets, route)
        legs = legs_of(streets, [index[site] for site in ring], vertices) if vertices else []
        yield from legs if len(legs) == len(ring) else [None] * len(ring)


def ring_edges(links: Sequence[Link]) -> list[list[Link]]:
    """Those of each ring."""
    edges = (link for link in links if link.kind == "ring")
    return [list(own) for _, own in groupby(edges, lambda link: link.ring)]


def ring_points(edges: Sequence[Link]) -> Points:
    """From a ring's depot back to it."""
    return [*edges[0].points[:1], *(point for edge in edges for point in edge.points[1:])]


def without_repeats(points: Points) -> Points:
    """A line keeps two points, even if they are the same."""
    distinct = [point for point, _ in groupby(points)]
    return distinct if distinct[1:] else points[:2]


def total_length(links: Sequence[Link], *, priced: bool = False) -> float:
    """Their lengths must be known."""
    return math.fsum((link.priced_length if priced else link.length) or 0.0 for link in links)


def trenches_of(instance: Instance, links: Sequence[Link]) -> Trenches | None:
    """None without streets."""
    if (streets := instance.streets) is None:
        return None
    used = {segment for link in links for segment in streets.segments_along(link.way)}
    linked = {site for link in links for site in (link.start, link.end)}
    drops = [k for k, site in enumerate(instance.ids) if site in linked]
    passes = (
        Counter(s for edge in edges for s in streets.segments_along(edge.way)) for edges in ring_edges(links)
    )
    return Trenches(
        streets.length_of(used, drops),
        streets.length_of((segment for segment in used if streets.factors[segment] >= 1), drops),
        tuple(streets.length_of((s for s, times in own.items() if times > 1), ()) for own in passes),
    )

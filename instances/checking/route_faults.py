"""What is wrong with the routes of protected rings, and how long they are."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from instances.checking.fault import Fault
from instances.problem.model import Instance
from instances.problem.solution import Route, Solution
from instances.problem.streets import Streets
from instances.problem.ways import Way, legs_of, vertices_of


def route_lengths(instance: Instance, streets: Streets, solution: Solution, *, priced: bool) -> list[float]:
    """Of each ring, with its drops down and back. A route that is not along streets counts for nothing."""
    index = {site: k for k, site in enumerate(instance.ids)}
    return [
        streets.length_of(
            streets.segments_along(vertices_of(streets, route) or ()),
            2 * [index[site] for site in ring if site in index],
            priced=priced,
        )
        for ring, route in solution.routed_rings()
    ]


def route_faults(instance: Instance, streets: Streets, solution: Solution) -> Iterator[Fault]:
    """Each must be a cycle past its ring's sites, in their order, and meet no other but at its depot."""
    index = {site: k for k, site in enumerate(instance.ids)}
    if len(solution.routes) > len(solution.rings):
        yield Fault(f"there are {len(solution.routes)} routes for {len(solution.rings)} ring(s)")
    passing, starts = defaultdict[int, list[int]](list), {}
    for number, (ring, route) in enumerate(solution.routed_rings(), 1):
        if not ring or not all(site in index for site in ring):
            continue  # that is a fault of its own
        if not (vertices := vertices_of(streets, route)):
            yield Fault(_off_the_streets(streets, number, route), ring=number)
            continue
        yield from _cycle_faults(streets, number, ring, [index[site] for site in ring], vertices)
        starts[number] = streets.feet[index[ring[0]]]
        for vertex in dict.fromkeys(vertices):
            passing[vertex].append(number)
    shared = defaultdict(list)
    for vertex, numbers in passing.items():
        if numbers[1:] and any(starts[number] != vertex for number in numbers):
            shared[tuple(numbers)].append(vertex)
    for rings, vertices in shared.items():
        named = " and ".join(map(str, rings))
        yield Fault(f"rings {named} share {_junctions(streets, vertices)}", ring=rings[-1])


def _off_the_streets(streets: Streets, number: int, route: Route) -> str:
    for point in route:
        if point not in streets.vertex_at:
            return f"the route of ring {number} passes {point}, which is no vertex of the streets"
    for a, b in pairwise(route):
        if vertices_of(streets, (a, b)) is None:
            return f"the route of ring {number} goes from {a} to {b}, where no street does"
    return f"ring {number} has no route, which a protected ring needs"


def _cycle_faults(
    streets: Streets, number: int, ring: tuple[str, ...], stops: list[int], route: Way
) -> Iterator[Fault]:
    name = f"the route of ring {number}"
    if not route[0] == route[-1] == streets.feet[stops[0]]:
        yield Fault(f"{name} does not start and end where {ring[0]!r} joins the streets", ring[0])
    elif (reached := len(legs_of(streets, stops, route))) < len(ring):
        last, missed = ring[reached : reached + 2]
        yield Fault(f"{name} does not pass {missed!r} after {last!r}", missed)
    if twice := [vertex for vertex, times in Counter(route[1:]).items() if times > 1]:
        legs = zip(ring, legs_of(streets, stops, route), strict=False)
        before = (site for site, leg in legs if not set(twice).isdisjoint(leg))
        yield Fault(f"{name} passes twice through {_junctions(streets, twice)}", *before, ring=number)
    elif len(route) < 4:
        yield Fault(f"{name} is no cycle of streets", ring=number)


def _junctions(streets: Streets, vertices: Way) -> str:
    first = tuple(streets.points[vertices[0]].tolist())
    return f"the junction at {first}" + (f" and {len(vertices) - 1:,} more" if vertices[1:] else "")

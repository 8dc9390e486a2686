"""Each site's part in a solution, as the columns of a sheet or a layer."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from typing import Any

from instances import Instance, Solution
from reports.findings.links import Link, total_length
from reports.findings.loads import DepotLoad, Loads, count_limit, limits_in_force

USUAL_COLUMNS = ("id", "role", "ring", "position", "assigned_to", "cost")
_LOAD_COLUMNS = (
    "serving_ring",
    "serving_depot",
    "site_load",
    *(f.name for f in fields(DepotLoad)[1:]),
    "ring_numbers",
)


def site_records(instance: Instance, solution: Solution, links: Sequence[Link]) -> Iterator[dict[str, Any]]:
    """`cost` is that of the links that leave the site, and of its equipment, so the costs add up."""
    stops, leaving = defaultdict(list), _leaving(links)
    for number, ring in enumerate(solution.rings, 1):
        for position, site in enumerate(ring):
            stops[site].append((number, position))
    groups = {
        "depot": instance.depot_ids,
        "customer": instance.customer_ids,
        "candidate": instance.candidate_ids,
    }
    for row, (site, role) in enumerate((site, role) for role, ids in groups.items() for site in ids):
        record: dict[str, Any] = dict.fromkeys(USUAL_COLUMNS) | {"id": site, "role": role, "cost": 0.0}
        if site in stops:
            (number, position), *further = stops[site]
            rules = instance.rules
            equipment = rules.hub_cost.item(row) + rules.ring_cost.item(row) if rules else 0.0
            cost = math.fsum(link.cost + equipment for link in leaving[site])
            record |= {"ring": None if further else number, "position": position, "cost": cost}
        elif site in solution.assignments:
            record |= {"assigned_to": solution.assignments[site], "cost": leaving[site][0].cost}
        yield record


def link_records(instance: Instance, links: Sequence[Link]) -> Iterator[dict[str, Any]]:
    """For the same sites, the length of the links that leave each, and the ring that serves it."""
    leaving = _leaving(links)
    for row, site in enumerate(instance.ids):
        own = leaving[site]
        ring = own[0].ring if own and row >= len(instance.depot_ids) else None
        yield {"serving_ring": ring, "link_length": total_length(own)}


def route_texts(instance: Instance, links: Sequence[Link]) -> dict[str, str]:
    """The streets of the ring edges that leave each site, as well-known text."""
    assert instance.streets
    points, texts = instance.streets.points, {}
    for site, own in _leaving([link for link in links if link.kind == "ring" and link.way[1:]]).items():
        lines = (", ".join(f"{x!r} {y!r}" for x, y in points[list(link.way)].tolist()) for link in own)
        texts[site] = "MULTILINESTRING (" + ", ".join(f"({line})" for line in lines) + ")"
    return texts


def _leaving(links: Sequence[Link]) -> defaultdict[str, list[Link]]:
    leaving = defaultdict(list)
    for link in links:
        leaving[link.start].append(link)
    return leaving


def load_records(instance: Instance, solution: Solution, loads: Loads) -> Iterator[dict[str, Any]]:
    """The further columns of an instance with limits or candidates, for the same sites."""
    limits, spokes = limits_in_force(instance), Counter(solution.assignments.values())
    ring_of = {site: (number, ring[0]) for number, ring in enumerate(solution.rings, 1) for site in ring[1:]}
    for depot in loads.depots:
        own = [str(number) for number, ring in enumerate(solution.rings, 1) if ring[0] == depot.depot]
        known = asdict(depot) | {"ring_numbers": " ".join(own) if own[1:] else None}
        yield {column: known.get(column) for column in _LOAD_COLUMNS}
    customers = set(instance.customer_ids)
    for row, site in enumerate(instance.ids[len(loads.depots) :], len(loads.depots)):
        record: dict[str, Any] = dict.fromkeys(_LOAD_COLUMNS)
        if site in ring_of:
            record |= {"spokes": spokes[site], "ports": count_limit(limits.ports[row])}
        if site in ring_of or site in customers:
            server = solution.assignments.get(site, site)
            record["serving_ring"], record["serving_depot"] = ring_of.get(server, (None, server))
        if site in customers and instance.limits:
            record["site_load"] = limits.demand.item(row)
        yield record

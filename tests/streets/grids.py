"""Small random street grids, and a brute force for protected rings that shares no code with mdrsp."""

import json
from collections import Counter
from itertools import combinations, pairwise, permutations, product
from math import dist, fsum, inf

import networkx as nx
import numpy as np

import mdrsp
from tests.limited.documents import LIMITS

RULES = ("hub_cost", "ring_cost", "max_spoke", "on_ring", "forbidden", "required", "lone")


def layer(lines, properties=None):
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": "LineString", "coordinates": line}}
        for line, own in zip(lines, properties or [{}] * len(lines), strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}


def grid_lines(columns, rows, step=10):
    corners = [(step * x, step * y) for x in range(columns) for y in range(rows)]
    return [(a, b) for a, b in combinations(corners, 2) if dist(a, b) == step]


def town(seed, features=None):
    """An instance's JSON, and its lines with their factors. Sites often share a foot."""
    rng = np.random.default_rng(seed)
    columns, rows = [(3, 3), (4, 2), (3, 3), (4, 3)][seed % 4]
    lines = [line for line in grid_lines(columns, rows) if rng.random() < 0.92]
    lines += [((0, 0), (20, 10))] * (seed % 5 == 0)  # a bridge
    factors = [float(rng.choice([1, 1, 1, 0.25, 0, 3])) if seed % 3 == 0 else 1.0 for _ in lines]
    m, others = int(rng.integers(1, 3)), int(rng.integers(2, 5))
    places = []
    for _ in range(m + others):
        (x, y), (to_x, to_y) = lines[rng.integers(len(lines) - (seed % 5 == 0))]
        share, aside = rng.choice([0, 0, 0.3, 0.5]), rng.choice([0, 0.125, 0.25])
        place = (x + share * (to_x - x), y + share * (to_y - y))
        place = (place[0] + aside * (x == to_x) * (share > 0), place[1] + aside * (y == to_y) * (share > 0))
        places.append(places[rng.integers(len(places))] if places and rng.random() < 0.2 else place)
    sites = [{"id": str(k), "x": float(x), "y": float(y)} for k, (x, y) in enumerate(places)]
    names = [*RULES, *LIMITS]
    has = {name for name in names if rng.random() < 0.22} if features is None else set(features)
    count = others - ("candidates" in has)
    given = {"format": 3, "network": "streets.geojson", "price_factor": "factor", "protected": True}
    given |= {"depots": sites[:m], "customers": sites[m : m + count], "candidates": sites[m + count :]}
    given |= {"ring_price": 1, "spoke_price": int(rng.choice([2, 5, 20])), "lone_rings": "lone" not in has}
    for site in given["customers"]:
        site |= {"demand": int(rng.integers(1, 4)) / 10, "weight": float(rng.choice([1, 2]))}
    shared = {"hub_cost": 3, "ring_cost": 5, "max_spoke": 12, "ring_capacity": 0.3, "depot_capacity": 0.6}
    shared |= {"max_ring_sites": 2, "max_ring_length": int(rng.choice([40, 60, 61])), "max_rings": 2}
    given |= {
        name: value for name, value in (shared | {"hub_ports": 1, "depot_ports": 0}).items() if name in has
    }
    if "min_rings" in has:
        sites[0]["min_rings"] = 1
    if "on_ring" in has:
        sites[-1]["on_ring"] = bool(rng.integers(2))
    pairs = [[str(a), str(b)] for a, b in combinations(range(len(sites)), 2) if b >= m]
    pairs = [pairs[k] for k in rng.permutation(len(pairs))]
    given["forbidden_links"] = pairs[2:4] * ("forbidden" in has)
    given["required_links"] = [[*pair, "ring"] for pair in pairs[: 1 + seed % 2]] * ("required" in has)
    if "required" in has and seed % 7 == 0:
        given["required_links"] = [[str(m), str(len(sites) - 1 if count > 1 else 0), "spoke"]]
    return given, lines, factors


def crossroads(seed):
    """The same with depots at crossroads, and limits that call for several rings."""
    rng = np.random.default_rng(seed)
    limit = ["max_ring_sites", "ring_capacity", "max_ring_length"][seed % 3]
    given, _, _ = town(4 * seed + 3, [limit, *rng.choice(RULES, 2)])
    lines = grid_lines(4, 3)
    for depot in given["depots"]:
        depot |= {"x": float(rng.choice([10, 20])), "y": 10.0}
    given |= {"spoke_price": 50} | (
        {"max_ring_sites": 1 + (not given["lone_rings"])} if seed % 3 == 0 else {}
    )
    return given, lines, [1.0] * len(lines)


def loaded(folder, given, lines, factors, **options):
    (folder / "streets.geojson").write_text(json.dumps(layer(lines, [{"factor": f} for f in factors])))
    (folder / "town.json").write_text(json.dumps(given))
    return mdrsp.load(folder / "town.json", **options)


def street_graph(sites, lines, factors):
    """With each site's foot as a node, and its drop."""
    graph, feet, drops = nx.Graph(), [], []
    for place in ((site["x"], site["y"]) for site in sites):
        options = []
        for a, b in lines:
            span = np.subtract(b, a)
            share = np.clip(np.subtract(place, a) @ span / (span @ span), 0, 1)
            foot = tuple(np.round(a + share * span, 9).tolist())
            options.append((round(dist(foot, place), 9), 0 < share < 1, sorted((a, b)), foot))
        drop, _, ends, foot = min(options)
        feet.append((ends, foot))
        drops.append(drop)
    for (a, b), factor in zip(lines, factors, strict=True):
        for p, q in pairwise(sorted({a, b, *(foot for ends, foot in feet if ends == sorted((a, b)))})):
            graph.add_edge(
                p, q, length=dist(p, q), price=dist(p, q) * factor, search=dist(p, q) * (factor + 1e-9)
            )
    return graph, [foot for _, foot in feet], drops


def cheapest(graph, feet, drops, i, j):
    """The price and the length of a link."""
    if not nx.has_path(graph, feet[i], feet[j]):
        return inf, inf
    way = nx.dijkstra_path(graph, feet[i], feet[j], "search")
    return tuple(nx.path_weight(graph, way, key) + drops[i] + drops[j] for key in ("price", "length"))


def cycles_through(graph, root):
    for first, last in combinations(graph[root], 2):
        for way in nx.all_simple_paths(graph.subgraph(set(graph) - {root}), first, last):
            yield [root, *way]


def best_protected(given, lines, factors):
    """Every set of cycles with every choice of visits and spokes. None if nothing is feasible."""
    m, sites = len(given["depots"]), given["depots"] + given["customers"] + given["candidates"]
    customers, (graph, feet, drops) = (
        range(m, m + len(given["customers"])),
        street_graph(sites, lines, factors),
    )
    forbidden = {frozenset(map(int, pair)) for pair in given["forbidden_links"]}
    edges = {frozenset((int(a), int(b))) for a, b, kind in given["required_links"] if kind == "ring"}
    pinned = {int(a): int(b) for a, b, kind in given["required_links"] if kind == "spoke"}
    most = given.get(
        "max_rings", inf if {"ring_capacity", "max_ring_sites", "max_ring_length"} & given.keys() else 1
    )

    def fits(amounts, name):
        return fsum(amounts) <= given.get(name, inf) * (1 + 1e-9)

    def has_an_order(depot, cycle, stops):
        for order in permutations(stops):
            places = [cycle.index(feet[site]) for site in order]
            while places and places[-1] == 0:
                places.pop()
            links = {frozenset(pair) for pair in pairwise((depot, *order, depot))}
            if (
                places == sorted(places)
                and not links & forbidden
                and all(e in links for e in edges if e & set(stops))
            ):
                return True
        return False

    rings = []
    for depot in range(m):
        for cycle in cycles_through(graph, feet[depot]):
            passed = [
                k for k in range(m, len(sites)) if feet[k] in cycle and sites[k].get("on_ring") is not False
            ]
            for stops in (
                own for size in range(2 - given["lone_rings"], 5) for own in combinations(passed, size)
            ):
                price, length = (
                    nx.path_weight(graph, [*cycle, cycle[0]], key)
                    + 2 * fsum(drops[k] for k in (depot, *stops))
                    for key in ("price", "length")
                )
                if (
                    fits([length], "max_ring_length")
                    and fits([len(stops)], "max_ring_sites")
                    and has_an_order(depot, cycle, stops)
                ):
                    cost = price + given.get("ring_cost", 0) + len(stops) * given.get("hub_cost", 0)
                    rings.append((cost, depot, set(cycle), set(stops)))
    rings.sort(key=lambda ring: ring[0])
    spoke = {}
    for i, j in product(customers, range(len(sites))):
        price, length = cheapest(graph, feet, drops, i, j)
        if (
            price < inf
            and length <= given.get("max_spoke", inf)
            and {i, j} not in forbidden
            and pinned.get(i, j) == j
        ):
            spoke[i, j] = given["spoke_price"] * sites[i]["weight"] * price
    needed = {k for k, site in enumerate(sites) if site.get("on_ring")} | {
        k for e in edges for k in e if k >= m
    }

    def completed(chosen):
        hubs, counts = {k for ring in chosen for k in ring[3]}, Counter(ring[1] for ring in chosen)
        if not needed <= hubs or hubs & pinned.keys() or counts[0] < sites[0].get("min_rings", 0):
            return
        off = [i for i in customers if i not in hubs]
        for servers in product(*([j for j in (*range(m), *hubs) if (i, j) in spoke] for i in off)):
            server = {i: i for i in customers} | dict(zip(off, servers, strict=True))
            loads = [[sites[i]["demand"] for i in customers if server[i] in ring[3]] for ring in chosen]
            homes = [{r}.union(*(ring[3] for ring in chosen if ring[1] == r)) for r in range(m)]
            if (
                all(load and fits(load, "ring_capacity") for load in loads)
                and all(
                    fits([sites[i]["demand"] for i in customers if server[i] in own], "depot_capacity")
                    for own in homes
                )
                and all(
                    fits([count], "depot_ports" if j < m else "hub_ports")
                    for j, count in Counter(servers).items()
                )
            ):
                yield fsum(spoke[link] for link in zip(off, servers, strict=True))

    def extended(chosen, first, cost, best):
        best = min(best, cost + min(completed(chosen), default=inf))
        for k, ring in enumerate(rings[first:], first):
            if cost + ring[0] >= best:
                break
            is_apart = all(
                not ring[3] & other[3] and ring[2] & other[2] <= {feet[ring[1]]} & {feet[other[1]]}
                for other in chosen
            )
            if is_apart and sum(other[1] == ring[1] for other in chosen) < most:
                best = extended([*chosen, ring], k + 1, cost + ring[0], best)
        return best

    return best if (best := extended([], 0, 0.0, inf)) < inf else None

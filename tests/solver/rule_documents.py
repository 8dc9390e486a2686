"""Random instances with rules, as JSON, and a brute force that takes the rules as the planner states them."""

import json
from functools import cache
from itertools import combinations, pairwise, permutations
from math import inf

import numpy as np

import instances
from tests.solver.tiny import KINDS

RULES = ("prices", "hub_cost", "ring_cost", "on_ring", "max_spoke", "links", "nulls", "lone_rings")
SIZES = [(1, 1), (1, 2), (2, 2), (3, 4), (1, 6), (2, 5), (2, 6), (3, 6)]


def document(rules, seed, costs=None):
    """An instance's JSON with these rules, drawn at random."""
    rng, (m, customers) = np.random.default_rng([seed, len(rules)]), SIZES[seed % len(SIZES)]
    m, routing, spokes = costs or (m, *KINDS[seed % len(KINDS)](rng, m, m + customers))
    n = len(routing)
    routing, spokes = (np.where(np.eye(n), 0, matrix) for matrix in (routing, spokes))
    usual, share = float(np.median(routing[np.isfinite(routing)])) / max(1, n / 10), min(0.25, 2 / n**0.5)
    sites, whole = [{"id": str(k), "weight": int(rng.integers(1, 4))} for k in range(n)], {}
    for site, own in zip(sites[m:], spokes[m:], strict=True):
        if "hub_cost" in rules and rng.random() < 0.7:
            site["hub_cost"] = usual * rng.random()
        if "on_ring" in rules and rng.random() < 0.4:
            site["on_ring"] = bool(rng.random() < 0.5)
        if "max_spoke" in rules and rng.random() < 0.7:
            site["max_spoke"] = float(rng.choice(own[np.isfinite(own)]))  # just this length is allowed
    for site in sites[:m] if "ring_cost" in rules else ():
        site["ring_cost"] = 2 * usual * rng.random()
    if "prices" in rules:
        whole |= {"ring_price": rng.uniform(0.2, 2), "spoke_price": rng.uniform(1, 3)}
    if "links" in rules:
        whole["forbidden_links"] = [
            [str(a), str(b)] for a, b in combinations(range(n), 2) if rng.random() < share
        ]
    if "nulls" in rules:
        gone = np.triu(rng.random((n, n)) < share, 1)
        routing, spokes = (
            np.where(gone | gone.T, inf, routing),
            np.where(rng.random((n, n)) < share, inf, spokes),
        )
    matrices = (
        [[None if c == inf else c for c in row] for row in matrix.tolist()] for matrix in (routing, spokes)
    )
    whole |= dict(zip(("routing_cost", "assignment_cost"), matrices, strict=True))
    return {
        "format": 2,
        "lone_rings": "lone_rings" not in rules,
        "depots": sites[:m],
        "customers": sites[m:],
        **whole,
    }


def best_cost(given):
    sites, m = given["depots"] + given["customers"], len(given["depots"])
    customers = frozenset(range(m, len(sites)))
    barred = {frozenset(map(int, pair)) for pair in given.get("forbidden_links", [])}

    def length(key, a, b):
        return inf if given[key][a][b] is None or {a, b} in barred else given[key][a][b]

    @cache
    def ring(depot, stops):
        if len(stops) < (1 if given["lone_rings"] else 2):
            return inf if stops else 0
        tours = ((depot, *order, depot) for order in permutations(stops))
        shortest = min(sum(length("routing_cost", a, b) for a, b in pairwise(t)) for t in tours)
        equipment = sites[depot].get("ring_cost", 0) + sum(sites[j].get("hub_cost", 0) for j in stops)
        return given.get("ring_price", 1) * shortest + equipment

    def subsets(of):
        return (frozenset(part) for size in range(len(of) + 1) for part in combinations(of, size))

    @cache
    def rings(depot, stops):
        if depot == m - 1:
            return ring(depot, stops)
        return min(ring(depot, part) + rings(depot + 1, stops - part) for part in subsets(stops))

    def spoke(i, servers):
        nearest = min(length("assignment_cost", i, j) for j in servers)
        price = given.get("spoke_price", 1) * sites[i]["weight"]
        return price * nearest if nearest <= sites[i].get("max_spoke", inf) else inf

    return min(
        rings(0, stops) + sum(spoke(i, [*range(m), *stops]) for i in customers - stops)
        for stops in subsets(customers)
        if all(sites[i].get("on_ring", i in stops) == (i in stops) for i in customers)
    )


def loaded(folder, given):
    (folder / "s.json").write_text(json.dumps(given))
    return instances.load(folder / "s.json")

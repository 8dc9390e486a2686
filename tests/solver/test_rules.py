"""Each rule and their mixtures, against a brute force that takes the rules as the planner states them."""

import json
from functools import cache
from itertools import combinations, pairwise, permutations
from math import inf

import numpy as np
import pytest

import instances
import solver
from solver.model.causes import NO_SIMPLE_CAUSE
from tests.solver import shapes
from tests.solver.profiles import capped, splitting
from tests.solver.tiny import KINDS

RULES = ("prices", "hub_cost", "ring_cost", "on_ring", "max_spoke", "links", "nulls", "lone_rings")
SIZES = [(1, 1), (1, 2), (2, 2), (3, 4), (1, 6), (2, 5), (2, 6), (3, 6)]
ALGORITHMS = [("fast", None), ("fast", "none"), ("paper", None)]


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


def algorithm(profile, heuristic):
    return solver.Profile.named(profile).variant("v", heuristic=heuristic)


def assert_exact(folder, rules, seed):
    given = document(rules, seed)
    instance, optimum = loaded(folder, given), best_cost(given)
    for choice in ALGORITHMS:
        result = solver.solve(instance, profile=algorithm(*choice))
        assert result.status == ("infeasible" if optimum == inf else "optimal"), (rules, seed, choice)
        if optimum < inf:
            assert result.objective == pytest.approx(optimum, rel=1e-9, abs=0), (rules, seed, choice)
    return result


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_alone(tmp_path, rule):
    for seed in range(8):
        assert_exact(tmp_path, [rule], 8 * RULES.index(rule) + seed)


def test_mixtures(tmp_path):
    causes = []
    for seed in range(50):
        draws = np.random.default_rng(seed).random(len(RULES))
        causes.append(
            assert_exact(tmp_path, [r for r, u in zip(RULES, draws, strict=True) if u < 0.7], seed).cause
        )
    assert causes.count(None) > 20 and sum(cause not in (None, NO_SIMPLE_CAUSE) for cause in causes) > 3


@pytest.mark.parametrize("shape", [shapes.clusters, shapes.grid])
def test_the_profiles_and_the_late_stages_agree_beyond_brute_force(tmp_path, shape, paths):
    plain = shape(2, 24)
    instance = loaded(tmp_path, document(RULES, 2, (plain.m, plain.routing, plain.assignment)))
    results = [solver.solve(instance, profile=algorithm(*choice)) for choice in ALGORITHMS]
    weak = algorithm("fast", "none").variant("weak", cuts={"parity": False, "comb": False})
    results.append(solver.solve(instance, profile=capped(splitting(weak), 40)))
    assert paths["depot split"] and paths["capped tree"]
    assert [result.status for result in results] == ["optimal"] * 4
    assert [result.objective for result in results] == pytest.approx([results[0].objective] * 4, rel=1e-9)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (
            {"max_spoke": 2, "forbid": ["Mill"]},
            "no site within 2 km may serve 'Mill', and it may not be on a ring",
        ),
        ({"require": ["Mill"], "forbid": ["Farm"], "no_lone_rings": True}, "'Mill' must be on a ring, but"),
    ],
)
def test_a_simple_cause_is_named(tmp_path, options, cause):
    (tmp_path / "s.csv").write_text("id,role,lat,lon\nHub,depot,50,8\nMill,c,50.1,8\nFarm,c,50,8.01\n")
    assert solver.solve(instances.load(tmp_path / "s.csv", **options)).cause.startswith(cause)


def test_the_search_proves_what_has_no_simple_cause(tmp_path):
    """Each of two customers could be on the depot's one ring, but not both."""
    given = {"depots": ["hub"], "customers": [{"id": k, "on_ring": True} for k in "ab"]}
    costs = [[0, 1, 1], [1, 0, None], [1, None, 0]]
    instance = loaded(tmp_path, given | {"routing_cost": costs, "assignment_cost": costs})
    assert {solver.solve(instance, profile=algorithm(*choice)).cause for choice in ALGORITHMS} == {
        NO_SIMPLE_CAUSE
    }

"""Each rule and their mixtures, against a brute force that takes the rules as the planner states them."""

from math import inf

import numpy as np
import pytest

import instances
import solver
from solver.model.causes import NO_SIMPLE_CAUSE
from tests.solver import shapes
from tests.solver.profiles import capped, splitting
from tests.solver.rule_documents import RULES, best_cost, document, loaded

ALGORITHMS = [("fast", None), ("fast", "none"), ("paper", None)]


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

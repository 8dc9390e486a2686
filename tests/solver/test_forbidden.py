"""Forbidden links: the optimum without them, or a proof that there is no solution."""

import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest

import solver
from instances import check
from tests.solver import shapes
from tests.solver.brute_force import brute_force
from tests.solver.tiny import KINDS, tiny
from tests.solver.waiting import limit_after_the_first_bound, waiting


def thinned(instance, seed):
    rng, n = np.random.default_rng(seed), len(instance.ids)
    edges = np.triu(rng.random((n, n)) < rng.uniform(0.2, 0.8), 1)
    spokes = rng.random((n, n)) < rng.uniform(0.4, 1.1)
    return replace(
        instance,
        routing_cost=np.where(edges | edges.T, np.inf, instance.routing_cost),
        assignment_cost=np.where(spokes, np.inf, instance.assignment_cost),
        forbids_links=True,
    )


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("profile", "heuristic"), [("fast", None), ("fast", "none"), ("paper", None)])
def test_the_outcome_is_that_of_brute_force(profile, heuristic):
    algorithm, statuses = solver.Profile.named(profile).variant("v", heuristic=heuristic), []
    for seed in range(48):
        instance = thinned(tiny(KINDS[seed % len(KINDS)], seed), seed)
        result, optimum = solver.solve(instance, profile=algorithm), brute_force(instance)
        statuses.append(result.status)
        if optimum == math.inf:
            assert (result.status, result.solution, result.objective, result.gap) == (
                "infeasible",
                *[None] * 3,
            )
        else:
            assert result.status == "optimal" and check(instance, result.solution), seed
            assert result.objective == pytest.approx(optimum, rel=1e-9, abs=0), seed
    assert min(map(statuses.count, ("optimal", "infeasible"))) >= 5


def test_a_sparse_graph_has_the_optimum_that_a_high_price_gives():
    shape = shapes.sparse(1, 40)
    result = solver.solve(shape.forbidding())
    assert result.status == "optimal"
    assert result.objective == pytest.approx(solver.solve(shape.instance()).objective, rel=1e-9)


def test_an_island_is_named_as_the_cause():
    instance = tiny(KINDS[0], 0, (2, 5))
    apart = (np.arange(7) > 4)[:, None] != (np.arange(7) > 4)
    costs = {
        name: np.where(apart, np.inf, getattr(instance, name)) for name in ("routing_cost", "assignment_cost")
    }
    result = solver.solve(replace(instance, **costs, forbids_links=True))
    assert result.status == "infeasible" and re.match("no site may serve '4'.* nor can '5'", result.cause)
    document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert [document[key] for key in ("objective", "gap", "rings", "assignments")] == [None] * 4


def test_a_limit_without_a_solution_gives_a_bound_and_a_gap_waits_for_one():
    instance = shapes.sparse(1, 40).forbidding()
    optimum, unaided = (
        solver.solve(instance).objective,
        solver.Profile.named("fast").variant("v", heuristic="none"),
    )
    with waiting(lambda run, _: run.progress.bound > 0), limit_after_the_first_bound():
        result = solver.solve(instance, profile=unaided, time_limit=1e-9)
    assert (result.status, result.solution, result.gap) == ("time_limit", None, None)
    assert 0 < result.bound <= optimum and "no solution found" in str(result)
    assert check(instance, solver.solve(instance, profile=unaided, gap=0.999999).solution)

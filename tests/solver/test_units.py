"""Costs that every solution pays do not blur the rest."""

import math
from fractions import Fraction

import numpy as np
import pytest

from instances import Instance
from solver import Profile, solve
from solver.model.problem import Problem
from solver.model.units import fit_units
from tests.solver.tolls import NEVER, costs, island, several_tolls, to_be_visited

FAST = Profile.named("fast")
PROFILES = [FAST, FAST.variant("bare", heuristic="none"), Profile.named("paper")]


def to_be_assigned(routing, assignment, toll):
    routing[-1, :-1] = routing[:-1, -1] = NEVER
    assignment[-1, :-1] = toll
    return toll


def costly_depots(routing, assignment, toll):
    routing[:3] += toll
    routing[:, :3] += toll
    assignment[:, :3] = NEVER
    return 2 * toll


def rest(charge, toll, profile, sites=20):
    routing, assignment = costs(sites)
    paid = charge(routing, assignment, toll)
    result = solve(Instance.from_costs(routing, assignment, 3), profile=profile, time_limit=120)
    assert result.status == "optimal"
    assert all(point.bound <= result.objective for point in result.trace)
    return result.objective - paid


def test_a_toll_leaves_the_known_rest():
    assert rest(to_be_assigned, 1e15, FAST, 40) == rest(to_be_assigned, 0, FAST, 40) == 2500


@pytest.mark.parametrize("profile", PROFILES, ids=lambda profile: profile.name)
@pytest.mark.parametrize("charge", [to_be_assigned, to_be_visited, several_tolls, island, costly_depots])
def test_a_huge_toll_leaves_the_same_rest_as_a_modest_one(charge, profile):
    assert rest(charge, 1e15, profile) == rest(charge, 3e11 + 7, profile) == rest(charge, 1e4, FAST)


@pytest.mark.parametrize("charge", [to_be_assigned, to_be_visited, several_tolls, island, costly_depots])
def test_working_costs_rank_solutions_as_real_ones_do(charge):
    routing, assignment = costs(12)
    charge(routing, assignment, 1e15)
    real, rng = Problem.of(3, routing, assignment), np.random.default_rng(0)
    solutions = [
        real.successors([[rng.integers(3), *rng.permutation(np.arange(3, 12))[: rng.integers(4, 10)]]])
        for _ in range(3000)
    ]
    exact = [sum(map(Fraction, real.payments(succ).tolist())) for succ in solutions]
    best = np.argsort(exact)[:20]
    units = fit_units(real, solutions[best[-1]])
    working = [units.problem.cost(solutions[k]) for k in best]
    assert units.reductions
    assert np.array_equal(np.sign(np.diff(working)), np.sign(np.diff([exact[k] for k in best])))
    for k, cost in zip(best, working, strict=True):
        assert units.real_bound(cost) <= exact[k]
        assert math.isclose(units.real_bound(cost), exact[k], rel_tol=1e-10)

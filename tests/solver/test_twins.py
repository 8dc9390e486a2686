import numpy as np
import pytest

from instances import Instance
from solver.model.problem import Problem
from solver.model.twins import merge_twins
from tests.solver.brute_force import brute_force
from tests.solver.tiny import repeated_non_metric, repeated_points, tiny, zero_costs


@pytest.mark.parametrize("kind", [repeated_points, repeated_non_metric, zero_costs])
def test_merging_keeps_the_optimum_and_maps_solutions_both_ways(kind):
    merges = 0
    for seed in range(60):
        instance = tiny(kind, seed, (2, 5))
        problem = Problem.of(2, instance.routing_cost, instance.assignment_cost)
        merged = merge_twins(problem, enabled=True)
        small = merged.problem
        merges += small.n < problem.n
        best = (
            brute_force(Instance.from_costs(small.routing, small.assignment, depots=small.m))
            if small.n > small.m
            else 0
        )
        assert best == pytest.approx(brute_force(instance), rel=1e-12)
        order = np.random.default_rng(seed).permutation(np.arange(2, 7)).tolist()
        rings = [[0, *order[:2]], [1, *order[2:4]]]
        succ = merged.project(rings)
        assert small.cost(succ) <= problem.cost(problem.successors(rings)) + 1e-9
        assert problem.cost(merged.lift(succ)) == pytest.approx(small.cost(succ), rel=1e-12)
    assert merges == 0 if kind is zero_costs else merges >= 40, "a free link alone makes no twins"

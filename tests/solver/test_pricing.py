"""The bound from any duals, against exact arithmetic and against every solution."""

from fractions import Fraction

import numpy as np
import pytest

from solver.model.formulation import solution_variables, split_formulation
from solver.model.problem import Problem
from solver.root.pricing import price
from tests.solver.shapes import non_metric


@pytest.mark.parametrize("size", [1.0, 1e9, 1e16, 1e40, np.nan])
def test_duals_that_cancel_prove_nothing_false(size):
    """Each equation twice, with opposite huge duals: in plain floating point their sum would be noise."""
    shape, rng = non_metric(0, 6), np.random.default_rng(0)
    problem = Problem.of(shape.m, shape.routing, shape.assignment)
    model = split_formulation(problem)
    reduced, count = np.empty_like(model.costs), len(model.equations)
    for _ in range(100):
        huge = size * rng.normal(size=count)
        duals = np.r_[huge + 20 * rng.normal(size=count), -huge]
        bound = price(model, 2 * model.equations, duals, reduced)
        order = rng.permutation(np.arange(problem.m, problem.n))[: rng.integers(1, 7)]
        ids = solution_variables(problem, problem.successors([[0, *order.tolist()]]))
        cost = sum(map(Fraction, model.costs[ids]))
        assert Fraction(bound) + sum(map(Fraction, np.maximum(reduced[ids], 0))) <= cost * (
            1 + Fraction(1, 10**13)
        )

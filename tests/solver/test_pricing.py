"""The bound from any duals, against exact arithmetic and against every solution."""

from fractions import Fraction

import numpy as np
import pytest

from solver.cuts import FAMILIES
from solver.cuts.separation import cuts_for_columns
from solver.model.formulation import decode, solution_variables, split_formulation
from solver.model.problem import Problem
from solver.root.columns import label_columns
from solver.root.pricing import Prices
from solver.root.rough_lp import RoughLP
from solver.run import Run
from tests.solver.enumeration import enumerated
from tests.solver.shapes import non_metric


@pytest.mark.parametrize("size", [1.0, 1e9, 1e16, 1e40, np.nan])
def test_duals_that_cancel_prove_nothing_false(size):
    """Each equation twice, with opposite huge duals: in plain floating point their sum would be noise."""
    shape, rng = non_metric(0, 6), np.random.default_rng(0)
    problem = Problem.of(shape.m, shape.routing, shape.assignment)
    model = split_formulation(problem)
    prices, count = Prices(model), len(model.equations)
    for _ in range(100):
        huge = size * rng.normal(size=count)
        duals = np.r_[huge + 20 * rng.normal(size=count), -huge]
        bound = prices.update(model.equations + model.equations, duals)
        order = rng.permutation(np.arange(problem.m, problem.n))[: rng.integers(1, 7)]
        ids = solution_variables(problem, problem.successors([[0, *order.tolist()]]))
        cost = sum(map(Fraction, model.costs[ids]))
        assert bound <= cost
        assert np.isin(ids, prices.survivors(float(cost - Fraction(bound)))[0]).all()


@pytest.mark.parametrize("shape", [(1, 5), (2, 4), (3, 4)])
def test_no_solution_costs_less_than_the_bound_plus_any_of_its_variables_excess(shape):
    """With the duals of a rough LP, where the excess is nearly sharp, and against every ring system."""
    space, systems = enumerated(*shape, True)
    sharp = 0
    for seed in range(12):
        costs = non_metric(seed, shape[1], shape[0])
        run = Run(Problem.of(costs.m, costs.routing, costs.assignment), 0.0, np.inf, 0.0)
        model = split_formulation(run.problem)
        ids = model.variables()
        lp, prices = RoughLP(model, ids, np.zeros(len(ids))), Prices(model)
        lp.add_rows(cuts_for_columns(run, [FAMILIES["pair"]], ids))
        lp.improve(run, model, 10 * 2**seed % 997)
        bound = prices.update(lp.rows, -lp.duals)
        excess = np.full(len(model.costs), np.inf)
        left, amounts = prices.survivors(1e30)
        excess[left] = amounts
        for succ in successors(space, run.problem, systems):
            labels, values = label_columns(run.problem, succ)
            used = np.r_[solution_variables(run.problem, succ), labels[values == 1]]
            spare = run.problem.cost(succ) - bound - excess[used].max()
            assert spare >= 0
            sharp += spare < 1e-3 * run.objective
    assert sharp >= 3


def successors(space, problem, systems):
    return (problem.successors(decode(problem, space.columns, system)[0]) for system in systems)

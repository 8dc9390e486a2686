"""Local cuts at their full size, which the enumerated solutions of `test_cuts.py` do not reach."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from instances import Instance
from solver import Profile, solve
from solver.cuts import local
from solver.graphs.short_walks import MOST_NODES, walk_costs
from solver.heuristics.costs import lay_out
from solver.heuristics.search import search
from solver.jit import kernel
from solver.model.formulation import solution_variables
from solver.model.inequality import Inequalities
from solver.model.rows import expand
from solver.model.variables import index_columns
from solver.tree.branch_and_price import BranchAndPrice
from tests.solver.fractional_points import GO

AT_ONCE = Profile.named("fast").variant("at-once", tree_settings={"scip_work": 0})


@kernel
def _walk_costs(distance, price, table, cost):
    return walk_costs(distance, price, table, cost)


@pytest.mark.parametrize("nodes", [1, 2, 6, MOST_NODES])
def test_the_table_has_the_cheapest_walk_through_each_set(nodes):
    rng = np.random.default_rng(nodes)
    distance = rng.integers(0, 80, (nodes + 1, nodes + 1)).astype(float)
    distance, price = distance + distance.T, rng.integers(0, 160, nodes).astype(float)
    table, cost = np.full(((1 << nodes) + MOST_NODES, MOST_NODES), -1, np.float32), np.empty(1 << nodes)
    assert cost[_walk_costs(distance, price, table, cost)] == cost.min()
    for size in range(min(nodes, 6) + 1):
        for visited in list(combinations(range(nodes)[::-1], size))[:: 1 if nodes < 7 else 401]:
            walks = ([nodes, *order, nodes] for order in permutations(visited))
            length = min(sum(distance[link] for link in pairwise(walk)) for walk in walks) if size else 0
            assert cost[sum(1 << a for a in visited)] == length + np.delete(price, list(visited)).sum()


def streets(alpha):
    """Sites along the lines of a grid, where combs leave a wide gap."""
    points = [(x, y) for x in range(16) for y in range(11) if x % 5 == 0 or y % 5 == 0]
    return Instance.from_coordinates([(2.5, 2.5), (12, 7)], np.array(points, float), alpha=alpha)


@pytest.mark.parametrize("alpha", [3, 4])
def test_they_keep_the_optimum_and_hold_for_solutions_near_it(alpha, monkeypatch):
    found, problems, separate, expand_node = [], [], local.separate, BranchAndPrice.expand
    without = solve(streets(alpha), profile=AT_ONCE.variant("without", cuts={"local": False}))
    monkeypatch.setattr(local, "separate", lambda point: found.append(separate(point)) or found[-1])
    watch = lambda self, *more: problems.append(self._run.problem) or expand_node(self, *more)  # noqa: E731
    monkeypatch.setattr(BranchAndPrice, "expand", watch)
    result = solve(streets(alpha), profile=AT_ONCE)
    assert (result.status, result.objective) == ("optimal", pytest.approx(without.objective, rel=1e-10))
    assert result.cuts["local"] >= 20
    assert result.nodes < without.nodes

    problem = problems[0]
    costs = lay_out(problem)
    succs = (search(costs, problem.without_rings(), seed, 1.0, seed, GO)[0] for seed in range(200))
    solutions = [solution_variables(problem, succ) for succ in succs]
    columns = index_columns(np.unique(np.concatenate(solutions)), problem.m, problem.n)
    rows = expand(Inequalities(np.concatenate(found)), columns)
    assert max(rows.violations(np.isin(columns.ids, ids)).max() for ids in solutions) == 0

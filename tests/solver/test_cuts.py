"""Every cut that a separator returns is violated by its point and holds for every solution."""

from itertools import combinations, permutations

import numpy as np
import pytest

from instances import load
from solver import solve, warm_up
from solver.cuts import FAMILIES
from solver.heuristics.costs import lay_out
from solver.heuristics.search import search
from solver.model.formulation import solution_variables
from solver.model.inequality import NONE, Inequalities
from solver.model.problem import Problem
from solver.model.rows import expand, sparsify
from solver.model.twins import merge_twins
from solver.model.variables import EDGE, index_columns
from solver.root.columns import label_columns
from solver.root.pricing import reduced_costs
from tests.solver.enumeration import enumerated
from tests.solver.fractional_points import GO, SHAPES, cuts_at, points

PAPER_FAMILIES = ["pair", "sec", "pec", "two_matching", "odd_hole"]
CASES = [(family, True) for family in FAMILIES] + [(family, False) for family in PAPER_FAMILIES]


@pytest.mark.parametrize(("family", "is_split"), CASES)
def test_cuts_are_violated_and_valid(family, is_split):
    distinct = 0
    for shape in SHAPES:
        space, rings = enumerated(*shape, is_split)
        rows = set()
        for seed, values in enumerate(points(space, 120)):
            cuts = cuts_at(space, family, values, seed)
            for form in (cuts, sparsify(cuts, space.columns, is_split)):
                found = expand(form, space.columns)
                assert (found.violations(values) > 1e-4).all()
                rows |= {(*row, rhs) for row, rhs in zip(space.dense(found), found.rhs, strict=True)}
        for *row, rhs in rows:
            assert space.largest(np.array(row), rings) <= rhs
        distinct += len(rows)
    assert distinct >= 10


@pytest.mark.parametrize("family", FAMILIES)
def test_pricing_sees_the_same_coefficients_as_the_lp(family):
    space, _ = enumerated(2, 6, True)
    rng = np.random.default_rng(0)
    cuts = sum((cuts_at(space, family, values) for values in points(space, 100)), NONE)
    assert cuts
    cuts += sparsify(cuts, space.columns, True)
    duals, costs, reduced = (
        rng.normal(size=len(cuts)),
        rng.random(space.table_size),
        np.empty(space.table_size),
    )
    constant = reduced_costs(costs, cuts.words, duals, space.m, space.n, reduced)
    rows, ids = expand(cuts, space.columns), space.columns.ids
    assert constant == pytest.approx(duals @ rows.rhs)
    assert reduced[ids] == pytest.approx(costs[ids] - duals @ space.dense(rows))


def matrices(space, values):
    x, y = np.zeros((2, space.n, space.n))
    for (kind, a, b), k in space.column.items():
        (x if kind == EDGE else y)[a, b] = values[k]
    return x + x.T, y


def subsets(items):
    return (list(part) for size in range(1, len(items) + 1) for part in combinations(items, size))


def cut_value(x, sites):
    return x[sites].sum() - x[np.ix_(sites, sites)].sum()


def worst_subtour(space, x, y):
    return max(2 * y[np.ix_(s, s)].sum(axis=1).max() - cut_value(x, s) for s in subsets(space.customers))


def worst_path(space, x, y):
    worst = 0
    for j, k in permutations(space.customers, 2):
        ends = np.maximum(x[: space.m, j], x[: space.m, k]).sum()
        worst = max(worst, ends + 3 * x[j, k] - 2 * (y[j, j] + y[k, k]))
        for s in subsets([i for i in space.customers if i not in (j, k)]):
            worst = max(worst, ends + y[np.ix_(s, s)].sum(axis=1).max() - cut_value(x, [*s, j, k]))
    return worst


def worst_parity(space, x, y):
    worst = 0
    for handle in subsets(range(1, space.n)):
        crossing = np.delete(x[handle], handle, axis=1).ravel()
        flip = 0 if (crossing > 0.5).sum() % 2 else np.abs(1 - 2 * crossing).min()
        worst = max(worst, 1 - np.minimum(crossing, 1 - crossing).sum() - flip)
    return worst


@pytest.mark.parametrize(
    ("family", "worst", "assuming"),
    [("sec", worst_subtour, None), ("pec", worst_path, worst_subtour), ("parity", worst_parity, None)],
)
def test_exact_separation_misses_nothing(family, worst, assuming):
    space, _ = enumerated(2, 5, False)
    outcomes = []
    for values in points(space, 250):
        x, y = matrices(space, values)
        if (assuming and assuming(space, x, y) > 1e-9) or (family == "parity" and x.max() > 1):
            continue
        violation = worst(space, x, y)
        if not 1e-9 < violation < 0.01:
            outcomes.append(violation > 1e-9)
            assert bool(cuts_at(space, family, values)) == outcomes[-1]
    assert 5 <= sum(outcomes) <= len(outcomes) - 5


def cuts_of_a_solve(instance, monkeypatch):
    """Every cut that a solve separates, with its family."""
    found = []

    def recorder(family, separate):
        def record(point):
            words = separate(point)
            found.extend((family, cut) for cut in Inequalities(words))
            return words

        return record

    with monkeypatch.context() as patch:
        for name, family in FAMILIES.items():
            patch.setattr(family.separator, "separate", recorder(name, family.separator.separate))
        solve(instance)
    return found


@pytest.mark.parametrize(("name", "alpha"), [("eil51", 3), ("eil51", 7), ("eil76", 5)])
def test_the_cuts_of_a_real_solve_hold_for_solutions_near_its_optimum(name, alpha, monkeypatch):
    """Long chains and large combs do not occur at sizes that can be enumerated."""
    instance = load(name, depots=5, alpha=alpha)
    warm_up()
    monkeypatch.setattr("solver.root.rough.RoughRoot._wants_labels", lambda *arguments: True)
    found = cuts_of_a_solve(instance, monkeypatch)
    assert {"chain", "parity", "comb"} <= {family for family, _ in found}
    problem = merge_twins(Problem.of(5, instance.routing_cost, instance.assignment_cost), True).problem
    costs, solutions = lay_out(problem), []
    for seed in range(150):
        succ = search(costs, problem.without_rings(), 3 * seed, 1.0, seed, GO)[0]
        labels, values = label_columns(problem, succ)
        solutions.append(np.r_[solution_variables(problem, succ), labels[values == 1]])
    columns = index_columns(np.unique(np.concatenate(solutions)), problem.m, problem.n)
    rows = expand(Inequalities(np.concatenate([cut for _, cut in found])), columns)
    assert max(rows.violations(np.isin(columns.ids, ids)).max() for ids in solutions) == 0

"""The first-order method, against SciPy's LP solver."""

import numpy as np
import pytest
from scipy.optimize import linprog

from solver.root.first_order import Entries, Program

GO = np.zeros(1, bool)


def random_program(seed, rows, columns, equations):
    """Rows of very different lengths, some of them empty, that a point inside the box meets."""
    rng = np.random.default_rng(seed)
    matrix = rng.choice([-2, -1, 1, 2], (rows, columns)) * (
        rng.random((rows, columns)) < rng.random((rows, 1)) ** 3
    )
    rhs = matrix @ rng.random(columns) + rng.random(rows) * (np.arange(rows) >= equations)
    row, column = rng.permutation(np.argwhere(matrix)).T.copy()
    costs = rng.normal(0, 10, columns)
    return (
        matrix,
        rhs,
        costs,
        Program(Entries(row, column, matrix[row, column] * 1.0), rhs, equations, costs, 10.0),
    )


@pytest.mark.parametrize(("rows", "columns", "equations"), [(1, 1, 0), (5, 7, 2), (30, 41, 6), (62, 24, 0)])
def test_both_points_reach_the_optimum(rows, columns, equations):
    for seed in range(5):
        matrix, rhs, costs, program = random_program(seed, rows, columns, equations)
        parts = matrix[equations:], rhs[equations:], matrix[:equations], rhs[:equations]
        best = linprog(costs, *parts, bounds=(0, 1)).fun
        x, y = np.zeros(columns), np.zeros(rows)
        for _ in range(40):
            x, y, slack = program.improve(x, y, 300, GO)
        assert slack == pytest.approx(rhs - matrix @ x, abs=1e-4)
        assert slack.min() > -1e-3 and y[equations:].min() >= 0 and 0 <= x.min() <= x.max() <= 1
        bound = np.minimum(costs + y @ matrix, 0).sum() - y @ rhs
        assert [costs @ x, bound] == pytest.approx([best, best], abs=0.02)


def test_a_halt_leaves_the_points_where_they_were():
    program = random_program(0, 5, 7, 2)[-1]
    x, y, _ = program.improve(np.full(7, 0.5), np.ones(5), 10**12, np.ones(1, bool))
    assert (x.tolist(), y.tolist()) == ([0.5] * 7, [1.0] * 5)

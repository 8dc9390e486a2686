"""Which points satisfy (2)–(11), and how they differ from the solutions of section 2."""

from itertools import product

import numpy as np
import pytest

from tests.polyhedra.inequalities import long_path, members, short_path, subtour
from tests.polyhedra.points import candidates, edges, formulation, problem, ring_stars

CONSTRAINTS = (subtour, short_path, long_path)


def satisfying(points, families, some_depots=lambda subset: True):
    for family in families:
        for arguments in members(family, points):
            if family is subtour or some_depots(arguments[2]):
                points = points.where(family(points, *arguments) >= 0)
    return points


@pytest.mark.parametrize(
    ("u", "n"), [(1, 1), (1, 3), (2, 2), (2, 3), (3, 1), (3, 2), (3, 3), (4, 1), (4, 2), (5, 1)]
)
def test_the_formulation_admits_exactly_rings_and_two_paths(u, n):
    built = formulation(u, n)
    assert len(built.as_set()) == len(built)
    assert satisfying(candidates(u, n), CONSTRAINTS).as_set() == built.as_set()


def test_an_empty_or_full_set_of_depots_cuts_off_no_further_point():
    proper = satisfying(candidates(3, 3), CONSTRAINTS, lambda subset: 0 < len(subset) < 3)
    assert proper.as_set() == formulation(3, 3).as_set()


@pytest.mark.parametrize("dropped", CONSTRAINTS)
def test_each_of_4_5_and_6_is_needed(dropped):
    rest = [family for family in CONSTRAINTS if family is not dropped]
    assert satisfying(candidates(3, 2), rest).as_set() > formulation(3, 2).as_set()


@pytest.mark.parametrize(("u", "n"), [(1, 2), (3, 2), (3, 3)])
def test_a_two_path_is_the_midpoint_of_two_rings_and_so_no_vertex(u, n):
    points = formulation(u, n)
    known, without = points.as_set(), ring_stars(u, n).as_set()
    assert without < known
    for point in (row for row in points.matrix if row.tobytes() not in without):
        for customer in points.customers:
            columns = [edges(u, n)[customer, depot] for depot in points.depots]
            if len(ends := [column for column in columns if point[column] == 1]) == 2:
                break
        shift = np.zeros_like(point)
        shift[ends] = 1, -1
        assert {(point + shift).tobytes(), (point - shift).tobytes()} <= known


def test_the_formulation_undercuts_the_problem_when_routing_costs_are_not_metric():
    """The counter-example to reading (2)–(11) as section 2's problem: one depot gets two rings."""

    def optimum(p):
        assigned = 2 - p.on_rings(p.customers)
        return (p.x(product(p.customers, p.depots)) + 10 * p.x([(0, 1)]) + 10 * assigned).min()

    assert problem(2, 1).as_set() < formulation(2, 1).as_set()
    assert (optimum(formulation(2, 1)), optimum(problem(2, 1))) == (4, 12)


def test_with_metric_routing_costs_the_two_have_one_optimum():
    random = np.random.default_rng(4)
    for _ in range(50):
        sites = random.integers(0, 20, (6, 2))
        routing = [abs(sites[i] - sites[j]).sum() for i, j in edges(4, 2)]
        assignment = random.integers(0, 60, (4, 6)) * (1 - np.eye(4, 6, dtype=int))
        costs = np.concatenate([routing, assignment.ravel()])
        assert (formulation(4, 2).matrix @ costs).min() == (problem(4, 2).matrix @ costs).min()

"""Corollary 1, Propositions 2 to 5 and Remarks 1 and 2, by rank.

Renumbering customers or depots maps a polytope to itself, so one inequality of each shape stands for all.
"""

from math import comb

import numpy as np
import pytest

from solver.polytope.dimension import dimension, rank
from tests.polyhedra import inequalities as paper
from tests.polyhedra.faces import codimension, corollary_1, hull_dimension
from tests.polyhedra.points import formulation, problem

SIZES = [(u, n) for u in range(1, 6) for n in range(1, 5) if u + n <= 7] + [(6, 1)]

both_hulls = pytest.mark.parametrize("solutions", [formulation, problem])


def sizes(customers=1):
    return pytest.mark.parametrize(("u", "n"), [size for size in SIZES if size[0] >= customers])


def test_exact_rank_agrees_with_floating_point_on_small_matrices():
    random = np.random.default_rng(0)
    for inner in range(9):
        matrix = random.integers(-2, 3, (7, inner)) @ random.integers(-2, 3, (inner, 9))
        assert rank(matrix.tolist()) == np.linalg.matrix_rank(matrix)


@both_hulls
@sizes()
def test_corollary_1_gives_the_dimension(solutions, u, n):
    assert hull_dimension(solutions(u, n)) == corollary_1(u, n)


@sizes()
def test_the_multi_depot_tsp_face_has_the_dimension_that_the_proofs_use(u, n):
    p = formulation(u, n)
    assert dimension(p.matrix[p.on_rings(p.customers) == u]) == comb(u, 2) + u * (n - 1)


@both_hulls
@sizes(customers=4)
def test_proposition_2_non_negativity_gives_facets(solutions, u, n):
    p = solutions(u, n)
    assert codimension(p, p.x([(0, 1)])) == codimension(p, p.x([(0, u)])) == 1


@pytest.mark.parametrize(("u", "n", "lacking"), [(2, 1, 3), (3, 1, 4), (2, 2, 1), (3, 2, 1), (3, 3, 1)])
def test_proposition_2_needs_four_customers_only_for_a_single_depot(u, n, lacking):
    p = formulation(u, n)
    assert (codimension(p, p.x([(0, 1)])), codimension(p, p.x([(0, u)]))) == (1, lacking)


@both_hulls
@sizes(customers=2)
def test_remark_1_upper_bounds_give_no_facet(solutions, u, n):
    p = solutions(u, n)
    assert codimension(p, 1 - p.x([(0, 1)])) > 1
    assert codimension(p, 2 - p.x([(0, u)])) > 1


@pytest.mark.parametrize(("n", "lacking"), [(1, 1), (2, 3), (3, 5)])
def test_remark_1_fails_for_one_customer_and_one_depot(n, lacking):
    """P is then a segment, and x = 2 is one of its ends."""
    p = formulation(1, n)
    assert codimension(p, 2 - p.x([(0, 1)])) == lacking


@both_hulls
@sizes(customers=2)
def test_proposition_3_subtour_inequalities_give_facets(solutions, u, n):
    p = solutions(u, n)
    assert {codimension(p, paper.subtour(p, range(size), 0)) for size in range(2, u + 1)} == {1}


def test_15_is_4_on_two_customers():
    p = formulation(4, 2)
    assert np.array_equal(2 * paper.pair(p, 0, 1), paper.subtour(p, (0, 1), 0))


@sizes(customers=3)
def test_remark_2_one_customer_or_an_outside_one_gives_no_facet(u, n):
    p = formulation(u, n)
    assert codimension(p, paper.subtour(p, [0], 0)) == 0
    assert min(codimension(p, paper.subtour(p, range(1, end), 0)) for end in range(2, u + 1)) > 1


@both_hulls
@pytest.mark.parametrize(("u", "n"), [(u, n) for u, n in SIZES if u >= 2 and n >= 2])
def test_proposition_4_short_path_inequalities_give_facets(solutions, u, n):
    p = solutions(u, n)
    assert {codimension(p, paper.short_path(p, 0, 1, p.depots[:size])) for size in range(1, n)} == {1}


@sizes(customers=2)
def test_proposition_4_fails_if_d_prime_is_empty_or_all_of_d(u, n):
    p = formulation(u, n)
    assert {codimension(p, paper.short_path(p, 0, 1, some)) for some in ((), p.depots)} == {u}


def two_matching_codimension(p, handle):
    return codimension(p, paper.two_matching(p, range(handle), [(k, p.u - 1 - k) for k in range(3)]))


@pytest.mark.parametrize(("u", "n", "handle"), [(6, 1, 3), (6, 2, 3), (7, 1, 3), (7, 1, 4)])
def test_proposition_5_two_matching_inequalities_give_facets(u, n, handle):
    assert two_matching_codimension(formulation(u, n), handle) == 1


@pytest.mark.parametrize(("n", "lacking"), [(1, 2), (2, 1)])
def test_proposition_5_fails_for_a_single_depot_with_at_most_one_ring(n, lacking):
    assert two_matching_codimension(problem(6, n), 3) == lacking

"""(4)–(6) and (15)–(19) hold for every solution of (2)–(11), and so for every solution of the problem."""

import numpy as np
import pytest

from tests.polyhedra import inequalities as paper
from tests.polyhedra.points import candidates, formulation

FAMILIES = [
    paper.subtour,
    paper.short_path,
    paper.long_path,
    paper.pair,
    paper.depot_edge,
    paper.odd_hole,
    paper.odd_hole_cut,
]


def least_slacks(family, points):
    return {int(family(points, *arguments).min()) for arguments in paper.members(family, points)}


@pytest.mark.parametrize(("u", "n"), [(3, 1), (3, 4), (4, 3), (5, 1), (5, 2)])
@pytest.mark.parametrize("family", FAMILIES)
def test_every_inequality_is_valid_and_tight_somewhere(family, u, n):
    assert least_slacks(family, formulation(u, n)) == {0}


@pytest.mark.parametrize("n", [1, 2])
def test_proposition_1_two_matching_inequalities_are_valid(n):
    assert least_slacks(paper.two_matching, formulation(6, n)) == {0}


def test_a_tooth_at_a_depot_would_make_17_invalid():
    points = formulation(3, 3)
    assert paper.two_matching(points, (0, 1, 2), [(0, 3), (1, 4), (2, 5)]).min() == -2


def test_lemma_1_gives_4_in_another_form():
    p = candidates(3, 2)
    for S, i in paper.members(paper.subtour, p):
        assert np.array_equal(paper.subtour(p, S, i), 2 * (p.on_rings(S) - p.y(i, S) - p.inside(S)))


def test_13_gives_6_in_another_form():
    p = candidates(4, 1)
    for j, k, some, S, a in paper.members(paper.long_path, p):
        others = set(p.depots) - set(some)
        left = p.between(some, [j]) + 2 * p.between([j, k], S) + p.between([k], others) + 2 * p.x([(j, k)])
        right = 2 * p.on_rings([j, k]) + p.y(a, S) + paper.subtour(p, S, a)
        assert np.array_equal(paper.long_path(p, j, k, some, S, a), right - left)


def test_an_inequality_of_the_travelling_salesman_need_not_carry_over():
    """Section 3.2 says that they do. x(δ(S)) ≥ 2 fails once S is assigned, as (4) allows."""
    assert formulation(3, 1).leaving([0, 1]).min() == 0

"""Small instances with profiles under which each kind of tree, and each kind of node, has work to do."""

from functools import cache

import pytest

from solver import Cut, solve
from tests.limited.methods import METHODS
from tests.limited.scattered import BEYOND_BRUTE_FORCE, scattered
from tests.solver import shapes
from tests.solver.profiles import BARE, FAST, WEAK, capped, own_tree, splitting

_, LINKS, PRICED, LISTED = METHODS
_UNCUT = {"limit_settings": {"subset_rows": 0}}


def _side_constraints(instance, point):
    yield Cut(arcs={("1", "2"): 1}, at_least=1)
    yield Cut(on_ring=dict.fromkeys(instance.customer_ids, 1), at_most=30)


_CASES = {
    "constrained": (
        lambda: shapes.non_metric(0, 40).instance(),
        own_tree(BARE).variant("constrained", constraints=[_side_constraints]),
    ),
    "own tree": (lambda: shapes.non_metric(0, 40).instance(), own_tree(BARE)),
    "depot split": (lambda: shapes.non_metric(4, 40).instance(), own_tree(splitting(BARE))),
    "scip": (lambda: shapes.non_metric(0, 40).instance(), capped(splitting(WEAK), 60)),
    "links": (lambda: scattered(4, 15, **BEYOND_BRUTE_FORCE[0]), LINKS),
    "priced rings": (lambda: scattered(2, 15, **BEYOND_BRUTE_FORCE[2]), PRICED),
    "listed rings": (lambda: scattered(1, 15, **BEYOND_BRUTE_FORCE[1]), LISTED.variant("uncut", **_UNCUT)),
}
every_case = pytest.mark.parametrize("name", _CASES)
certified_cases = pytest.mark.parametrize("name", ["own tree", "depot split", "links"])


@cache
def case(name):
    """The instance, the profile, and the optimum that the default solver finds."""
    build, profile = _CASES[name]
    return (
        (instance := build()),
        profile,
        solve(instance, profile=FAST.variant("v", constraints=profile.constraints)).objective,
    )


BRANCHING_MIXTURES = 3, 27, 55, 69, 71, 93, 119, 143, 165, 180, 194, 215, 220, 246
"""The seeds of `mixture` that a bare tree has to branch on."""

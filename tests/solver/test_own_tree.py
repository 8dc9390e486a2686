"""Our own branching without a proof, and the ways between it and SCIP's."""

from collections import Counter

import pytest

from solver.tree.branch_and_price import BranchAndPrice, TreeFailure
from tests.solver.profiles import BARE, WEAK, own_tree
from tests.solver.shapes import clusters, grid, non_metric, sparse
from tests.solver.test_exactness import assert_exact
from tests.solver.test_late_stages import assert_proves, cases
from tests.solver.tiny import KINDS


@pytest.fixture
def depths(monkeypatch):
    """Counts the nodes that our own tree takes up, by their branches. One at the depth `failing` fails."""
    depths, expand = Counter(), BranchAndPrice.expand
    depths.failing = None

    def watched(tree, node, *more):
        depths[len(node.branches)] += 1
        if len(node.branches) == depths.failing:
            raise TreeFailure
        return expand(tree, node, *more)

    monkeypatch.setattr(BranchAndPrice, "expand", watched)
    return depths


def known():
    return cases(40, 5, [non_metric, sparse]) + cases(30, 2, [clusters, grid])


@pytest.mark.parametrize("kind", KINDS)
def test_it_finds_the_brute_forces_optimum(kind):
    for seed in range(12):
        assert_exact(kind, seed, own_tree(WEAK))


@pytest.mark.parametrize("scip_work", [0, 0.03])
def test_it_takes_over_from_scip(depths, paths, scip_work, monkeypatch):
    optima = known()
    monkeypatch.setattr("solver.tree.solving._PIVOTS_PER_CUT", 0)
    monkeypatch.setattr("solver.root.exact_lp._WORK_PER_ENTRY", 1e-7)
    paths.clear()
    for shape, best in optima:
        assert_proves(shape.instance(1e12), best, own_tree(WEAK, scip_work))
    assert depths[1] >= 6 and bool(paths["tree"]) == bool(scip_work)


@pytest.mark.parametrize("depth", [0, 2])
def test_a_node_that_it_cannot_finish_goes_to_scip(depths, paths, depth):
    optima, depths.failing = known(), depth
    paths.clear()
    for shape, best in optima:
        assert_proves(shape.instance(), best, own_tree(WEAK))
    assert min(paths["tree"], depths[depth]) >= 4


def test_the_interior_point_method_changes_no_optimum(monkeypatch):
    optima = known()
    monkeypatch.setattr("solver.root.exact_lp._INTERIOR_FROM_ROWS", 0)
    for shape, best in optima:
        assert_proves(shape.instance(1e12), best, own_tree(BARE))

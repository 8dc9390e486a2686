"""Beyond brute force: each late stage, forced to run, agrees with the default solve."""

import json
import math
from collections import Counter
from functools import cache
from itertools import count

import highspy
import numpy as np
import pyscipopt
import pytest

from instances import Instance
from solver import solve
from solver.model.variables import ARC
from solver.root import handles, rough
from solver.scip import search, settings
from solver.scip.tree import Tree
from tests.solver.profiles import BARE, FAST, PAPER, WEAK, capped, splitting
from tests.solver.shapes import SHAPES, clusters, grid, line, non_metric, sparse


@cache
def optimum(shape, seed, customers):
    result = solve(shape(seed, customers).instance(), time_limit=120)
    assert result.status == "optimal"
    return result.objective


def cases(customers, seeds=2, shapes=SHAPES):
    """Costs with their optima. Call it before turning a threshold down."""
    return [(shape(k, customers), optimum(shape, k, customers)) for shape in shapes for k in range(seeds)]


def assert_proves(instance, best, profile):
    result = solve(instance, profile=profile, time_limit=120)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-9, abs=0))
    assert max(point.bound for point in result.trace) <= best * (1 + 1e-9)
    return result


def test_the_depot_split(paths):
    known = cases(30, 1) + cases(60, 1, [clusters, grid])
    paths.clear()
    for shape, best in known:
        assert_proves(shape.instance(), best, splitting(BARE))
    assert paths["depot split"] >= 10


def test_labels_and_crossings_in_the_tree(monkeypatch, paths):
    known = cases(30, shapes=[line, clusters, sparse])
    monkeypatch.setattr(handles, "_FAR_FROM_EVEN", -1)
    paths.clear()
    for shape, best in known:
        assert_proves(shape.instance(), best, WEAK)
    assert min(paths["labels in a tree"], paths["crossings in a tree"]) >= 2


def test_labels_join_only_where_a_depot_has_part_of_a_ring(monkeypatch, paths):
    known = cases(30, shapes=[clusters, non_metric])
    with_labels = 0
    for shape, best in known:
        paths.clear()
        assert_proves(shape.instance(), best, FAST)
        with_labels += paths["labels"] > 0
    assert 0 < with_labels < len(known)
    monkeypatch.setattr(rough, "_PART_OF_A_RING", 0.5)
    paths.clear()
    for shape, best in known:
        assert_proves(shape.instance(), best, FAST)
    assert not paths["labels"]


def test_the_simplex_method_can_take_over_after_any_rough_round(monkeypatch, paths):
    known = cases(30, 1)

    def taken():
        paths.clear()
        for shape, best in known:
            assert_proves(shape.instance(), best, FAST)
        return paths.copy()

    usual = taken()
    monkeypatch.setattr(rough, "_SMALL_PER_SITE", math.inf)
    monkeypatch.setattr(rough, "_SMALL_GAP", math.inf)
    early = taken()
    assert early["simplex"] >= 3 and early["rough round"] < usual["rough round"]


def test_the_first_order_duals_alone_prove_an_optimum_with_whole_costs(paths):
    shapes = [clusters(seed, 30) for seed in range(6)]
    wholes = [Instance.from_costs(s.routing // 20, s.assignment // 20, depots=s.m) for s in shapes]
    alone = 0
    for instance in wholes:
        best = solve(instance, profile=BARE.variant("unlabelled", cuts={"chain": False})).objective
        paths.clear()
        assert_proves(instance, best, FAST)
        alone += not paths["simplex"]
    assert alone >= 3


def test_elimination(paths):
    known = cases(60, 6, [sparse, non_metric]) + cases(150, 1, [sparse, non_metric])
    paths.clear()
    for shape, best in known:
        assert_proves(shape.permuted(0).instance(), best, WEAK.variant("v", heuristic="local_search"))
    assert paths["elimination"] >= 5


@pytest.mark.parametrize("price", [1e6, 1e12, 1e18, 1e20])
@pytest.mark.slow
def test_capped_trees_and_rescaling_under_any_forbidden_price(paths, price):
    known = cases(30, 8, [sparse])
    paths.clear()
    for shape, best in known:
        assert_proves(shape.instance(price), best, capped(BARE, 60))
    assert min(paths["capped tree"], paths["doubled tree"], paths["rescaling"]) >= 3


def test_capped_trees_of_every_shape(paths):
    known = cases(30)
    paths.clear()
    for shape, best in known:
        assert_proves(shape.instance(), best, capped(WEAK, 40))
    assert paths["doubled tree"] >= 5


def test_a_capped_trees_ceiling_is_no_bound_in_coarse_units():
    rng = np.random.default_rng(168)
    routing, assignment = (
        np.where(rng.random((16, 16)) < 0.4, 1e12, np.floor(100 ** rng.random((16, 16)))) for _ in range(2)
    )
    instance = Instance.from_costs(np.triu(routing, 1) + np.triu(routing, 1).T, assignment, 2)
    assert_proves(instance, 19, capped(BARE, 60))


def test_nodes_without_an_lp(monkeypatch, paths):
    known = cases(40, 5, [sparse, non_metric])
    monkeypatch.setitem(settings._ALWAYS, "lp/solvefreq", 2)
    paths.clear()
    for shape, best in known:
        assert_proves(shape.instance(), best, WEAK)
    assert paths["pseudo solution"] >= 3


@pytest.mark.parametrize("first_failure", [0, 1])
def test_scip_takes_over_when_highs_fails(monkeypatch, paths, first_failure):
    known, status, rescued = cases(30, 1), highspy.Highs.getModelStatus, 0
    for shape, best in known:
        calls = count()
        monkeypatch.setattr(
            highspy.Highs,
            "getModelStatus",
            lambda lp, calls=calls: (
                status(lp) if next(calls) < first_failure else highspy.HighsModelStatus.kSolveError
            ),
        )
        paths.clear()
        assert_proves(shape.instance(), best, BARE)
        rescued += next(calls) > first_failure and paths["tree"] >= 1
    assert rescued >= 3


@pytest.mark.parametrize("factor", [1e-309, 1e-9, 0.3, 1e80])
@pytest.mark.slow
def test_a_scale_factor_keeps_the_optimum(factor):
    for shape, best in cases(30, 1):
        assert_proves(shape.scaled(factor).permuted(1).instance(1e9 * factor), best * factor, BARE)


@pytest.mark.parametrize(
    "profile",
    [
        PAPER,
        PAPER.variant("no-rounds", heuristic="none", scip={"separating/maxrounds": 0}),
        BARE.variant("depth", branching="strong", node_selection="depth_first", cuts={"return": False}),
    ],
    ids=lambda profile: profile.name,
)
def test_profiles_and_variants_agree(profile):
    for shape, best in cases(30, shapes=[sparse, non_metric]) + cases(30, 1, [grid]):
        assert_proves(shape.instance(1e18), best, profile)


def test_lines_and_clusters_agree_with_the_paper():
    for shape in (line(2, 30, m=1), clusters(0, 30, m=2)):
        assert_proves(shape.instance(), solve(shape.instance()).objective, PAPER)


def test_a_solution_found_while_branching_lowers_the_limit_safely():
    rng = np.random.default_rng(28)
    routing, assignment = (
        np.where(rng.random((24, 24)) < 0.3, 1e3, rng.integers(0, top, (24, 24))) for top in (30, 40)
    )
    instance = Instance.from_costs(np.triu(routing, 1) + np.triu(routing, 1).T, assignment, 3)
    profile = PAPER.variant("bare", heuristic="none", scip={"separating/maxrounds": 0})
    assert_proves(instance, solve(instance).objective, profile)


@pytest.fixture
def branchings(monkeypatch, tmp_path):
    """The children that each of SCIP's rules made, from SCIP's own statistics."""
    children, prove = Counter(), Tree.prove

    def counting(tree, bound):
        if bound == math.inf:
            tree.scip.writeStatisticsJson(str(path := tmp_path / "statistics.json"))
            for rule, figures in json.loads(path.read_text())["branchrules"]["plugins"].items():
                children[rule] += figures["nchildren"]
                children["without an LP"] += figures["npscalls"]
        prove(tree, bound)

    monkeypatch.setattr(Tree, "prove", counting)
    return children


@pytest.mark.parametrize("base", [PAPER, WEAK], ids=lambda profile: profile.base)
@pytest.mark.parametrize(("name", "rule"), settings._BRANCHING.items())
@pytest.mark.slow
def test_the_named_rule_makes_every_branching(branchings, base, name, rule):
    known = cases(30, 3, [non_metric, grid]) if base is PAPER else cases(40, 5, [sparse, non_metric])
    branchings.clear()
    for shape, best in known:
        assert_proves(shape.instance(), best, base.variant(name, branching=name))
    assert set(+branchings) == {rule}


def test_the_paper_branches_on_a_fractional_loop_while_there_is_one(monkeypatch):
    offered = []

    class Witness(pyscipopt.Branchrule):
        def branchexeclp(self, allowaddcons):
            variables, _, _, everyone, preferred, _ = self.model.getLPBranchCands()
            k = [self.tree.column_of[variable.ptr()] for variable in variables[:everyone]]
            loops = (self.tree.columns.kind[k] == ARC) & (self.tree.columns.a[k] == self.tree.columns.b[k])
            if loops.any():
                offered.append(loops[:preferred].all() and not loops[preferred:].any())
            return {"result": pyscipopt.SCIP_RESULT.DIDNOTRUN}

    include = search.Shortlist.include

    def witnessed(shortlist):
        include(shortlist)
        witness = Witness()
        witness.tree = shortlist.tree
        witness.tree.scip.includeBranchrule(witness, "witness", "", settings._FIRST + 1, -1, 1.0)

    monkeypatch.setattr(search.Shortlist, "include", witnessed)
    for seed in range(3):
        solve(grid(seed, 30).instance(), profile=PAPER)
    assert len(offered) >= 3
    assert all(offered)

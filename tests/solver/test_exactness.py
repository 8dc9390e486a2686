"""Every profile and variant finds the brute force's optimum."""

import math
from dataclasses import fields, replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pyscipopt import Model

from instances import check, load
from solver import solve
from solver.heuristics.tours import TOUR_SOLVERS
from solver.scip.search import branch_and_cut
from solver.scip.settings import configure
from solver.tree import solving
from tests.solver.brute_force import brute_force
from tests.solver.profiles import BARE, FAST, PAPER, capped, splitting
from tests.solver.tiny import KINDS, SIZES, tiny


def lowest_settings():
    """Each setting at the low end of its range."""
    groups = {name: getattr(FAST, name) for name in ("heuristic_settings", "root_settings", "tree_settings")}
    return {name: {f.name: f.metadata["range"][0] for f in fields(group)} for name, group in groups.items()}


VARIANTS = [
    *(BARE.variant(f"no-{family}", cuts={family: False}) for family in FAST.cuts if family != "sec"),
    BARE.variant("fewest", cuts={family: family in ("sec", "pec") for family in FAST.cuts}),
    BARE.variant("odd-holes", cuts={"odd_hole": True}, branching="pseudocost", node_selection="depth_first"),
    FAST.variant("least", **lowest_settings()),
    PAPER.variant("paper-odd-holes", cuts={"odd_hole": True}, heuristic="none"),
    PAPER.variant("paper-fewest", cuts={"pair": False, "two_matching": False}, branching="most_fractional"),
    PAPER.variant(
        "scip-plugins",
        heuristic="none",
        scip={
            "separating/gomory/freq": 1,
            "separating/zerohalf/freq": 1,
            "heuristics/rounding/freq": 1,
            "heuristics/trivial/freq": 0,
            "heuristics/oneopt/freq": 1,
            "heuristics/fracdiving/freq": 1,
            "heuristics/rens/freq": 0,
            "conflict/enable": True,
        },
    ),
]


@cache
def optimum(kind, seed):
    return brute_force(tiny(kind, seed))


def assert_exact(kind, seed, profile):
    instance, best = tiny(kind, seed), optimum(kind, seed)
    result = solve(instance, profile=profile, time_limit=30)
    where = f"{kind.__name__}, seed {seed}"
    assert result.status == "optimal", where
    assert result.objective == pytest.approx(best, rel=1e-9, abs=0), where
    assert check(instance, result.solution).cost == result.objective, where
    assert all(point.bound <= best * (1 + 1e-9) for point in result.trace), where
    return result


@pytest.mark.parametrize("profile", [FAST, BARE, PAPER], ids=lambda profile: profile.name)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("first", [0, pytest.param(len(SIZES), marks=pytest.mark.slow)])
def test_profiles_agree_with_brute_force(kind, profile, first):
    for seed in range(first, first + len(SIZES)):
        assert_exact(kind, seed, profile)


@pytest.mark.parametrize("profile", VARIANTS, ids=lambda profile: profile.name)
@pytest.mark.slow
def test_variants_agree_with_brute_force(profile):
    results = [assert_exact(kind, seed, profile) for kind in KINDS for seed in range(7, 12)]
    used = {family for result in results for family, count in result.cuts.items() if count}
    assert {"sec"} <= used <= {*profile.cuts, "two_path"}


@pytest.mark.parametrize(("sample", "best"), [("four_sites", 60.2), ("eight_sites", 65.4)])
def test_a_cost_as_small_as_the_rounding_of_the_optimum_hides_no_solution(sample, best):
    """SCIP's pseudo-objective propagator loses the optimum of about half of these."""
    instance = load(Path(__file__).with_name("samples") / f"{sample}.json")
    costs = instance.routing_cost
    for factor in np.linspace(1, 2, 8):
        changed = replace(instance, routing_cost=np.where(costs < 1e-6, factor * costs, costs))
        for profile in (PAPER, BARE):
            result = solve(changed, profile=profile)
            assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-8))


def test_only_the_parts_of_scip_that_the_docs_vouch_for_are_on():
    scip = Model()
    configure(scip, PAPER, 1)
    settings = scip.getParams()
    running = {name.split("/")[1] for name, freq in settings.items() if name.endswith("/freq") and freq >= 0}
    assert running - {"freq", "benders"} == {"redcost", "rootredcost"}  # the display, and an idle relaxator
    assert settings["presolving/maxrounds"] == 0


def test_lkh_agrees_with_brute_force(monkeypatch):
    pytest.importorskip("elkai", reason="needs the extra 'lkh'")
    lkh, found = TOUR_SOLVERS["lkh"], []
    monkeypatch.setitem(TOUR_SOLVERS, "lkh", lambda *arguments: found.append(lkh(*arguments)) or found[-1])
    for kind in KINDS:
        for seed in range(len(SIZES)):
            assert_exact(kind, seed, PAPER.variant("paper", heuristic="lkh"))
    assert sum(map(bool, found)) >= 10


def test_trees_over_too_few_variables_grow_until_they_prove_the_optimum(monkeypatch):
    ceilings = []

    def recording(run, profile, heuristic, subproblem):
        ceilings.append(subproblem.ceiling)
        branch_and_cut(run, profile, heuristic, subproblem)

    monkeypatch.setattr(solving, "branch_and_cut", recording)
    for kind in KINDS:
        for seed in range(7, 12):
            assert_exact(kind, seed, capped(BARE, 4))
    assert sum(ceiling < math.inf for ceiling in ceilings) >= 20


def test_splitting_on_depots_loses_no_solution(monkeypatch):
    monkeypatch.setattr(solving, "most_undecided", first_undecided)
    weak = splitting(BARE).variant("weak", cuts={"chain": False, "parity": False, "comb": False})
    results = [assert_exact(kind, seed, weak) for kind in KINDS for seed in range(5, 12)]
    assert sum(result.nodes > 9 for result in results) >= 20


def first_undecided(columns, values, decisions):
    return len(decisions) if len(decisions) < min(2, columns.m) else None


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_fast_and_paper_agree_beyond_the_reach_of_brute_force(seed):
    for kind in (KINDS[seed], KINDS[seed + 6]):
        instance = tiny(kind, seed, (3, 13))
        results = [solve(instance, profile=profile, time_limit=60) for profile in (FAST, BARE, PAPER)]
        assert [result.status for result in results] == ["optimal"] * 3
        assert [result.objective for result in results] == pytest.approx([results[0].objective] * 3, rel=1e-9)

"""Protected rings against a brute force, and what the checker and the verifier refuse."""

import json
from collections import Counter
from dataclasses import replace
from math import inf

import pytest

from instances.internal import ProtectedModel, cut_row
from instances.protection import variables
from mdrsp import InputError, Solution, check, load, solve, verify
from solver.export.flow_model import flow_model
from tests.long_search.test_keeping import attempts  # noqa: F401
from tests.long_search.test_sharing import FickleTeam, short_tasks  # noqa: F401
from tests.solver.profiles import BARE, FAST
from tests.streets import grids
from tests.workbench.test_export import highs_optimum

pytestmark = pytest.mark.filterwarnings("ignore::instances.InputWarning")

RIM = (
    (5, 0),
    (10, 0),
    (20, 0),
    (20, 5),
    (20, 10),
    (20, 20),
    (15, 20),
    (10, 20),
    (0, 20),
    (0, 15),
    (0, 10),
    (0, 0),
    (5, 0),
)
PLAN = Solution([["base", "007", "=mill", "farm"]], {"shed": "007"}, [RIM])


def protected(**options):
    return load(
        "sites.csv", network="streets.geojson", protected=True, ring_price=1, spoke_price=10, **options
    )


@pytest.mark.parametrize(
    ("make", "seeds"),
    [
        (grids.town, range(50)),
        (grids.crossroads, range(12)),
        pytest.param(grids.town, range(50, 300), marks=pytest.mark.slow),
        pytest.param(grids.crossroads, range(12, 60), marks=pytest.mark.slow),
    ],
)
def test_the_solver_its_certificate_and_the_export_agree_with_the_brute_force(make, seeds, tmp_path):
    rings = Counter()
    for seed in seeds:
        best, instance = grids.best_protected(*make(seed)), grids.loaded(tmp_path, *make(seed))
        expected = None if best is None else pytest.approx(best, rel=1e-7, abs=1e-7)
        assert solve(instance).objective == expected, seed
        result = solve(instance, profile=BARE, certify=True)
        proof = verify(instance, result.certificate)
        assert result.objective == expected and (proof.lower == inf if best is None else proof.optimal), seed
        (tmp_path / "model.mps").write_bytes(flow_model(instance).content(".mps"))
        assert highs_optimum(tmp_path / "model.mps")[0] == (
            None if best is None else pytest.approx(best, abs=1e-4)
        ), seed
        rings[len(result.solution.rings) if result.solution else None] += 1
    assert rings[1] > len(seeds) / 4 if make is grids.town else rings[2] >= len(seeds) / 6


def test_a_limit_that_only_just_binds(village):
    """The rim is 90 long with its drops. A row cannot see so small an excess, so another cut must."""
    assert solve(protected(max_ring_length=90), profile=BARE).objective == 290
    instance = protected(max_ring_length=90 - 2e-7, forbid=["shed"])
    instance = replace(instance, streets=replace(instance.streets, drops=instance.streets.drops + 1e-9))
    result = solve(instance, profile=BARE, certify=True)
    assert result.objective > 291 and result.cuts["no_good"] and verify(instance, result.certificate).optimal


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"routes": []}, "ring 1 has no route"),
        ({"routes": [RIM, RIM]}, "2 routes for 1 ring"),
        ({"routes": [(*RIM[:3], (21, 5), *RIM[4:])]}, "passes (21.0, 5.0), which is no vertex"),
        ({"routes": [RIM[:2] + RIM[3:]]}, "goes from (10.0, 0.0) to (20.0, 5.0), where no street does"),
        ({"routes": [RIM[:-1]]}, "does not start and end where 'base' joins"),
        ({"routes": [RIM[::-1]]}, "does not pass '=mill' after '007'"),
        ({"routes": [(*RIM[:5], (30, 10), *RIM[4:])]}, "passes twice through the junction at (20.0, 10.0)"),
    ],
)
def test_the_checker_tests_the_routes(changes, fault, village):
    assert check(protected(), PLAN).cost == 290 and check(protected(), PLAN)
    (found,) = check(protected(), replace(PLAN, **changes)).faults
    assert fault in found


def test_rings_may_meet_only_at_their_depot_and_a_street_and_back_is_no_cycle(village):
    right = ((5, 0), (10, 0), (20, 0), (20, 5), (20, 10), (10, 10), (0, 10), (0, 0), (5, 0))
    two = Solution([["base", "007"], ["base", "=mill", "farm"]], {"shed": "007"}, [right, RIM])
    assert any(
        "rings 1 and 2 share the junction at (10.0, 0.0)" in f
        for f in check(protected(max_rings=2), two).faults
    )
    there_and_back = replace(PLAN, routes=[((5, 0), (10, 0), (5, 0))])
    assert "the route of ring 1 is no cycle of streets" in check(protected(), there_and_back).faults
    assert "is 90 long" in check(protected(max_ring_length=89), PLAN).faults[0]


def test_simple_causes_are_named(village):
    assert "'shed' must be on a ring, but no cycle" in solve(protected(require=["shed"])).cause
    assert "have room for 1 ring(s), and not 2" in solve(protected(min_rings=2, max_rings=2)).cause
    assert "no cycle of streets from a depot passes 'shed'" in solve(protected(max_spoke=5)).cause


def test_what_protected_rings_cannot_do_is_refused(village, monkeypatch):
    for options in (
        {"profile": "paper"},
        {"relaxation": True},
        {"profile": FAST.variant("mine", heuristics=[print])},
    ):
        with pytest.raises(InputError, match=r"protect"):
            solve(protected(), **options)
    monkeypatch.setattr(variables, "MAX_PROTECTED_VARIABLES", 20)
    with pytest.raises(InputError, match="more variables than the limit of 20"):
        solve(protected())


def test_a_start_is_the_first_incumbent(village):
    assert solve(protected(), profile=BARE, start=PLAN, time_limit=1e-9).solution == PLAN


@pytest.fixture
def branching(tmp_path):
    """An instance whose search has several nodes, and its optimum."""
    return grids.loaded(tmp_path, *grids.crossroads(12)), grids.best_protected(*grids.crossroads(12))


def test_helpers_share_a_search(branching, short_tasks):  # noqa: F811
    result = solve(branching[0], profile=BARE, _team=(team := FickleTeam(branching[0])))
    assert result.objective == pytest.approx(branching[1]) and team.tasks


def test_a_search_goes_on_from_its_stored_tree(branching, attempts):  # noqa: F811
    result = attempts.to_the_end(branching[0], BARE)
    assert result.objective == pytest.approx(branching[1]) and attempts.count > 1 and not attempts.notes


def test_a_damaged_certificate_is_refused(branching):
    instance, _ = branching
    document = json.loads(solve(instance, profile=BARE, certify=True).certificate)
    steps, last = document["steps"], document["steps"][-1]["close"]
    assert any("branch" in step for step in steps)
    fixed = ProtectedModel(instance).rows
    an_inequality = next(k for k, row in enumerate(fixed) if not row.is_equation)
    damages = {
        "still open": {"steps": steps[:-1]},
        "no case is open": {"steps": [*steps, steps[-1]]},
        "below the claim": {"steps": [*steps[:-1], {"close": last | {"weights": [0] * len(last["rows"])}}]},
        "negative weight": {"steps": [{"close": {"rows": [an_inequality], "weights": [-1]}}]},
        "is not a variable": {"steps": [{"branch": -1}]},
        "it is none of pair": {"cuts": [["magic", 0]] * len(document["cuts"])},
        "costs less than the claimed bound": {"lower": document["upper"] + 1},
        "has no route": {"routes": None},
    }
    for fault, damage in damages.items():
        assert fault in verify(instance, json.dumps(document | damage).encode()).fault
    unprotected = replace(instance, streets=replace(instance.streets, is_protected=False))
    assert "--protected" in verify(unprotected, json.dumps(document).encode()).fault
    assert "without --protected" in verify(instance, solve(unprotected, certify=True).certificate).fault


def test_a_witness_that_proves_nothing_is_refused(village):
    model = ProtectedModel(protected())
    root, site = model.slots[0].root, int(model.graph.feet[1])
    for fault, witness in {
        "holds a root": ("sec", 0, 1, [root, site]),
        "not an odd part": ("parity", 0, [site], model.graph.edges_at[site]),
        "have an order": ("stretch", 0, site, [], [1]),
        "make no path": ("stretch", 0, root, model.graph.edges_at[site][:1], [1]),
        "breaks no limit": ("no_good", 0, [0]),
        "a number twice": ("sec", 0, 1, [site, site]),
        "not a number below": ("pair", 1, 1, 2),
    }.items():
        with pytest.raises(InputError, match=fault):
            cut_row(model, witness)


def test_monaco(monaco):
    result = solve(instance := load(**monaco, alpha=7, protected=True), certify=True)
    assert (
        result.objective == pytest.approx(157.2266, abs=1e-4) and verify(instance, result.certificate).optimal
    )

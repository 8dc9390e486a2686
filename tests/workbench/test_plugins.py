"""What a plug-in sees, what it may return, and what becomes of its mistakes."""

import json
import pickle
import subprocess
import sys
import threading
from dataclasses import replace
from functools import partial

import pytest
from matplotlib.figure import Figure

import mdrsp
from mdrsp import Cut, InputError, Instance, PluginError, Point, Solution, load, solve
from tests.command_line import mdrsp as command
from tests.solver.profiles import BARE, FAST, PAPER

BAYS = load("bays29", depots=3, alpha=7)
MINE = """import mdrsp

def keep_off(instance, point):
    if point.on_ring["{site}"] > 1e-6:
        yield mdrsp.Cut(on_ring={{"{site}": 1}}, at_most=0)

def broken(instance, point):
    yield 1 / 0
"""


@pytest.fixture(scope="module")
def best():
    return solve(BAYS)


def keep_off(site, instance, point):
    yield Cut(on_ring={site: 1}, at_most=0)


def test_a_point_answers_as_the_paper_would():
    point = Point.of_solution(Solution([["D", "1"], ["E", "2", "3"]], {"4": "2"}))
    assert (point.edges["D", "1"], point.edges["1", "D"], point.edges["3", "2"], point.edges["1", "2"]) == (
        2,
        2,
        1,
        0,
    )
    assert (dict(point.arcs), point.arcs["2", "4"], point.arcs["2", "2"]) == ({("4", "2"): 1}, 0, 1)
    assert (point.on_ring[3], point.on_ring["4"], len(point.edges), point.is_whole) == (1, 0, 4, True)
    cut = Cut(edges={("1", "D"): 0.5}, arcs={(2, 2): -1, ("4", "2"): 3}, at_least=4)
    assert (str(cut), cut.value(point)) == ("0.5 x(1, D) + 3 y(4, 2) - y(2, 2) ≥ 4", 3)


@pytest.mark.parametrize("profile", [FAST, PAPER])
def test_points_have_every_site_even_twins_and_meet_the_equations(profile):
    places = BAYS.coordinates[[*range(32), 5, 9]]
    twins, seen = Instance.from_coordinates(places[:3], places[3:], alpha=3), []
    result = solve(
        twins, profile=profile.variant("v", separators=[lambda _, point: seen.append(point)]), relaxation=True
    )
    assert result.objective == pytest.approx(solve(twins).objective)
    assert not all(point.is_whole for point in seen)
    assert (result.cuts["<lambda>"], result.cut_seconds["<lambda>"] > 0) == (0, True)
    point = result.relaxation.point
    for site in twins.customer_ids:
        assert sum(point.arcs[site, other] for other in twins.ids) == pytest.approx(1, abs=1e-5)
        assert sum(point.edges[site, other] for other in twins.ids) == pytest.approx(
            2 * point.on_ring[site], abs=1e-5
        )


@pytest.mark.parametrize("profile", [FAST, BARE, PAPER])
def test_a_separator_that_cuts_off_a_solution_ends_the_solve(profile, best):
    hub = best.solution.rings[0][1]
    with pytest.raises(PluginError) as caught:
        solve(
            BAYS,
            profile=profile.variant(
                "v", separators=[lambda _, point: Cut(on_ring=dict.fromkeys(BAYS.customer_ids, 1), at_most=1)]
            ),
        )
    assert all(
        part in str(caught.value) for part in ("<lambda> gave the cut y(1, 1) + ", "≤ 1", "Its rings: D")
    )
    assert caught.value.result.status == "failed"
    with pytest.raises(
        PluginError, match=rf"keep_off gave the cut y\({hub}, {hub}\) ≤ 0, which cuts off a solution"
    ):
        solve(BAYS, profile=profile.variant("v", separators=[partial(keep_off, hub)]), start=best.solution)


def test_a_constraint_that_contradicts_itself_is_caught(best):
    def only_fractional(instance, point):
        return None if point.is_whole else keep_off(best.solution.rings[0][1], instance, point)

    with pytest.raises(PluginError, match="must give a violated cut at each solution that it rules out"):
        solve(BAYS, profile=FAST.variant("v", constraints=[only_fractional]), start=best.solution)


@pytest.mark.parametrize("profile", [BARE, PAPER.variant("bare", heuristic="none")])
def test_a_heuristic_gets_the_incumbent_and_its_solution_is_used_unless_a_constraint_objects(profile, best):
    seen = []

    def oracle(instance, point, incumbent):
        seen.append(incumbent)
        return best.solution

    result = solve(BAYS, profile=profile.variant("v", heuristics=[oracle]), certify=profile is BARE)
    assert not seen[0].rings and mdrsp.check(BAYS, seen[1]).cost == pytest.approx(best.objective)
    assert result.cut_seconds["oracle"] > 0 and (
        profile is not BARE or mdrsp.verify(BAYS, result.certificate)
    )
    hub = best.solution.rings[0][1]
    kept = solve(
        BAYS, profile=profile.variant("v", heuristics=[oracle], constraints=[partial(keep_off, hub)])
    )
    assert kept.objective == pytest.approx(solve(load("bays29", depots=3, alpha=7, forbid=[hub])).objective)


@pytest.mark.parametrize(
    ("kind", "function", "message"),
    [
        ("separators", lambda *_: [3], "must yield Cut objects, and gave 3"),
        ("separators", lambda *_: Cut(on_ring={"x": 1}, at_most=9), "has no site 'x'"),
        ("constraints", lambda *_: Cut(on_ring={"D1": 1}, at_most=9), "'D1' is a depot"),
        ("constraints", lambda *_: Cut(on_ring={"1": 1}), "needs at_most or at_least"),
        ("constraints", lambda *_: Cut(edges={"1": 1}, at_most=0), "named by two ids"),
        ("constraints", lambda *_: Cut(on_ring={"1": float("nan")}, at_most=0), "finite number"),
        ("constraints", lambda *_: sys.exit(3), "SystemExit: 3"),
        ("heuristics", lambda *_: 3, "must return a Solution or None"),
        ("heuristics", lambda *_: Solution([], {}), "neither on a ring nor assigned"),
    ],
)
def test_a_mistake_is_named(kind, function, message):
    with pytest.raises(PluginError, match=message):
        solve(BAYS, profile=FAST.variant("v", **{kind: [function]}))


def test_what_cannot_work_is_refused_at_once(best, tmp_path):
    constrained = FAST.variant("v", constraints=[partial(keep_off, best.solution.rings[0][1])])
    with pytest.raises(InputError, match=r"no certificate with a plug-in that adds cuts.*keep_off"):
        solve(BAYS, profile=constrained, certify=True)
    with pytest.raises(InputError, match="starting solution breaks the constraint keep_off"):
        solve(BAYS, profile=constrained, start=best.solution)
    (tmp_path / "mine.py").write_text(MINE.format(site=1))
    (tmp_path / "bad.py").write_text("def f(:")
    for given, message in {
        "mine.py": "text such as",
        f"{tmp_path}/mine.py:wheels": "has no function 'wheels'; it has keep_off, broken",
        f"{tmp_path}/gone.py:f": "No such file",
        f"{tmp_path}/bad.py:f": "is not Python",
    }.items():
        with pytest.raises(InputError, match=message):
            FAST.variant("v", separators=[given])


def test_names_stay_apart():
    def sec(instance, point):
        pass

    profile = FAST.variant(
        "v", separators=[sec, partial(keep_off, "1")], constraints=[partial(keep_off, "2")]
    )
    assert [plugin.name for plugin in profile.plugins] == ["sec_2", "keep_off", "keep_off_2"]


SCRIPT = """{padding}import json, pickle, sys, mdrsp, numpy as np
import helpers
BANNED = {{"a", "b", "c", {member}}}
def make(limit):
    def mine(instance, point, weights=np.arange({length})):
        sites = [site for site in ("1", "2") if site not in BANNED]
        yield mdrsp.Cut(on_ring={{site: helpers.weight() for site in sites}}, at_most=limit)
    return mine
profile = mdrsp.Profile.named("fast").variant("v", constraints=[make({limit})])
open("profile.pickle", "wb").write(pickle.dumps(profile))
print(json.dumps(profile.settings()))
"""


def test_a_function_is_keyed_on_all_that_it_uses_and_travels_without_its_files(tmp_path):
    def settings(padding="", member="'d'", length=3, limit=0, weight=1):
        (tmp_path / "helpers.py").write_text(f"def weight():\n    return {weight}\n")
        (tmp_path / "script.py").write_text(SCRIPT.format(**locals()))
        return json.loads(subprocess.check_output([sys.executable, "-B", "script.py"], cwd=tmp_path))

    edits = [settings(**edit) for edit in ({"member": "'e'"}, {"length": 4}, {"limit": 1}, {"weight": 2})]
    assert settings() == settings(padding="\n# moved\n") not in edits
    result = solve(BAYS, profile=pickle.loads((tmp_path / "profile.pickle").read_bytes()))
    assert result.objective == pytest.approx(
        solve(load("bays29", depots=3, alpha=7, forbid=["1", "2"])).objective
    )


def test_a_function_may_hold_anything_but_then_may_not_travel(best):
    ax, lock = Figure().add_subplot(), threading.Lock()
    profile = FAST.variant("v", separators=[lambda *_: None if ax and lock else []])
    assert solve(BAYS, profile=profile).objective == pytest.approx(best.objective)
    with pytest.raises(InputError, match="cannot be sent to a worker"):
        pickle.dumps(profile)


def test_from_the_command_line(best, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE.format(site=best.solution.rings[0][1]))
    start = "solve", "bays29", "--depots", 3, "--alpha", 7
    done = command(*start, "--constraint", "mine.py:keep_off", "--json")
    assert json.loads(done.out)["objective"] > best.objective and json.loads(done.out)["cuts"]["keep_off"]
    failed = command(*start, "--separator", "mine.py:broken")
    assert failed.status == 1 and 'mine.py", line 8, in broken\n    yield 1 / 0' in failed.err
    assert "calls.py" not in failed.err and "contextlib" not in failed.err
    assert command(*start, "--separator", "mine.py:broken", "--certificate", "proof.json").status == 2


@pytest.mark.parametrize(
    ("profile", "options"),
    [(FAST, {}), (PAPER, {}), (FAST, {"max_ring_sites": 8})],
    ids=["fast", "paper", "limits"],
)
def test_a_solver_seed_changes_the_search_and_not_the_optimum(profile, options):
    instance = load("bays29", depots=3, alpha=7 if profile is PAPER else 5, **options)
    results = [solve(instance, profile=profile, solver_seed=seed) for seed in (0, 1, 2, 1)]
    paths = [(result.nodes, result.cuts) for result in results]
    assert paths[0] != paths[1] != paths[2] != paths[0] and paths[1] == paths[3]
    assert [result.objective for result in results] == pytest.approx(4 * [results[0].objective], rel=1e-10)
    if not options:
        assert mdrsp.verify(instance, solve(instance, solver_seed=2, certify=True).certificate).optimal
    with pytest.raises(InputError, match="a solver seed is a whole number"):
        replace(profile, solver_seed=-1)

import pickle

import pytest

from instances import InputError, load
from solver import Profile, solve

FAST, PAPER = Profile.named("fast"), Profile.named("paper")


@pytest.mark.parametrize(
    ("base", "changes", "message"),
    [
        (FAST, {"cuts": {"sec": False}}, "sec must stay on"),
        (FAST, {"cuts": {"pec": False, "return": False}}, "pec or return must stay on"),
        (PAPER, {"cuts": {"pec": False}}, "pec must stay on"),
        (PAPER, {"cuts": {"parity": True}}, "unknown cut family of paper"),
        (FAST, {"heuristic": "lkh"}, "belongs to the paper profile"),
        (FAST, {"branching": "best"}, "unknown branching rule"),
        (FAST, {"scip": {"misc/usesymmetry": 7}}, "could change the optimum"),
        (FAST, {"scip": {"limits/gap": 0.1}}, "could change the optimum"),
        (FAST, {"scip": {"lp/pricng": "s"}}, "did you mean 'lp/pricing'"),
        (FAST, {"scip": {"separating/maxrounds": "many"}}, "type int"),
        (FAST, {"scip": {"separating/maxrounds": -5}}, "does not accept"),
        (FAST, {"root_settings": {"rounds": 3}}, "unknown setting: 'rounds'; choose from first_neighbours"),
        (FAST, {"root_settings": {"iterations": 0}}, "iterations must be a whole number from 1 to"),
        (FAST, {"tree_settings": {"probes": 2.5}}, "probes must be a whole number"),
        (FAST, {"heuristic_settings": {"lp_heat": float("nan")}}, "lp_heat must be a number"),
    ],
)
def test_unsafe_and_unknown_settings_are_refused(base, changes, message):
    with pytest.raises(InputError, match=message):
        base.variant("mine", **changes)


def test_settings_hold_what_differs_and_not_the_name():
    assert FAST.variant("same", cuts={"parity": True}).settings() == FAST.settings() == {"base": "fast"}
    assert PAPER.variant("mine", cuts={"odd_hole": True}, branching="pseudocost").settings() == {
        "base": "paper",
        "cuts": {"odd_hole": True},
        "branching": "pseudocost",
    }
    tuned = FAST.variant("a", root_settings={"iterations": 150}, tree_settings={"split_above": 3})
    assert tuned.variant("b", heuristic_settings={"seed": 1}).settings() == {
        "base": "fast",
        "heuristic_settings": {"seed": 1},
        "tree_settings": {"split_above": 3.0},
    }


def test_a_seed_changes_the_search_and_not_the_optimum():
    instance = load("eil101", depots=4, alpha=7)
    first, again, other = (
        solve(instance, profile=FAST.variant("v", heuristic_settings={"seed": seed})) for seed in (0, 0, 1)
    )
    assert first.cuts == again.cuts != other.cuts and first.objective == pytest.approx(other.objective)


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("cuts", (*FAST.cuts, "wheel"), "unknown cut family of fast: 'wheel'"),
        ("heuristic", "tabu", "unknown heuristic: 'tabu'"),
        ("branchers", ("mine",), "unknown setting of a profile: 'branchers'"),
    ],
)
def test_a_profile_from_a_version_that_knows_more_fails_where_it_arrives(setting, value, message):
    sent = FAST.variant("theirs")
    vars(sent)[setting] = value
    with pytest.raises(InputError, match=message):
        solve(load("bays29", depots=3), profile=pickle.loads(pickle.dumps(sent)))

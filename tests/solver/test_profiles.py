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


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("cuts", (*FAST.cuts, "wheel"), "unknown cut family of fast: 'wheel'"),
        ("heuristic", "tabu", "unknown heuristic: 'tabu'"),
        ("separators", ("mine",), "unknown setting of a profile: 'separators'"),
    ],
)
def test_a_profile_from_a_version_that_knows_more_fails_where_it_arrives(setting, value, message):
    sent = FAST.variant("theirs")
    vars(sent)[setting] = value
    with pytest.raises(InputError, match=message):
        solve(load("bays29", depots=3), profile=pickle.loads(pickle.dumps(sent)))

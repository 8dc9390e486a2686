"""Profiles that force a small instance into the stages that only large ones need."""

from solver import Profile

FAST, PAPER = Profile.named("fast"), Profile.named("paper")
# A heuristic that finds the optimum would hide a bound that is too high.
BARE = FAST.variant("bare", heuristic="none")
WEAK = BARE.variant("weak", cuts={"parity": False, "comb": False})


def splitting(profile):
    """It splits on every depot that is in doubt."""
    return profile.variant(profile.name, tree_settings={"split_above": 0, "split_from": 0, "split_spokes": 0})


def capped(profile, variables):
    """SCIP's first tree gets only so many variables."""
    return profile.variant(profile.name, tree_settings={"first_variables": variables})


def own_tree(profile, scip_work=0):
    """Our own branching takes over from SCIP at once, or after so much work."""
    return profile.variant(profile.name, tree_settings={"scip_work": scip_work})

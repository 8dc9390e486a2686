"""SCIP's parameters."""

import fnmatch
from functools import cache

from pyscipopt import SCIP_PARAMSETTING, Model

from solver.profiles import Profile
from solver.scip_parameters import ScipValue

_FIRST = 500_000_000
"""A priority above that of all of SCIP's own plugins."""
_BRANCHING = {
    "strong": "fullstrong",
    "reliability": "relpscost",
    "pseudocost": "pscost",
    "most_fractional": "mostinf",
}
_NODE_SELECTION = {"best_first": "bfs", "best_estimate": "estimate", "depth_first": "dfs"}

_PROPAGATORS = ("propagating/redcost/freq", "propagating/rootredcost/freq")
"""All others are off, those of later versions too. docs/algorithm.md says why these two are safe."""

_ALWAYS: dict[str, ScipValue] = {
    # SCIP does not see the cuts that are still to come, so it may not take its rows for complete.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    # A restart would replace the variables that the handler holds.
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "misc/catchctrlc": False,
    "misc/scaleobj": False,
    "conflict/enable": False,
}
_BY_BASE: dict[str, dict[str, ScipValue]] = {
    "fast": {
        # Strong branching pays here, but SCIP's default spends most of a small tree's time on it.
        "branching/relpscost/initcand": 6,
        "branching/relpscost/maxreliable": 1.0,
        "branching/relpscost/maxlookahead": 5,
        "branching/relpscost/inititer": 50,
        # A small LP and cheap pivots gain more than a few nodes cost.
        "separating/maxroundsroot": 15,
        "separating/maxrounds": 2,
        "separating/maxcuts": 15,
        "lp/rowagelimit": 2,
        "lp/cleanuprows": True,
        "lp/pricing": "q",
        "lp/scaling": 0,
    },
    "paper": {
        # Cut until nothing is violated, at every node, and always take the node with the lowest bound.
        "separating/maxstallrounds": -1,
        "separating/maxstallroundsroot": -1,
        "nodeselection/bfs/maxplungedepth": 0,
    },
}


def configure(scip: Model, profile: Profile, seconds: float) -> None:
    """Turn SCIP's own presolve, heuristics, cuts and most propagators off, and apply the profile."""
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.setParams(
        {
            **dict.fromkeys(_other_propagators(), -1),
            **_ALWAYS,
            **_BY_BASE[profile.base],
            f"branching/{_BRANCHING[profile.branching]}/priority": _FIRST,
            f"nodeselection/{_NODE_SELECTION[profile.node_selection]}/stdpriority": _FIRST,
            **_seeded(profile.solver_seed),
            **dict(profile.scip),
            "limits/time": min(seconds, scip.infinity()),
        }
    )


def _seeded(seed: int) -> dict[str, ScipValue]:
    """These alone seldom change a search. The sites' order, which follows the seed too, does."""
    return {"randomization/randomseedshift": seed, "randomization/lpseed": seed}


@cache
def _other_propagators() -> list[str]:
    scip = Model()
    try:
        frequencies = fnmatch.filter(scip.getParams(), "propagating/*/freq")
    finally:
        scip.free()
    return [name for name in frequencies if name not in _PROPAGATORS]

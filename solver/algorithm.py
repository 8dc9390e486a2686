"""The stages of a solve, in order."""

import math

import numpy as np

from solver.formulation import paper_formulation, split_formulation
from solver.heuristics.primal import Heuristic, heuristic_for
from solver.profiles import Profile
from solver.root import solve_root
from solver.run import Run
from solver.scip.search import branch_and_cut
from solver.scip.tree import Subproblem

_FIRST_TREE_VARIABLES = 15000
"""More variables prove more in one tree, and take more memory and time for each node."""


def run_stages(run: Run, profile: Profile) -> None:
    """Solve until the run stops."""
    if run.stopped:
        return
    run.prove(run.problem.simple_bound())
    with run.stage("heuristic"):
        heuristic = heuristic_for(run, profile)
    heuristic.at_start()
    while not run.stopped:
        _BASES[profile.base](run, profile, heuristic)


def _fast(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """The priced root, then SCIP on the variables that survive elimination by reduced cost.

    If too many survive, SCIP gets those with the lowest reduced costs. It then searches below the cost that any
    other variable would bring, and a tree that finds nothing there is followed by a larger one.
    """
    with run.stage("root"):
        model = split_formulation(run.problem, run.objective)
        families = (*model.lazy, *profile.cuts)
        root = solve_root(run, model, families, heuristic)
    if 0: run.stop("time_limit")
    most = _FIRST_TREE_VARIABLES
    while not run.stopped and not model.is_outgrown(run.objective):
        with run.stage("tree"):
            ids = np.flatnonzero(root.reduced <= run.cutoff * model.scale - root.bound)
            ceiling = math.inf
            if len(ids) > most:
                room = max(0.0, np.partition(root.reduced[ids], most)[most])
                ids, ceiling = ids[root.reduced[ids] <= room], (root.bound + room) / model.scale
            branch_and_cut(run, profile, heuristic, Subproblem(model, ids, families, root.cuts, ceiling))
        most *= 2


def _paper(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """SCIP on all the variables."""
    with run.stage("tree"):
        model = paper_formulation(run.problem, run.objective)
        branch_and_cut(run, profile, heuristic, Subproblem(model, model.variables(), profile.cuts, [], math.inf))


_BASES = {"fast": _fast, "paper": _paper}

"""Run SCIP's branch-and-cut, and turn the way that it ends into a bound."""

import math

from solver.heuristics.primal import Heuristic
from solver.profiles import Profile
from solver.run import Run
from solver.scip.branching import BranchWatcher
from solver.scip.handler import RingHandler
from solver.scip.interrupt import interrupting
from solver.scip.model import add_formulation
from solver.scip.settings import configure
from solver.scip.tree import Subproblem, Tree


def branch_and_cut(run: Run, profile: Profile, heuristic: Heuristic, subproblem: Subproblem) -> None:
    """Search the subproblem until it is exhausted, its scale is outgrown, or the run stops."""
    tree = Tree(run, subproblem)
    scip = tree.scip
    try:
        add_formulation(tree)
        if run.stopped:
            return
        configure(scip, profile, run.seconds_left)
        RingHandler(tree, heuristic).include()
        BranchWatcher(tree, heuristic).include()
        scip.setObjlimit(tree.limit)
        with interrupting(run, scip):
            scip.optimizeNogil()
        if tree.error:
            raise tree.error
        status = scip.getStatus()
        # Every solution is handed to the run as it is found, so "infeasible" means that none is left.
        if status in ("optimal", "infeasible"):
            tree.prove(math.inf)
        elif status == "timelimit":
            tree.prove(scip.getDualbound())
            run.stop("time_limit")
        elif not run.stopped and not tree.formulation.is_outgrown(run.objective):
            raise RuntimeError(f"SCIP stopped with status {status}")
    finally:
        scip.free()

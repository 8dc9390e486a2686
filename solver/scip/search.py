"""Run SCIP's branch-and-cut, and turn the way that it ends into a bound."""

import math

from solver.heuristics.primal import Heuristic
from solver.profiles import Profile
from solver.run import Run
from solver.scip.branching import Shortlist
from solver.scip.handler import RingHandler
from solver.scip.interrupt import interrupting
from solver.scip.limit import LimitKeeper
from solver.scip.model import add_formulation
from solver.scip.settings import configure
from solver.scip.tree import Subproblem, Tree


def branch_and_cut(run: Run, profile: Profile, heuristic: Heuristic, subproblem: Subproblem) -> None:
    """Search the subproblem until it is exhausted or out of work, or the run stops or outgrows its units."""
    tree = Tree(run, subproblem)
    scip = tree.scip
    try:
        add_formulation(tree)
        if run.stopped:
            return
        configure(scip, profile, run.seconds_left)
        RingHandler(tree, heuristic, profile.tree_settings.enough_cuts).include()
        Shortlist(tree, heuristic).include()
        LimitKeeper(tree).include()
        scip.setObjlimit(tree.limit)
        with interrupting(run, scip):
            scip.optimizeNogil()
        if tree.error:
            raise tree.error
        status = scip.getStatus()
        # Solutions go to the run and never to SCIP, so "infeasible" means that no better one is left.
        if status == "infeasible":
            tree.prove(math.inf)
        elif status == "timelimit":
            tree.prove(scip.getDualbound())
            run.stop("time_limit")
        elif tree.is_wanted:
            raise RuntimeError(f"SCIP stopped with status {status}")
    finally:
        scip.free()

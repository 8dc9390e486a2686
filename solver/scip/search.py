"""Build the SCIP model and run its branch-and-cut."""

import math
from collections.abc import Sequence

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Expr

from solver.formulation import Formulation
from solver.heuristics.primal import LocalSearch
from solver.inequality import Inequality
from solver.profiles import Profile
from solver.rows import expand
from solver.run import Run
from solver.scip.branching import BranchWatcher
from solver.scip.handler import RingHandler
from solver.scip.tree import Tree
from solver.variables import ARC, EDGE, RING, index_columns

_BRANCHING = {"strong": "fullstrong", "reliability": "relpscost", "pseudocost": "pscost", "most_fractional": "mostinf"}
_NODE_SELECTION = {"best_first": "bfs", "best_estimate": "estimate", "depth_first": "dfs"}


def branch_and_cut(
    run: Run, model: Formulation, profile: Profile, families, cuts: Sequence[Inequality], heuristic: LocalSearch
) -> None:
    tree = Tree(run, model, index_columns(model.variables(), model.m, model.n))
    scip = tree.scip
    try:
        _build(tree)
        scip.setPresolve(SCIP_PARAMSETTING.OFF)
        scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        scip.setSeparating(SCIP_PARAMSETTING.OFF)
        scip.setParams({
            "misc/usesymmetry": 0, "misc/allowstrongdualreds": False, "misc/allowweakdualreds": True,
            "misc/catchctrlc": False, "conflict/enable": False, "presolving/maxrestarts": 0, "estimation/restarts/restartpolicy": "n",
            "misc/scaleobj": False,
            "limits/time": min(1e20, run.seconds_left + 0.01),
            f"branching/{_BRANCHING[profile.branching]}/priority": 500_000_000,
            f"nodeselection/{_NODE_SELECTION[profile.node_selection]}/stdpriority": 500_000_000,
        })
        scip.setParams(dict(profile.scip))
        RingHandler(tree, families, cuts, heuristic).include()
        BranchWatcher(tree).include()
        scip.setObjlimit(run.cutoff * model.scale)
        scip.optimizeNogil()
        if tree.error:
            raise tree.error
        run.nodes = max(1, scip.getNTotalNodes())
        if scip.getStatus() in ("optimal", "infeasible"):
            run.prove(math.inf)
        elif scip.getStatus() == "timelimit":
            run.prove(scip.getDualbound() / model.scale)
            run.stop("time_limit")
    finally:
        scip.free()


def _build(tree: Tree) -> None:
    scip, model, columns = tree.scip, tree.formulation, tree.columns
    priority = np.select([columns.kind == RING, (columns.kind == ARC) & (columns.a == columns.b), columns.kind != ARC], [3,2,1], 0)
    for cost, upper, rank in zip(model.costs[columns.ids].tolist(), model.upper_bounds(columns).tolist(), priority.tolist(), strict=True):
        variable = scip.addVar(vtype="B" if upper == 1 else "I", ub=upper, obj=cost)
        scip.chgVarBranchPriority(variable, rank)
        tree.variables.append(variable)
    rows = expand(model.equations + model.inequalities, columns)
    for k, rhs in enumerate(rows.rhs.tolist()):
        constraint = scip.addCons(Expr() == rhs if k < len(model.equations) else Expr() <= rhs)
        entries = slice(rows.start[k], rows.start[k + 1])
        for column, value in zip(rows.column[entries].tolist(), rows.value[entries].tolist(), strict=True):
            scip.addCoefLinear(constraint, tree.variables[column], value)

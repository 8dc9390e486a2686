"""Write a formulation's variables and rows into SCIP."""

import numpy as np
from pyscipopt import Expr

from solver.model.rows import expand
from solver.model.variables import ARC, RING
from solver.scip.tree import Tree


def add_formulation(tree: Tree) -> None:
    """Add the tree's columns and the formulation's rows. They are left unfinished if the run stops."""
    scip, model, columns, run = tree.scip, tree.formulation, tree.columns, tree.run
    # Branch on z first and on assignments last. The paper puts y_ii before the edges. Under `fast` they
    # compete, because a fractional y_ii is often a tie that moves no bound.
    kinds = [columns.kind == RING, (columns.kind == ARC) & (columns.a == columns.b), columns.kind != ARC]
    priorities = np.select(kinds, [3, 1 if model.is_split else 2, 1], 0)
    for cost, upper, priority in zip(
        model.costs[columns.ids], model.upper_bounds(columns), priorities, strict=True
    ):
        if run.stopped:
            return
        variable = scip.addVar(vtype="B" if upper == 1 else "I", ub=upper, obj=cost)
        scip.chgVarBranchPriority(variable, priority)
        tree.variables.append(variable)
    rows = expand(model.equations + model.inequalities, columns)
    for k, rhs in enumerate(rows.rhs.tolist()):
        if run.stopped:
            return
        constraint = scip.addCons(Expr() == rhs if k < len(model.equations) else Expr() <= rhs)
        entries = slice(rows.start[k], rows.start[k + 1])
        for column, value in zip(rows.column[entries].tolist(), rows.value[entries].tolist(), strict=True):
            scip.addCoefLinear(constraint, tree.variables[column], value)

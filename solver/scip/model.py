"""Write a formulation's variables and rows into SCIP."""

from pyscipopt import Expr

from solver.model.rows import expand
from solver.scip.tree import Tree


def add_formulation(tree: Tree) -> None:
    """Add the tree's columns and the formulation's rows. They are left unfinished if the run stops."""
    scip, model, columns, run = tree.scip, tree.formulation, tree.columns, tree.run
    for cost, upper in zip(model.costs[columns.ids], model.upper_bounds(columns), strict=True):
        if run.stopped:
            return
        tree.variables.append(scip.addVar(vtype="B" if upper == 1 else "I", ub=upper, obj=cost))
    rows = expand(model.equations + model.inequalities, columns)
    for k, rhs in enumerate(rows.rhs.tolist()):
        if run.stopped:
            return
        constraint = scip.addCons(Expr() == rhs if k < len(model.equations) else Expr() <= rhs)
        entries = slice(rows.start[k], rows.start[k + 1])
        for column, value in zip(rows.column[entries].tolist(), rows.value[entries].tolist(), strict=True):
            scip.addCoefLinear(constraint, tree.variables[column], value)

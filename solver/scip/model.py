"""Write a subproblem's variables and rows into SCIP."""

from pyscipopt import Expr, quicksum

from solver.model.rows import expand
from solver.model.variables import LABEL
from solver.scip.tree import Tree


def add_formulation(tree: Tree) -> None:
    """Add the tree's columns and the formulation's rows. They are left unfinished if the run stops."""
    scip, model, columns, run = tree.scip, tree.formulation, tree.columns, tree.run
    costs, uppers = model.costs[columns.ids].tolist(), model.upper_bounds(columns).tolist()
    for cost, upper, kind in zip(costs, uppers, columns.kind.tolist(), strict=True):
        if run.stopped:
            return
        vtype = "C" if kind == LABEL else "B" if upper == 1 else "I"
        tree.variables.append(scip.addVar(vtype=vtype, ub=upper, obj=cost))
    rows = expand(model.equations + model.inequalities, columns)
    for k, rhs in enumerate(rows.rhs.tolist()):
        if run.stopped:
            return
        constraint = scip.addCons(Expr() == rhs if k < len(model.equations) else Expr() <= rhs)
        entries = slice(rows.start[k], rows.start[k + 1])
        for column, value in zip(rows.column[entries].tolist(), rows.value[entries].tolist(), strict=True):
            scip.addCoefLinear(constraint, tree.variables[column], value)
    _add_crossings(tree)


def _add_crossings(tree: Tree) -> None:
    rows = expand(tree.subproblem.crossings, tree.columns)
    for k in range(len(rows.rhs)):
        edges = [tree.variables[column] for column in rows.column[rows.start[k] : rows.start[k + 1]].tolist()]
        tree.scip.addCons(quicksum(edges) == 2 * tree.scip.addVar(vtype="I", ub=len(edges)))

"""What SCIP's plugins share: the model, its variables, and the run that they report to."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from pyscipopt import SCIP_RESULT, Model, Variable

from solver.formulation import Formulation
from solver.inequality import Inequality
from solver.jit import Floats
from solver.rows import expand, sparsify
from solver.run import Run
from solver.variables import Columns

_Callback = TypeVar("_Callback", bound=Callable[..., Any])


class Tree:
    """One SCIP model over these columns."""

    def __init__(self, run: Run, formulation: Formulation, columns: Columns) -> None:
        self.run, self.formulation, self.columns = run, formulation, columns
        self.scip = Model()
        self.scip.hideOutput()
        self.variables: list[Variable] = []
        self.transformed: list[Variable] = []
        self.error: BaseException | None = None
        """What a callback raised. SCIP itself would only say "unspecified error"."""

    def lp_values(self) -> Floats:
        """The current LP solution."""
        return np.fromiter(map(Variable.getLPSol, self.transformed), float, len(self.transformed))

    def values(self, solution: object) -> Floats:
        """The values in a SCIP solution, or in the current pseudo solution for None."""
        return np.array([self.scip.getSolVal(solution, variable) for variable in self.variables])

    def add_cuts(self, cuts: Sequence[Inequality], force: bool) -> bool:
        """Hand cuts to the LP and to SCIP's pool. Return whether one of them makes the node infeasible."""
        scip, add = self.scip, self.scip.addVarToRow
        rows = expand(sparsify(cuts, self.columns, self.formulation.is_split), self.columns)
        variables = [self.transformed[k] for k in rows.column.tolist()]
        start, value = rows.start.tolist(), rows.value.tolist()
        infeasible = False
        for k, rhs in enumerate(rows.rhs.tolist()):
            row = scip.createEmptyRowUnspec(lhs=None, rhs=rhs, local=False, removable=True)
            scip.cacheRowExtensions(row)
            for entry in range(start[k], start[k + 1]):
                add(row, variables[entry], value[entry])
            scip.flushRowExtensions(row)
            infeasible |= scip.addCut(row, forcecut=force)
            scip.addPoolCut(row)
            scip.releaseRow(row)
        return infeasible

    def report(self) -> None:
        """Give the run SCIP's bound, and SCIP the run's cutoff."""
        scip, run = self.scip, self.run
        run.nodes = max(1, scip.getNTotalNodes())
        run.prove(scip.getDualbound() / self.formulation.scale)
        if run.stopped:
            scip.interruptSolve()
        elif run.cutoff * self.formulation.scale < scip.getObjlimit():
            scip.setObjlimit(run.cutoff * self.formulation.scale)


def guarded(fallback: int = SCIP_RESULT.DIDNOTRUN) -> Callable[[_Callback], _Callback]:
    """Make a plugin's callback keep its exception in `self.tree` and end the solve."""

    def decorate(callback: _Callback) -> _Callback:
        @wraps(callback)
        def call(self: Any, *arguments: Any) -> Any:
            try:
                return callback(self, *arguments)
            except BaseException as error:
                self.tree.error = self.tree.error or error
                self.tree.scip.interruptSolve()
                return {"result": fallback}

        return call  # type: ignore[return-value]

    return decorate

"""What SCIP's plugins share: the model, its variables, and the run that they report to."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from pyscipopt import SCIP_RESULT, Model, Variable

from solver.cuts.family import Family
from solver.jit import Floats, Ints
from solver.model.formulation import Formulation
from solver.model.inequality import NONE, Inequalities
from solver.model.rows import expand, sparsify
from solver.model.tolerances import tree_margin
from solver.model.variables import index_columns
from solver.run import Run

_LARGEST_COEFFICIENT = 16
"""In a cut. SCIP's tolerances are absolute, and a user's cut may come with large ones."""

_Callback = TypeVar("_Callback", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Subproblem:
    """The solutions that use only these variables and cost less than the ceiling."""

    formulation: Formulation
    ids: Ints
    families: Sequence[Family]
    cuts: Inequalities = NONE
    """Cuts for the first LP."""
    ceiling: float = math.inf
    """No solution that uses another variable costs less."""
    elsewhere: float = math.inf
    """A bound on the solutions that the formulation's rows leave to other subproblems."""
    crossings: Inequalities = NONE
    """Sums that are even in every solution. SCIP gets half of each as a variable to branch on."""
    until: float = math.inf
    """The run's work at which the search gives up."""
    pivot_work: float = 0.0


class Tree:
    """One SCIP model of a subproblem."""

    def __init__(self, run: Run, subproblem: Subproblem) -> None:
        self.run, self.subproblem = run, subproblem
        self.formulation = model = subproblem.formulation
        self.columns = index_columns(subproblem.ids, model.m, model.n)
        self._earlier_nodes, self._pivots = run.nodes - 1, 0
        self.scip = Model()
        self.scip.hideOutput()
        self.variables: list[Variable] = []
        self.transformed: list[Variable] = []
        self.column_of: dict[int, int] = {}
        """By the address of a transformed variable."""
        self._preferred: list[Variable] = []
        self.margin = tree_margin(model.n)
        self.error: BaseException | None = None
        """What a callback raised. SCIP itself would only say "unspecified error"."""

    def transform(self) -> None:
        """Look up the variables that SCIP solves with, once it has made them."""
        if not self.transformed:
            self.transformed = [self.scip.getTransformedVar(variable) for variable in self.variables]
            self.column_of = {variable.ptr(): k for k, variable in enumerate(self.transformed)}

    def prefer(self, variables: list[Variable]) -> None:
        """Give these variables, and no others, a branching priority."""
        for priority, group in enumerate((self._preferred, variables)):
            for variable in group:
                self.scip.chgVarBranchPriority(variable, priority)
        self._preferred = variables

    def lp_values(self) -> Floats:
        """The current LP solution."""
        return np.fromiter(map(Variable.getLPSol, self.transformed), float, len(self.transformed))

    def values(self, solution: object) -> Floats:
        """The values in a SCIP solution, or in the current pseudo solution for None."""
        return np.array([self.scip.getSolVal(solution, variable) for variable in self.variables])

    def add_cuts(self, cuts: Inequalities, force: bool) -> bool:
        """Hand cuts to the LP and to SCIP's pool. Return whether one of them makes the node infeasible."""
        scip, add = self.scip, self.scip.addVarToRow
        rows = expand(sparsify(cuts, self.columns, self.formulation.is_split), self.columns)
        rows = rows.scaled_to(_LARGEST_COEFFICIENT)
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

    @property
    def limit(self) -> float:
        """The cost above which nothing is of interest."""
        return min(self.run.cutoff, self.subproblem.ceiling)

    def prove(self, bound: float) -> None:
        """Give the run a bound of SCIP's, and the count of nodes."""
        run, subproblem = self.run, self.subproblem
        run.nodes = self._earlier_nodes + max(1, self.scip.getNTotalNodes())
        # After a stop an LP may have been cut short, and after an error a node may have been cut off unseen.
        if self.is_wanted and not self.error:
            run.prove(min(min(bound, subproblem.ceiling) - self.margin, subproblem.elsewhere))

    @property
    def is_wanted(self) -> bool:
        """Whether the search should go on."""
        return self.run.searching and self.run.work < self.subproblem.until

    def report(self) -> None:
        """Give the run SCIP's bound and work, and SCIP the order to stop if that work is of no more use."""
        scip, earlier = self.scip, self._pivots
        self.prove(min(scip.getDualbound(), self.limit))
        self._pivots = scip.getNLPIterations() + scip.getNStrongbranchLPIterations()
        self.run.work += self.subproblem.pivot_work * (self._pivots - earlier)
        if not self.is_wanted:
            scip.interruptSolve()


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

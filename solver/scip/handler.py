"""The constraint handler: it separates at fractional points, and judges integer ones."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr

from solver.cuts import FAMILIES
from solver.cuts.separation import PLENTY, Separator
from solver.heuristics.primal import Heuristic
from solver.jit import Floats
from solver.model.formulation import decode
from solver.model.inequality import NONE, Inequalities
from solver.model.variables import LABEL
from solver.scip.tree import Tree, guarded

Answer = dict[str, int]

_NEVER = np.zeros(1, np.bool_)
"""A halt flag for deciding on integer points, where an unfinished separation would pass for feasibility."""


class RingHandler(Conshdlr):
    """Stands for all the cut families at once, and has no constraints of its own.

    It hands solutions to the run and lets SCIP keep none. SCIP would price a point that is only nearly whole
    as it stands, and prune against a cost that no solution has.
    """

    def __init__(self, tree: Tree, heuristic: Heuristic) -> None:
        self.tree, self._heuristic = tree, heuristic
        self._families, self._first_cuts = tree.subproblem.families, tree.subproblem.cuts
        self._separator = Separator(tree.run, self._families)
        self._rounds = 0

    def include(self) -> None:
        """Add the handler to the model. Negative priorities put it after integrality."""
        self.tree.scip.includeConshdlr(
            self,
            "rings",
            "ring-star cuts",
            enfopriority=-1,
            chckpriority=-9_000_000,
            sepafreq=1,
            needscons=False,
        )

    @guarded()
    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        """A cut may yet hold any variable with either sign, so SCIP may round none freely."""
        scip, locks = self.tree.scip, nlockspos + nlocksneg
        self.tree.transform()
        for variable in self.tree.transformed:
            scip.addVarLocksType(variable, locktype, locks, locks)

    @guarded()
    def consinitlp(self, constraints: Any) -> Answer:
        """Start from the root stage's cuts."""
        cuts, self._first_cuts = self._first_cuts, NONE
        return {"infeasible": self.tree.add_cuts(cuts, force=True)}

    @guarded()
    def conssepalp(self, constraints: Any, nusefulconss: int) -> Answer:
        """Cut off a fractional point."""
        tree = self.tree
        values = tree.lp_values()
        if tree.run.root_bound is None:
            self._rounds += 1
            self._heuristic.at_root(self._rounds, tree.columns, values)
        tree.report()
        cuts = self._separator.separate(tree.point(values, tree.run.halt), PLENTY)
        return self._add(cuts, force=False) if cuts else {"result": SCIP_RESULT.DIDNOTFIND}

    @guarded(SCIP_RESULT.CUTOFF)
    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> Answer:
        """Cut off an integer point, or take it as a solution. Its node ends if the LP's value says so."""
        tree = self.tree
        values = np.rint(tree.lp_values())
        cuts = self._separator.separate(tree.point(values, _NEVER), PLENTY)
        if cuts:
            return self._add(cuts, force=True)
        tree.run.offer(decode(tree.run.problem, tree.columns, values))
        settled = tree.scip.getLPObjVal() >= tree.limit
        return {"result": SCIP_RESULT.CUTOFF if settled else SCIP_RESULT.INFEASIBLE}

    @guarded(SCIP_RESULT.CUTOFF)
    def consenfops(
        self, constraints: Any, nusefulconss: int, solinfeasible: bool, objinfeasible: bool
    ) -> Answer:
        """Judge a node whose LP was not solved. If its cheapest point is a solution, it holds no better."""
        settled = not solinfeasible and self._offer(self.tree.values(None))
        return {"result": SCIP_RESULT.CUTOFF if settled else SCIP_RESULT.INFEASIBLE}

    @guarded(SCIP_RESULT.INFEASIBLE)
    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Answer:
        """Take a point that SCIP found in some other way."""
        self._offer(self.tree.values(solution))
        return {"result": SCIP_RESULT.INFEASIBLE}

    def _offer(self, values: Floats) -> bool:
        """Hand a point to the run if it is a solution, and return whether it is."""
        tree, whole = self.tree, np.rint(values)
        is_whole = (np.abs(values - whole) <= 1e-4) | (tree.columns.kind == LABEL)
        if not is_whole.all() or not tree.formulation.holds(tree.columns, whole):
            return False
        point = tree.point(whole, _NEVER)
        if any(len(FAMILIES[family](point)) for family in self._families):
            return False
        tree.run.offer(decode(tree.run.problem, tree.columns, whole))
        return True

    def _add(self, cuts: Inequalities, force: bool) -> Answer:
        return {"result": SCIP_RESULT.CUTOFF if self.tree.add_cuts(cuts, force) else SCIP_RESULT.SEPARATED}

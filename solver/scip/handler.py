"""The constraint handler: it separates at fractional points, and judges integer ones."""

from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_RESULT, Conshdlr

from solver.cuts.separation import Separator
from solver.cuts.whole_point import cut_off_or_accept, point_at
from solver.heuristics.primal import Heuristic
from solver.jit import Floats
from solver.model.inequality import NONE, Inequalities
from solver.model.point import Point
from solver.scip.tree import Tree, guarded

Answer = dict[str, int]


class RingHandler(Conshdlr):
    """Stands for all the cut families at once, and has no constraints of its own.

    It hands solutions to the run and lets SCIP keep none. SCIP would price a point that is only nearly whole
    as it stands, and prune against a cost that no solution has.
    """

    def __init__(self, tree: Tree, heuristic: Heuristic, enough_cuts: int) -> None:
        self.tree, self._heuristic = tree, heuristic
        self._first_cuts = tree.subproblem.cuts
        self._separator = Separator(tree.run, tree.subproblem.families, enough_cuts)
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
            tree.run.show_point(tree.columns, values)
            self._heuristic.at_root(self._rounds, tree.columns, values)
        tree.report()
        cuts = self._separator.separate(
            point_at(tree.run, tree.formulation, tree.columns, values, tree.run.halt)
        )
        return self._add(cuts, force=False) if cuts else {"result": SCIP_RESULT.DIDNOTFIND}

    @guarded(SCIP_RESULT.CUTOFF)
    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> Answer:
        """Cut off an integer point, or take it as a solution. Its node ends if the LP's value says so."""
        tree = self.tree
        cuts = self._judge(tree.lp_values(), self._separator.separate)
        if cuts:
            return self._add(cuts, force=True)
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
        cuts = self._judge(values, self._separator.any_cuts)
        return cuts is not None and not cuts

    def _judge(self, values: Floats, separate: Callable[[Point], Inequalities]) -> Inequalities | None:
        return cut_off_or_accept(self.tree.run, self.tree.formulation, self.tree.columns, values, separate)

    def _add(self, cuts: Inequalities, force: bool) -> Answer:
        return {"result": SCIP_RESULT.CUTOFF if self.tree.add_cuts(cuts, force) else SCIP_RESULT.SEPARATED}

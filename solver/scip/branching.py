"""Branching: our rule names the candidates, and the profile's rule of SCIP's chooses among them."""

import numpy as np
from pyscipopt import SCIP_RESULT, Branchrule

from solver.heuristics.primal import Heuristic
from solver.model.ranks import CROSSING_RANK, branching_ranks
from solver.scip.tree import Tree, guarded


class Shortlist(Branchrule):
    """Runs before every branching, so it sees the root bound before strong branching raises it.

    Fixed priorities cannot rank the variables: while one of a higher rank is whole but not fixed, SCIP
    branches on it without looking at the LP. So only the fractional ones get a priority, for one branching.
    """

    def __init__(self, tree: Tree, heuristic: Heuristic) -> None:
        self.tree, self._heuristic = tree, heuristic
        self._calls = 0
        self._ranks = np.append(branching_ranks(tree.columns, tree.formulation.is_split), CROSSING_RANK)
        """By column. The last is for the crossings, which have none."""

    def include(self) -> None:
        """Add the rule to the model, ahead of all others."""
        self.tree.scip.includeBranchrule(self, "shortlist", "ranks the candidates", 536_870_911, -1, 1.0)

    @guarded()
    def branchexeclp(self, allowaddcons: bool) -> dict[str, int]:
        """Report, run the heuristic, and leave the choice to the next rule."""
        tree = self.tree
        tree.report()
        tree.run.show_point(tree.columns, values := tree.lp_values())
        tree.run.end_root()
        self._calls += 1
        self._heuristic.at_branching(self._calls, tree.columns, values)
        if not tree.run.searching:
            return {"result": SCIP_RESULT.CUTOFF}
        candidates = tree.scip.getLPBranchCands()[0]
        ranks = self._ranks[[tree.column_of.get(variable.ptr(), -1) for variable in candidates]]
        if ranks.min() < ranks.max():
            tree.prefer([v for v, rank in zip(candidates, ranks, strict=True) if rank == ranks.max()])
            # SCIP keeps its list of candidates until another LP is solved. This one needs no pivot.
            tree.scip.startDive()
            tree.scip.solveDiveLP(0)
            tree.scip.endDive()
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def branchexecps(self, allowaddcons: bool) -> dict[str, int]:
        """Leave a node without an LP to the next rule."""
        return {"result": SCIP_RESULT.DIDNOTRUN}

"""Branching: SCIP's own rules choose, and a rule of ours only watches."""

from pyscipopt import SCIP_RESULT, Branchrule

from solver.heuristics.primal import Heuristic
from solver.scip.tree import Tree, guarded


class BranchWatcher(Branchrule):
    """Runs before every branching, so it sees the root bound before strong branching raises it."""

    def __init__(self, tree: Tree, heuristic: Heuristic) -> None:
        self.tree, self._heuristic = tree, heuristic
        self._calls = 0

    def include(self) -> None:
        """Add the rule to the model, ahead of all others."""
        self.tree.scip.includeBranchrule(self, "watcher", "reports progress", 536_870_911, -1, 1.0)

    @guarded()
    def branchexeclp(self, allowaddcons: bool) -> dict[str, int]:
        """Report, run the heuristic, and leave the choice to the next rule."""
        tree = self.tree
        tree.report()
        tree.run.end_root()
        self._calls += 1
        self._heuristic.at_branching(self._calls, tree.columns, tree.lp_values())
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def branchexecps(self, allowaddcons: bool) -> dict[str, int]:
        """Leave a node without an LP to the next rule."""
        return {"result": SCIP_RESULT.DIDNOTRUN}

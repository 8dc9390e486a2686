"""Keep SCIP's objective limit at the run's cutoff."""

from pyscipopt import SCIP_HEURTIMING, SCIP_RESULT, Heur

from solver.scip.tree import Tree, guarded


class LimitKeeper(Heur):
    """A new limit can void the node's LP. SCIP allows for that after a heuristic, but not when branching."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree

    def include(self) -> None:
        """Add the plugin to the model, to run before each node and after each of its LP loops."""
        timing = SCIP_HEURTIMING.BEFORENODE | SCIP_HEURTIMING.AFTERLPLOOP
        self.tree.scip.includeHeur(self, "limit", "follows the incumbent", "L", freq=1, timingmask=timing)

    @guarded()
    def heurexec(self, heurtiming: int, nodeinfeasible: bool) -> dict[str, int]:
        """Lower the limit, and end the priorities of the last branching."""
        tree = self.tree
        tree.prefer([])
        tree.report()
        if tree.limit < tree.scip.getObjlimit():
            tree.scip.setObjlimit(tree.limit)
        return {"result": SCIP_RESULT.DIDNOTFIND}

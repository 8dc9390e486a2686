"""What solving a node involves in both trees under limits."""

from itertools import islice

import numpy as np

from solver.limited.cuts.separation import LinkCuts
from solver.limited.lp.master import Master
from solver.limited.model.formulation import Model
from solver.limited.model.run import LimitedRun
from solver.limited.tree.branching import candidates, is_whole, variables
from solver.limited.tree.guide import Guide
from solver.limited.tree.node import Node
from solver.model.variables import RING
from solver.profiles import Profile
from solver.settings import TreeSettings
from solver.tree.best_first import Tree
from solver.tree.branch_and_price import NEARLY_CLOSED
from solver.tree.branching import Candidate
from solver.tree.node import Branch

_ROUGHLY_WHOLE = 0.1


class LimitedTree(Tree[Node]):
    """A subclass has its own kind of LP."""

    run: LimitedRun

    def __init__(
        self, run: LimitedRun, model: Model, profile: Profile, guide: Guide, probing: TreeSettings
    ) -> None:
        super().__init__(run, probing)
        self.model, self.profile, self.guide = model, profile, guide
        self.cuts = LinkCuts(run, model, profile.cuts)

    def advance(self) -> None:
        with self.run.stage("root" if self.first_start is None else "tree"):
            super().advance()

    def without_lp(self, node: Node) -> Node:
        rows = tuple(branch.row for branch in node.branches)
        return Node(node.bound, self.first_start, node.branches, rows) if rows else node

    def _choose(self, lp: Master, options: list[Candidate], room: float) -> Candidate:
        """This spoils the LP."""
        return self.chooser.choose(lp, options, room)

    def _options(self, lp: Master, node: Node) -> list[Candidate]:
        """A rough point may break its own branches a little, and so may seem fractional where it is not."""
        options = candidates(lp, lp.point(), self.profile.tree_settings.crossings)
        if not lp.is_rough:
            return options
        made = {branch.witness for branch in node.branches}
        return [own for own in options if own.witness not in made and own.distances.min() > _ROUGHLY_WHOLE]

    def _is_over(self, node: Node) -> bool:
        """Record the bound of the node in hand, and return whether its work is done."""
        self.run.prove(min(node.bound, self.bound))
        return node.bound >= self.run.cutoff or not self.run.searching

    def _branch(self, lp: Master, node: Node) -> list[Node]:
        """Of an LP that no column can improve by much, and whose point is a solution if it is whole."""
        run, values = self.run, lp.point()
        if not is_whole(lp.columns, values):
            options = self._options(lp, node)
        elif node.bound >= run.cutoff * (1 - NEARLY_CLOSED):
            return []
        else:
            # The duals are too inexact to close it. Once all its links are fixed, it holds no other solution.
            used = variables(
                lp.columns, np.full(len(values), 0.5), (values > 0.5) & (lp.columns.kind != RING)
            )
            free = (own for own in used if own.cases(lp.columns.m).as_bytes()[1] not in node.rows)
            if not (options := list(islice(free, 1))):
                return []
        run.show_point(lp.columns, values, lp.is_rough)
        run.end_root()
        lp.drop_idle_rows(1, node.rows)
        start = lp.snapshot()
        chosen = self._choose(lp, options, run.cutoff - node.bound)
        run.nodes += 2
        return [
            Node(node.bound, start, (*node.branches, Branch(chosen.witness, side, row)), (row,))
            for side, row in enumerate(chosen.cases(lp.columns.m).as_bytes())
        ]

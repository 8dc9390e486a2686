"""Branch and cut over single links. Its nodes are quick, and its bound is good where rings are long."""

import math

import numpy as np

from solver.limited.lp.early_bound import prove_early_bound
from solver.limited.lp.links import LinkLP, LinkStart, first_start
from solver.limited.lp.rough_cuts import with_rough_cuts
from solver.limited.model.formulation import Model
from solver.limited.model.run import LimitedRun
from solver.limited.rings.room import sites_per_ring
from solver.limited.tree.base import LimitedTree
from solver.limited.tree.branching import is_whole
from solver.limited.tree.guide import Guide
from solver.limited.tree.node import Node
from solver.model.inequality import NONE
from solver.model.rows import sparsify
from solver.profiles import Profile
from solver.root.pricing import Prices
from solver.root.stalling import has_stalled

_ROOT_STALL, _NODE_STALL = (5, 0.03), (1, 0.05)
"""Cutting ends when so many rounds close less than this share of the gap."""
_IDLE_ROUNDS, _ROUNDS_BETWEEN_ELIMINATIONS = 5, 5
_ROUGH_FROM_SITES, _LONG_RING = 400, 45


class LinkTree(LimitedTree):
    """`root` is the root's LP, once that is solved."""

    most_waiting = 40_000

    def __init__(self, run: LimitedRun, model: Model, profile: Profile, guide: Guide, prices: Prices) -> None:
        super().__init__(run, model, profile, guide, profile.tree_settings)
        self.add([Node(run.bound, first_start(run, model))])
        self.prices, self._root_until, self.is_root_paused = prices, math.inf, False

    def pause_root_after(self, work: float) -> None:
        """If its rings are short by then. Its cuts go on when the tree does."""
        self._root_until = self.run.work + work

    def bounded(self, node: Node) -> tuple[Node, LinkLP]:
        """The node after its rounds of cuts, and its LP."""
        assert isinstance(node.start, LinkStart)
        lp, values = LinkLP(self.run, self.model, self.prices, node.start, node.new_rows), list[float]()
        while not self._is_over(node := node.at(lp.optimise())):
            values.append(lp.objective)
            if self.solved == 0:
                self.run.show_point(lp.columns, lp.values)
            if is_whole(lp.columns, lp.values):
                cuts = self.cuts.cut_off_or_accept(lp.columns, np.rint(lp.values))
            elif has_stalled(values, self.run.cutoff, *(_NODE_STALL if node.branches else _ROOT_STALL)):
                cuts = NONE
            elif self.solved == 0 and self._is_due_to_pause(lp):
                cuts, self.is_root_paused = NONE, True
            else:
                cuts = self.cuts.separate(lp.columns, lp.values, with_odd=True)
            if not cuts or len(values) % _ROUNDS_BETWEEN_ELIMINATIONS == 0:
                self.guide.at_point(lp.columns, lp.values)
                if self._is_over(node):
                    break
                lp.eliminate()
            if not cuts:
                break
            lp.drop_idle_rows(_IDLE_ROUNDS, node.rows)
            lp.add_rows(sparsify(cuts, lp.columns, True).as_bytes())
        return node, lp

    def _is_due_to_pause(self, lp: LinkLP) -> bool:
        return self.run.work > self._root_until and sites_per_ring(lp.columns, lp.values) < _LONG_RING

    def solve(self, node: Node) -> list[Node]:
        if self.solved == 0 and self.model.limits.n >= _ROUGH_FROM_SITES:
            node = self._with_rough_cuts(node)
        node, lp = self.bounded(node)
        if self._is_over(node):
            return [node]
        if self.solved == 0:  # ring columns may take over from here
            self.root = lp
            return [node.restarted(lp.snapshot())]
        return self._branch(lp, node)

    def _with_rough_cuts(self, node: Node) -> Node:
        """One LP comes first, so that there is a bound meanwhile."""
        run, start = self.run, first_start(self.run, self.model)
        if self._is_over(node := node.at(LinkLP(run, self.model, self.prices, start).optimise())):
            return node
        prove_early_bound(run, self.model, self.profile.limit_settings)
        return node.restarted(with_rough_cuts(run, self.model, self.cuts, start, self.profile.root_settings))

"""From one node to those that are left of it: by the root's stages, by SCIP, or by a branching of our own."""

import math
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.cuts.family import Stage
from solver.cuts.separation import families_of, in_stage
from solver.heuristics.primal import Heuristic
from solver.model.depot_use import Use, most_undecided, rows
from solver.model.inequality import Inequalities
from solver.model.tolerances import tree_margin
from solver.model.variables import ARC, LABEL
from solver.profiles import Profile
from solver.root.exact import ExactRoot, Relaxation
from solver.root.exact_lp import Snapshot
from solver.root.pricing import Prices
from solver.root.rough import RoughRoot
from solver.root.rough_lp import RoughLP
from solver.run import Run
from solver.scip.search import branch_and_cut
from solver.scip.tree import Subproblem
from solver.tree.best_first import Explorer, Forest, Tree
from solver.tree.branch_and_price import BranchAndPrice, TreeFailure
from solver.tree.node import Node

_PIVOTS_PER_CUT = 5
"""SCIP starts without a basis, so a large LP is better left to our own branching at once."""


class PlainTree(Tree[Node], Forest):
    """The only tree of a search without limits."""

    most_waiting = 20_000
    run: Run

    def __init__(self, run: Run, profile: Profile, heuristic: Heuristic, prices: Prices) -> None:
        super().__init__(run, profile.tree_settings)
        self.trees, self._profile, self._heuristic = [self], profile, heuristic
        self._model, self._prices = prices.model, prices
        families = families_of(run, self._model, profile.cuts)
        self._families = in_stage(families, Stage.SIMPLEX)
        self._rough = RoughRoot(run, prices, families, heuristic, profile.root_settings)
        own = in_stage(families, Stage.SIMPLEX | Stage.LATE)
        self.branching = BranchAndPrice(run, prices, own, heuristic, profile, self.chooser)
        self._scip_until = math.inf if profile.steers_scip else profile.tree_settings.scip_work
        """The run's work at which our own branching takes over."""

    def explore(self, explorer: Explorer) -> None:
        if not self.solved:
            with self.run.stage("root"):
                lp = self._rough.start()
            self.add([Node(self.run.bound, (), lp, self._prices.ids)])
        self.run.prove(self.bound)
        explorer.work_on(self)

    def solve(self, node: Node) -> list[Node]:
        with self.run.stage("root" if isinstance(node.start, RoughLP) else "tree"):
            if isinstance(node.start, RoughLP):
                return self._relax(node, copy(node.start))
            if isinstance(node.start, Relaxation):
                return [self._run_scip(node, node.start)]
            try:
                return self.branching.expand(node, node.start, self.bound)
            except TreeFailure:
                return [self._left_to_scip(node, node.start)]

    def without_lp(self, node: Node) -> Node:
        is_lean = isinstance(node.start, Snapshot) and node.branches
        return replace(node, start=self._first_cuts, ids=None) if is_lean else node

    @cached_property
    def _first_cuts(self) -> Snapshot:
        """Columns and cuts serve any node, but a basis does not."""
        return Snapshot(self.first_start.ids, self.first_start.cuts)

    def _relax(self, node: Node, lp: RoughLP) -> list[Node]:
        """A root that leaves many variables often has part of a ring at some depot.

        The first-order method settles that much faster than a tree can, so the node is then split on that
        depot. Most problems are never split.
        """
        run, prices = self.run, self._prices
        prices.restrict(node.ids)
        node = replace(node, bound=max(node.bound, self._rough.tighten(lp, self.bound)))
        if node.bound >= run.cutoff or not run.searching:
            return [node]
        if self._is_large() and not node.depots:
            self._heuristic.after_rough_root(lp.columns, lp.average)
            prices.eliminate(run.cutoff - prices.update(lp.rows, -lp.duals))
        depot = most_undecided(lp.columns, lp.average, node.depots)
        if self._is_large() and depot is not None and self._may_gain_by_split(node, lp):
            return self._split(node, lp, depot)
        return [self._solve_exactly(node, lp)]

    def _is_large(self) -> bool:
        return self._prices.open > self._profile.tree_settings.split_above * self._model.n

    def _may_gain_by_split(self, node: Node, lp: RoughLP) -> bool:
        settings, columns = self._profile.tree_settings, lp.columns
        spokes = lp.average[(columns.kind == ARC) & (columns.a != columns.b)].sum()
        if self.run.root_log:  # a split would end the root at a rough point
            return False
        is_close = node.bound > settings.split_from * self.run.objective
        is_tour = spokes < settings.split_spokes * (columns.n - columns.m) and LABEL in columns.kind
        return is_close and not is_tour

    def _split(self, node: Node, lp: RoughLP, depot: int) -> list[Node]:
        self.run.end_root()
        uses = [(depot, use) for use in Use if self.run.lone_rings or use != Use.LONE]
        self.run.nodes += len(uses)
        return [
            Node(node.bound, (*node.depots, use), lp.requiring(rows((use,), self._model)), self._prices.ids)
            for use in uses
        ]

    def _solve_exactly(self, node: Node, lp: RoughLP) -> Node:
        run, profile = self.run, self._profile
        root = ExactRoot(run, self._prices, lp, node.depots, self._families, self._heuristic, profile)
        left = root.relax(self.bound)
        if root.is_solved:
            snapshot = root.lp.snapshot(np.ones(len(root.lp.values), np.bool_))
            left = replace(left, snapshot=snapshot, pivot_work=root.lp.pivot_work)
        bound, most = max(node.bound, left.bound), profile.tree_settings.first_variables
        node = Node(bound, node.depots, left, self._prices.ids, most_variables=most)
        first_lp = _PIVOTS_PER_CUT * len(left.cuts) * left.pivot_work
        if left.snapshot and run.work + first_lp >= self._scip_until:
            return self.branching.starting_from(node, left.snapshot)
        return node

    def _left_to_scip(self, node: Node, start: Snapshot) -> Node:
        ids = self._model.variables() if node.ids is None else node.ids
        left = Relaxation(node.bound, ids, np.zeros(len(ids)), Inequalities.of(start.cuts))
        return replace(node, start=left, most_variables=len(ids))

    def _run_scip(self, node: Node, root: Relaxation) -> Node:
        """On what survives elimination, or if that is too much, on the variables with the lowest excess.

        SCIP then searches below the cost that any other variable would bring. The node comes back with that
        ceiling, less SCIP's margin, as its bound, for a larger tree.
        """
        room, ceiling = self.run.cutoff - root.bound, math.inf
        if np.count_nonzero(root.excess <= room) > node.most_variables:
            room = max(0.0, float(np.partition(root.excess, node.most_variables)[node.most_variables]))
            ceiling = root.bound + room
        decided = rows(node.depots, self._model) + Inequalities.of(branch.row for branch in node.branches)
        model = replace(self._model, inequalities=self._model.inequalities + decided)
        ids, until = root.ids[root.excess <= room], self._scip_until if root.snapshot else math.inf
        subproblem = Subproblem(
            model, ids, self._families, root.cuts, ceiling, self.bound, root.crossings, until, root.pivot_work
        )
        if self.run.work < until:
            branch_and_cut(self.run, self._profile, self._heuristic, subproblem)
        if root.snapshot and self.run.work >= until:
            return replace(node, start=root.snapshot)
        bound = max(node.bound, ceiling - tree_margin(model.n))
        return replace(node, bound=bound, most_variables=2 * node.most_variables)

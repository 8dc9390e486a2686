"""From one node to those that are left of it: by the root's stages, by SCIP, or by a branching of our own."""

import math
from copy import copy
from dataclasses import replace

import numpy as np

from solver.cuts.family import Stage
from solver.cuts.separation import families_of, in_stage
from solver.heuristics.primal import Heuristic
from solver.model.depot_use import Use, most_undecided, rows
from solver.model.tolerances import tree_margin
from solver.profiles import Profile
from solver.root.exact import ExactRoot, Relaxation
from solver.root.exact_lp import Snapshot
from solver.root.pricing import Prices
from solver.root.rough import RoughRoot
from solver.root.rough_lp import RoughLP
from solver.run import Run
from solver.scip.search import branch_and_cut
from solver.scip.tree import Subproblem
from solver.tree.branch_and_price import BranchAndPrice, TreeFailure
from solver.tree.node import Node


class NodeSolver:
    """It needs nothing of a node but the node. What it remembers between nodes only guides its choices."""

    def __init__(
        self, run: Run, profile: Profile, heuristic: Heuristic, prices: Prices, *, with_scip: bool = True
    ) -> None:
        self._run, self._profile, self._heuristic = run, profile, heuristic
        self._model, self._prices, self._with_scip = prices.model, prices, with_scip
        families = families_of(self._model, profile.cuts)
        self._families = in_stage(families, Stage.SIMPLEX)
        self._rough = RoughRoot(run, prices, families, heuristic, profile.root_settings)
        self.branching = BranchAndPrice(run, prices, self._families, heuristic, profile)

    def root(self) -> Node:
        """All solutions."""
        with self._run.stage("root"):
            lp = self._rough.start()
        return Node(self._run.bound, (), lp, self._prices.ids)

    def solve(self, node: Node, elsewhere: float) -> list[Node]:
        """The nodes that are left of this one. `elsewhere` bounds all other nodes."""
        with self._run.stage("root" if isinstance(node.start, RoughLP) else "tree"):
            if isinstance(node.start, RoughLP):
                return self._relax(node, copy(node.start), elsewhere)
            if isinstance(node.start, Snapshot):
                return self.branching.expand(node, node.start)
            return [self._run_scip(node, node.start, elsewhere)]

    def _relax(self, node: Node, lp: RoughLP, elsewhere: float) -> list[Node]:
        """A root that leaves many variables often has part of a ring at some depot.

        The first-order method settles that much faster than a tree can, so the node is then split on that
        depot. Most problems are never split.
        """
        run, prices = self._run, self._prices
        prices.restrict(node.ids)
        node = replace(node, bound=max(node.bound, self._rough.tighten(lp, elsewhere)))
        if node.bound >= run.cutoff or not run.searching:
            return [node]
        if self._is_large() and not node.depots:
            self._heuristic.after_rough_root(lp.columns, lp.average)
            prices.eliminate(run.cutoff - prices.update(lp.rows, -lp.duals))
        depot = most_undecided(lp.columns, lp.average, node.depots)
        is_close = node.bound > self._profile.tree_settings.split_from * run.objective
        if self._is_large() and depot is not None and is_close:
            return self._split(node, lp, depot)
        return [self._solve_exactly(node, lp, elsewhere)]

    def _is_large(self) -> bool:
        return self._prices.open > self._profile.tree_settings.split_above * self._model.n

    def _split(self, node: Node, lp: RoughLP, depot: int) -> list[Node]:
        self._run.end_root()
        uses = [(depot, use) for use in Use if self._run.lone_rings or use != Use.LONE]
        self._run.nodes += len(uses)
        return [
            Node(node.bound, (*node.depots, use), lp.requiring(rows((use,), self._model)), self._prices.ids)
            for use in uses
        ]

    def _solve_exactly(self, node: Node, lp: RoughLP, elsewhere: float) -> Node:
        run, profile = self._run, self._profile
        root = ExactRoot(run, self._prices, lp, node.depots, self._families, self._heuristic, profile)
        left = root.relax(elsewhere)
        node = Node(max(node.bound, left.bound), node.depots, left)
        if self._with_scip or node.bound >= run.cutoff or not run.searching:
            return replace(node, most_variables=profile.tree_settings.first_variables)
        if not root.is_solved:
            raise TreeFailure
        return self.branching.starting_from(node, root.lp.snapshot(np.ones(len(root.lp.values), np.bool_)))

    def _run_scip(self, node: Node, root: Relaxation, elsewhere: float) -> Node:
        """On what survives elimination, or if that is too much, on the variables with the lowest excess.

        SCIP then searches below the cost that any other variable would bring. The node comes back with that
        ceiling, less SCIP's margin, as its bound, for a larger tree.
        """
        room, ceiling = self._run.cutoff - root.bound, math.inf
        if np.count_nonzero(root.excess <= room) > node.most_variables:
            room = max(0.0, float(np.partition(root.excess, node.most_variables)[node.most_variables]))
            ceiling = root.bound + room
        model = replace(self._model, inequalities=self._model.inequalities + rows(node.depots, self._model))
        ids = root.ids[root.excess <= room]
        subproblem = Subproblem(model, ids, self._families, root.cuts, ceiling, elsewhere, root.crossings)
        branch_and_cut(self._run, self._profile, self._heuristic, subproblem)
        bound = max(node.bound, ceiling - tree_margin(model.n))
        return replace(node, bound=bound, most_variables=2 * node.most_variables)

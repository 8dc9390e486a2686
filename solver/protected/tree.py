"""Branch and cut on single variables, with the lowest bound first."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from instances.internal import CutWitness
from solver.jit import Floats
from solver.profiles import Profile
from solver.protected.branching import Brancher
from solver.protected.heuristic.search import StreetSearch
from solver.protected.lp import Duals, ProtectedLP
from solver.protected.proof import ProtectedProof
from solver.protected.run import ProtectedRun
from solver.protected.separation import Separation
from solver.root.stalling import has_stalled
from solver.tree.best_first import Explorer, Forest, Tree
from solver.tree.branch_and_price import NEARLY_CLOSED

_ROOT_STALL, _NODE_STALL = (25, 0.02), (3, 0.05)
"""Cutting ends when so many rounds close less than this share of the gap."""
_WIDEST_GAP = 0.03
"""Of the bound. A wider gap says more of the incumbent than of the cuts."""
_IDLE_SOLVES = 10


@dataclass(frozen=True, order=True)
class Node:
    """The solutions in which some variables have given values."""

    bound: float
    branches: tuple[tuple[int, int], ...] = field(default=(), compare=False)
    start: None = field(default=None, compare=False)
    """All nodes share one LP."""

    @property
    def path(self) -> tuple[int, ...]:
        """The values, from the root down."""
        return tuple(value for _, value in self.branches)


class Root(NamedTuple):
    """What the root has shown."""

    cuts: list[CutWitness]
    bound: float
    reduced: Floats


class ProtectedTree(Tree[Node]):
    """With a proof, it keeps the duals behind each of its bounds."""

    run: ProtectedRun
    most_waiting = 2_000_000

    def __init__(
        self, run: ProtectedRun, profile: Profile, search: StreetSearch, proof: ProtectedProof | None
    ) -> None:
        super().__init__(run, profile.tree_settings)
        self.lp, self._separation = ProtectedLP(run), Separation(run)
        self._search, self._proof = search, proof
        self._brancher, self._eliminated_at = Brancher(run), np.inf
        self.root: Root | None = None
        self.add([Node(run.bound)])

    def advance(self) -> None:
        with self.run.stage("tree" if self.root else "root"):
            super().advance()

    def without_lp(self, node: Node) -> Node:
        return node

    def solve(self, node: Node) -> list[Node]:
        run, lp = self.run, self.lp
        self._eliminate()
        lp.fix(node.branches)
        node, duals = self._bounded(node)
        if node.bound >= run.cutoff or not run.searching:
            return [node]
        if duals and not node.branches:
            self.root = Root([key for key in lp.keys if not isinstance(key, int)], duals.bound, lp.reduced)
            if self._proof:
                self._proof.root = duals
        if duals and lp.is_whole and node.bound >= run.cutoff * (1 - NEARLY_CLOSED):
            return []
        run.end_root()
        if (variable := self._brancher.choose(lp, is_solved=duals is not None)) is None:
            raise RuntimeError("an LP whose variables are all fixed could not be settled")
        if self._proof:
            self._proof.split(node.path, variable)
        run.nodes += 2
        return [Node(node.bound, (*node.branches, (variable, value))) for value in (0, 1)]

    def _bounded(self, node: Node) -> tuple[Node, Duals | None]:
        """The node after its rounds of cuts, and the duals of the LP's point, unless HiGHS has failed."""
        run, lp, bounds = self.run, self.lp, list[float]()
        stall = _NODE_STALL if node.branches else _ROOT_STALL
        while run.searching and (duals := lp.solve()):
            if node.branches and lp.is_whole:  # within HiGHS's tolerances, duals may fall just short
                duals = max(duals, lp.fixed_cost(), key=lambda own: own.bound)
            if duals.bound > node.bound or not node.branches:
                node = replace(node, bound=max(node.bound, duals.bound))
                if self._proof:
                    self._proof.record(node.path, duals)
            run.prove(min(node.bound, self.bound))
            if node.bound >= run.cutoff:
                return node, duals
            bounds.append(duals.bound)
            target = min(run.cutoff, (1 + _WIDEST_GAP) * duals.bound)
            if not lp.is_whole and has_stalled(bounds, target, *stall):
                return node, duals
            self._search.at_point(lp.point)
            if not self._cut():
                return node, duals
        return node, None

    def _cut(self) -> bool:
        """Add the cuts that the point violates, and say whether there are any. A solution goes to the run."""
        lp = self.lp
        cuts = self._separation.at(np.rint(lp.point) if lp.is_whole else lp.point)
        if lp.is_whole and not cuts and not self.run.stopped:
            chosen = np.flatnonzero(lp.point > 0.5)
            if not (cuts := self._separation.of_plan(chosen)):
                self.run.offer_chosen(chosen)
        lp.drop_idle_cuts(_IDLE_SOLVES)
        return lp.add_cuts(cuts) > 0

    def _eliminate(self) -> None:
        """The variables that would raise the root's bound to the cutoff."""
        if self.root and self.run.cutoff < self._eliminated_at:
            self._eliminated_at = self.run.cutoff
            self.lp.eliminate(self.root.bound + self.root.reduced >= self.run.cutoff)


class ProtectedForest(Forest):
    """It has one tree."""

    def __init__(self, tree: ProtectedTree) -> None:
        self.trees, self._tree = [tree], tree

    def explore(self, explorer: Explorer) -> None:
        explorer.work_on(self._tree)

    def notes(self) -> Root | None:
        return self._tree.root

    def resume(self, notes: Root | None) -> None:
        self._tree.root = notes
        self._tree.lp.add_cuts(notes.cuts if notes else ())

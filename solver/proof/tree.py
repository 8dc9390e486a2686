"""Branch, cut and price under HiGHS. A proof needs the duals of pruned nodes, which SCIP does not keep."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from instances.limits import MAX_BRANCH_DEPTH
from solver.cuts.separation import PLENTY, Separator
from solver.heuristics.primal import Heuristic
from solver.jit import Ints
from solver.model.depot_use import Decisions
from solver.model.formulation import decode
from solver.model.inequality import NONE, Inequalities
from solver.model.point import support
from solver.proof.branching import Chooser, candidates, fractional
from solver.proof.prices import ProvingPrices
from solver.proof.record import Node, Proof, Witness
from solver.root.columns import is_essential, pair_cuts
from solver.root.exact_lp import ExactLP, Snapshot
from solver.run import Run

_CUT_ROUNDS = 4
"""At a fractional point. More rounds give a smaller tree and certificate, and slower nodes."""
_NEW_PER_SITE = 2
_PRICING_TOLERANCE = 1e-8
_NEARLY_CLOSED = 4e-10
"""Through the LP's tolerances, a node with a whole solution may miss the cutoff by this share of it."""
_EXCUSED = 1e-4
"""An LP that breaks its branches by more, and has nothing else to branch on, gives no solution."""


class NoProof(Exception):
    """The certifying search cannot go on."""


@dataclass(frozen=True, eq=False)
class Case:
    """A node that is still to be bounded."""

    node: Node
    start: Snapshot
    cuts: tuple[bytes, ...]
    """Those of the snapshot, which is kept without them, since most are in many other nodes too."""
    ids: Ints | None
    """The variables that are left, or None for all."""
    branches: Inequalities = NONE
    decided: frozenset[Witness] = frozenset()


class ProofTree:
    """Each node has an LP of its own, which starts from its parent's cuts, columns and basis."""

    def __init__(
        self, run: Run, prices: ProvingPrices, proof: Proof, families: Sequence[str], heuristic: Heuristic
    ) -> None:
        self._run, self._prices, self._proof, self._heuristic = run, prices, proof, heuristic
        self._families, self._separator = families, Separator(run, families)
        self._chooser, self._branchings = Chooser(), 0

    def case(self, node: Node, start: Snapshot) -> Case:
        """A node as it starts from this LP and the variables that are left now, with no branch yet."""
        self._proof.size += start.ids.nbytes
        cuts = self._proof.shared(cut.tobytes() for cut in start.cuts)
        return Case(node, replace(start, cuts=NONE), cuts, self._prices.ids)

    def expand(self, case: Case, decisions: Decisions) -> list[Case]:
        """Bound a case, and return those that are left of it."""
        run, prices, node = self._run, self._prices, case.node
        prices.node = node
        prices.restrict(case.ids)
        cuts = Inequalities(np.frombuffer(b"".join(case.cuts), np.int64).copy())
        lp = ExactLP.resumed(run, prices, replace(case.start, cuts=cuts), decisions, case.branches)
        bound = self._bound(lp, case.decided)
        node.best = self._proof.packed(node.best)
        if not run.searching:
            return [case]
        if bound is None:
            return []
        if len(node.rows) >= MAX_BRANCH_DEPTH:
            raise NoProof
        run.end_root()
        self._branchings += 1
        self._heuristic.at_branching(self._branchings, lp.columns, lp.values)
        room = run.cutoff - node.best.bound
        if room <= 0:
            return []
        prices.eliminate(run.cutoff - bound)
        options = candidates(lp, case.decided)
        lp.drop_idle_cuts(1)
        left = self.case(
            node, lp.snapshot(is_essential(lp.columns) | (prices.reduced[lp.columns.ids] < room))
        )
        chosen = self._chooser.choose(lp, options, room)
        rows, decided = chosen.cases(lp.columns.m), case.decided | {chosen.name}
        run.nodes += len(rows)
        return [
            replace(left, node=child, branches=case.branches + Inequalities(row), decided=decided)
            for child, row in zip(self._proof.split(node, chosen.witness, rows), rows, strict=True)
        ]

    def _bound(self, lp: ExactLP, decided: frozenset[Witness]) -> float | None:
        """Cut and price. If the node needs a branch, return the bound of its last prices."""
        run, prices, rounds = self._run, self._prices, 0
        while run.searching:
            if not lp.solve():
                if run.searching:
                    raise NoProof
                break
            bound = lp.price()
            if prices.node.best.bound >= run.cutoff:
                break
            new = prices.attractive(lp.columns.ids, _NEW_PER_SITE, _PRICING_TOLERANCE)
            is_whole, cuts = not fractional(lp, decided), NONE
            if is_whole or rounds < _CUT_ROUNDS:
                point = support(lp.columns, lp.values, run.problem.near, run.halt)
                cuts, rounds = self._separator.separate(point, PLENTY), rounds + 1
            if is_whole and not cuts and run.searching:
                self._offer(lp)
            if not cuts and not len(new):
                if is_whole and prices.node.best.bound < run.cutoff * (1 - _NEARLY_CLOSED) and run.searching:
                    raise NoProof
                return None if is_whole else bound
            if len(new):
                lp.add_columns(new)
            lp.add_cuts(cuts + pair_cuts(run, new, self._families))
        return None

    def _offer(self, lp: ExactLP) -> None:
        whole = np.rint(lp.values)
        if np.abs(lp.values - whole).max() > _EXCUSED:
            raise NoProof
        self._run.offer(decode(self._run.problem, lp.columns, whole))

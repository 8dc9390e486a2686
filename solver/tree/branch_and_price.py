"""Our own branching, under HiGHS. SCIP keeps no duals of pruned nodes, and no LP that a node could keep."""

from collections.abc import Sequence
from dataclasses import replace

from instances.internal import MAX_BRANCH_DEPTH
from solver.cuts.family import Family, Stage
from solver.cuts.separation import Separator, in_stage
from solver.cuts.whole_point import cut_off_or_accept
from solver.heuristics.primal import Heuristic
from solver.jit import Ints
from solver.model.inequality import NONE, Inequalities, RowPool
from solver.profiles import Profile
from solver.root.columns import is_essential
from solver.root.cut_and_price import CutAndPrice, End
from solver.root.exact_lp import ExactLP, Snapshot
from solver.root.pricing import Prices
from solver.root.stalling import Stall
from solver.run import Run
from solver.tree.branching import Chooser, candidates, fractional
from solver.tree.node import Branch, Node

_PRICING_TOLERANCE = 1e-8
_WIDE_GAP = 0.003
"""A wider relative gap counts as this. Rounds close little of it, and still do more than branching."""
_MORE_CUTS = 3
"""In a round, than in SCIP's tree. HiGHS takes long to start each LP, so few and large rounds are quicker."""
_LATE_IDLE_ROUNDS = 3
_LARGEST_POOL = 1 << 26
"""In bytes. Unless a proof holds them, most of its rows by then belong to no open node."""
NEARLY_CLOSED = 4e-10
"""Through the LP's tolerances, a node with a whole solution may miss the cutoff by this share of it."""


class TreeFailure(Exception):
    """Our own tree cannot go on."""


class _NodeLP(CutAndPrice):
    """A few rounds of cuts, and as many as a whole point needs."""

    def __init__(
        self, run: Run, prices: Prices, lp: ExactLP, separator: Separator, node: Node, profile: Profile
    ) -> None:
        super().__init__(run, prices, lp, separator)
        self.best, self.is_whole = node.bound, False
        self.decided = frozenset(branch.witness for branch in node.branches)
        self._stall = Stall(1, profile.tree_settings.cut_gain)
        self._rounds_left, self._new = profile.tree_settings.cut_rounds, profile.root_settings.new_columns

    def closes(self) -> bool:
        self.best = max(self.best, self.bound)
        return self.best >= self.run.cutoff

    def cuts(self) -> Inequalities:
        lp, self._rounds_left = self.lp, self._rounds_left - 1
        self.is_whole = not fractional(lp, self.decided)
        if not self.is_whole:
            self._stall.note(lp.objective, min(self.run.cutoff - self.best, _WIDE_GAP * self.run.cutoff))
            return super().cuts() if self._rounds_left >= 0 and not self._stall.has_come else NONE
        cuts = cut_off_or_accept(self.run, self.prices.model, lp.columns, lp.values, self.separator.separate)
        if cuts is None:  # it breaks its branches, and has nothing else to branch on
            raise TreeFailure
        return cuts

    def columns(self) -> Ints:
        return self.prices.attractive(self.lp.columns.ids, self._new, _PRICING_TOLERANCE)


class _FirstLP(_NodeLP):
    """At a node without branches, the rounds go on while the late families find cuts that raise the bound."""

    def __init__(
        self,
        run: Run,
        prices: Prices,
        lp: ExactLP,
        families: Sequence[Family],
        node: Node,
        profile: Profile,
        elsewhere: float,
    ) -> None:
        super().__init__(run, prices, lp, Separator(run, families), node, profile)
        self._late, self._elsewhere = [family.name for family in in_stage(families, Stage.LATE)], elsewhere
        self._stall = Stall(profile.tree_settings.late_stall_rounds, profile.tree_settings.late_stall_gain)

    def closes(self) -> bool:
        self.run.prove(min(self.bound, self._elsewhere))
        return super().closes()

    def cuts(self) -> Inequalities:
        run = self.run
        before = [run.cuts[name] for name in self._late]
        cuts = super().cuts()
        if before != [run.cuts[name] for name in self._late]:
            self._rounds_left = max(self._rounds_left, 1)
        return cuts

    def make_room(self) -> None:
        if self._rounds_left > 0 and not self._stall.has_come:
            self.lp.drop_idle_cuts(_LATE_IDLE_ROUNDS)


class BranchAndPrice:
    """Each node has an LP of its own, which starts from its parent's cuts, columns and basis."""

    def __init__(
        self,
        run: Run,
        prices: Prices,
        families: Sequence[Family],
        heuristic: Heuristic,
        profile: Profile,
        chooser: Chooser,
    ) -> None:
        self._run, self._prices, self._heuristic, self._profile = run, prices, heuristic, profile
        self._families, plenty = families, _MORE_CUTS * profile.tree_settings.enough_cuts
        self._separator = Separator(run, in_stage(families, Stage.SIMPLEX), plenty)
        self._chooser, self._branchings = chooser, 0
        self.pool = RowPool()
        """Most of a node's cuts are in many other nodes too."""

    def starting_from(self, node: Node, start: Snapshot) -> Node:
        """The node with this LP, and the variables that are left now."""
        if self.pool.size > _LARGEST_POOL and not self._run.certifying:
            self.pool.clear()
        self.pool.size += start.ids.nbytes
        return replace(node, start=replace(start, cuts=self.pool.shared(start.cuts)), ids=self._prices.ids)

    def expand(self, node: Node, start: Snapshot, elsewhere: float) -> list[Node]:
        """Bound a node, and return those that are left of it. `elsewhere` bounds all the others."""
        run, prices = self._run, self._prices
        prices.restrict(node.ids)
        rows = Inequalities.of(branch.row for branch in node.branches)
        lp = ExactLP.resumed(run, prices, start, node.depots, rows)
        if node.branches or not in_stage(self._families, Stage.LATE):
            rounds = _NodeLP(run, prices, lp, self._separator, node, self._profile)
        else:
            rounds = _FirstLP(run, prices, lp, self._families, node, self._profile, elsewhere)
        end = rounds.loop()
        node = replace(node, bound=rounds.best)
        if not run.searching:
            return [node]
        if end == End.CLOSED or (
            end == End.SETTLED and rounds.is_whole and node.bound >= run.cutoff * (1 - NEARLY_CLOSED)
        ):
            return []
        if end == End.FAILED or rounds.is_whole or len(node.path) >= MAX_BRANCH_DEPTH:
            raise TreeFailure
        return self._branch(node, rounds)

    def _branch(self, node: Node, rounds: _NodeLP) -> list[Node]:
        run, prices, lp = self._run, self._prices, rounds.lp
        run.show_point(lp.columns, lp.values)
        run.end_root()
        self._branchings += 1
        self._heuristic.at_branching(self._branchings, lp.columns, lp.values)
        room = run.cutoff - node.bound
        if room <= 0:
            return []
        prices.eliminate(run.cutoff - rounds.bound)
        options = candidates(lp, rounds.decided, self._profile.tree_settings.crossings)
        lp.drop_idle_cuts(1)
        wanted = is_essential(lp.columns) | (prices.reduced[lp.columns.ids] < room)
        node = self.starting_from(node, lp.snapshot(wanted))
        chosen = self._chooser.choose(lp, options, room)
        sides = chosen.cases(lp.columns.m).as_bytes()
        run.nodes += len(sides)
        return [
            replace(node, branches=(*node.branches, Branch(chosen.witness, side, row)))
            for side, row in enumerate(sides)
        ]

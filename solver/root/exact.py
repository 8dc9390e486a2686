"""The second stage of the root: the simplex method on the rough stage's cuts and columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.cuts.family import Family
from solver.cuts.separation import Separator
from solver.heuristics.primal import Heuristic
from solver.jit import Floats, Ints
from solver.model.depot_use import Decisions
from solver.model.inequality import NONE, Inequalities
from solver.model.variables import index_columns
from solver.profiles import Profile
from solver.root.columns import is_essential, without_idle_labels
from solver.root.cut_and_price import CutAndPrice, End
from solver.root.exact_lp import ExactLP, Snapshot
from solver.root.handles import odd_crossings
from solver.root.pricing import Prices
from solver.root.rough_lp import RoughLP
from solver.root.stalling import Stall
from solver.run import Run

_USEFUL_DUAL = 1e-4
"""In mean costs of a site. A cut with a smaller dual value is left behind."""
_PRICING_TOLERANCE = 1e-7
_IDLE_ROUNDS = 2


@dataclass(frozen=True, eq=False)
class Relaxation:
    """What the root leaves for the tree."""

    bound: float
    ids: Ints
    """The variables that a solution within the cutoff can use."""
    excess: Floats
    """A solution that uses one of them costs at least the bound plus this."""
    cuts: Inequalities
    crossings: Inequalities = NONE
    """Sums that are even in every solution, and far from it in the LP."""
    snapshot: Snapshot | None = None
    """From which our own tree can start instead."""
    pivot_work: float = 0.0
    """In roughly seconds, what a pivot takes in an LP like the root's."""


class ExactRoot(CutAndPrice):
    """Cuts until the bound stalls, and eliminates variables after each round."""

    def __init__(
        self,
        run: Run,
        prices: Prices,
        rough: RoughLP,
        decisions: Decisions,
        families: Sequence[Family],
        heuristic: Heuristic,
        profile: Profile,
    ) -> None:
        m, n = prices.model.m, prices.model.n
        cuts = rough.binding_cuts(_USEFUL_DUAL * run.objective / n)
        ids = rough.columns.ids[np.isfinite(prices.costs[rough.columns.ids]) | is_essential(rough.columns)]
        lp = ExactLP(run, prices, ids[without_idle_labels(index_columns(ids, m, n), cuts)], decisions)
        lp.add_cuts(cuts)
        super().__init__(run, prices, lp, Separator(run, families))
        self._rough, self._heuristic, self._profile = rough, heuristic, profile
        settings, self._elsewhere = profile.root_settings, math.inf
        self._stall = Stall(settings.simplex_stall_rounds, settings.simplex_stall_gain)
        self.is_solved = False
        """Whether the LP ended with a basis that a tree can go on from."""

    def relax(self, elsewhere: float) -> Relaxation:
        """Bound the solutions that follow the decisions. `elsewhere` bounds all the others."""
        run, prices, lp, rough, self._elsewhere = self.run, self.prices, self.lp, self._rough, elsewhere
        end = self.loop()
        if end == End.CLOSED:
            return _relaxation(run, prices, self.bound, NONE)
        if end != End.SETTLED:  # if HiGHS has failed, SCIP goes on from the rough duals
            bound = prices.update(rough.rows, -rough.duals) if run.searching else -np.inf
            return _relaxation(run, prices, bound, rough.binding_cuts(0))
        self.is_solved = True
        self._heuristic.before_tree(lp.columns, lp.values)
        lp.drop_idle_cuts(_IDLE_ROUNDS)
        crossings = odd_crossings(lp.cuts, lp.columns, lp.values, self._profile.tree_settings.crossings)
        return replace(_relaxation(run, prices, self.bound, lp.cuts), crossings=crossings)

    def closes(self) -> bool:
        run, lp = self.run, self.lp
        run.prove(min(self.bound, self._elsewhere))
        if self.bound < run.cutoff:
            run.show_point(lp.columns, lp.values)
            self._heuristic.at_root(len(self._stall.objectives), lp.columns, lp.values)
            self.prices.eliminate(run.cutoff - self.bound)
        gap = run.cutoff - self.bound
        self._stall.note(lp.objective, gap)
        return gap <= 0

    def cuts(self) -> Inequalities:
        return NONE if self._stall.has_come else super().cuts()

    def columns(self) -> Ints:
        prices, per_site = self.prices, self._profile.root_settings.new_columns
        new = prices.attractive(self.lp.columns.ids, per_site, _PRICING_TOLERANCE)
        return new[np.argsort(prices.reduced[new], kind="stable")[: prices.model.n]]

    def make_room(self) -> None:
        if not self._stall.has_come:
            self.lp.drop_idle_cuts(_IDLE_ROUNDS)


def _relaxation(run: Run, prices: Prices, bound: float, cuts: Inequalities) -> Relaxation:
    if bound >= run.cutoff or not run.searching:
        return Relaxation(bound, np.empty(0, np.int64), np.empty(0), NONE)
    ids, excess = prices.survivors(run.cutoff - bound)
    kept = without_idle_labels(index_columns(ids, prices.model.m, prices.model.n), cuts)
    return Relaxation(bound, ids[kept], excess[kept], cuts)

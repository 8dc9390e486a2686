"""The second stage of the root: the simplex method on the rough stage's cuts and columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.cuts.separation import Separator
from solver.heuristics.primal import Heuristic
from solver.jit import Floats, Ints
from solver.model.depot_use import Decisions
from solver.model.inequality import NONE, Inequalities
from solver.model.point import support
from solver.model.variables import index_columns
from solver.root.columns import is_essential, pair_cuts, without_idle_labels
from solver.root.exact_lp import ExactLP, Snapshot
from solver.root.handles import odd_crossings
from solver.root.pricing import Prices
from solver.root.rough_lp import RoughLP
from solver.run import Run

_USEFUL_DUAL = 1e-4
"""In mean costs of a site. A cut with a smaller dual value is left behind."""
_NEW_PER_SITE = 2
_PRICING_TOLERANCE = 1e-7
_IDLE_ROUNDS = 2

# Cutting ends when so many rounds close less than a share of the gap.
_STALL_ROUNDS = 5
_STALL_GAIN = 0.015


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
    """The last LP, if a proof is being kept."""


def exact_root(
    run: Run,
    prices: Prices,
    rough: RoughLP,
    decisions: Decisions,
    families: Sequence[str],
    heuristic: Heuristic,
    elsewhere: float,
) -> Relaxation:
    """Bound the solutions that follow these decisions. `elsewhere` bounds all the others."""
    m, n = prices.model.m, prices.model.n
    cuts = rough.binding_cuts(_USEFUL_DUAL * run.objective / n)
    ids = rough.columns.ids[np.isfinite(prices.costs[rough.columns.ids]) | is_essential(rough.columns)]
    lp = ExactLP(run, prices, ids[without_idle_labels(index_columns(ids, m, n), cuts)], decisions)
    lp.add_cuts(cuts)
    separator = Separator(run, families)
    objectives: list[float] = []
    stalled = False
    while run.searching and lp.solve():
        bound = lp.price()
        run.prove(min(bound, elsewhere))
        if bound < run.cutoff:
            heuristic.at_root(len(objectives), lp.columns, lp.values)
            prices.eliminate(run.cutoff - bound)
        gap = run.cutoff - bound
        if gap <= 0:
            return _relaxation(run, prices, bound, NONE)
        objectives.append(lp.objective)
        recent = objectives[-1 - _STALL_ROUNDS :]
        stalled |= len(recent) > _STALL_ROUNDS and max(recent) - min(recent) < _STALL_GAIN * gap
        cuts = (
            NONE
            if stalled
            else separator.separate(support(lp.columns, lp.values, run.problem.near, run.halt))
        )
        new = prices.attractive(lp.columns.ids, _NEW_PER_SITE, _PRICING_TOLERANCE)
        new = new[np.argsort(prices.reduced[new], kind="stable")[:n]]
        if not cuts and not len(new):
            heuristic.before_tree(lp.columns, lp.values)
            lp.drop_idle_cuts(_IDLE_ROUNDS)
            crossings = odd_crossings(lp.cuts, lp.columns, lp.values)
            snapshot = lp.snapshot(np.ones(len(lp.values), np.bool_)) if run.certifying else None
            return replace(_relaxation(run, prices, bound, lp.cuts), crossings=crossings, snapshot=snapshot)
        if not stalled:
            lp.drop_idle_cuts(_IDLE_ROUNDS)
        if len(new):
            lp.add_columns(new)
        lp.add_cuts(cuts + pair_cuts(run, new, families))
    # If HiGHS fails, SCIP goes on from the rough duals.
    bound = prices.update(rough.rows, -rough.duals) if run.searching else -np.inf
    return _relaxation(run, prices, bound, rough.binding_cuts(0))


def _relaxation(run: Run, prices: Prices, bound: float, cuts: Inequalities) -> Relaxation:
    if bound >= run.cutoff or not run.searching:
        return Relaxation(bound, np.empty(0, np.int64), np.empty(0), NONE)
    ids, excess = prices.survivors(run.cutoff - bound)
    kept = without_idle_labels(index_columns(ids, prices.model.m, prices.model.n), cuts)
    return Relaxation(bound, ids[kept], excess[kept], cuts)

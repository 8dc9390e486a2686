"""The root stage of `fast`: cuts and pricing in turn, until the bound stalls."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from solver.cuts import pair
from solver.cuts.separation import Separator
from solver.heuristics.primal import Heuristic
from solver.jit import Floats, Ints
from solver.model.depot_use import Decisions, most_undecided
from solver.model.formulation import Formulation, solution_variables
from solver.model.inequality import Inequality, split
from solver.model.point import support
from solver.model.rows import expand
from solver.model.variables import ARC, EDGE, RING, variable_ids
from solver.root.pricing import attractive
from solver.root.simplex import RootLP
from solver.run import Run

# A larger first LP saves rounds of pricing, and makes each round slower.
_FIRST_NEIGHBOURS = 6
_FEWEST_FIRST_SERVERS = 4
_MOST_FIRST_SERVERS = 40
_NEW_PER_SITE = 2
_PRICING_TOLERANCE = 1e-7

# Cuts found near the incumbent, at a centre that drifts after the LP, tend to be those that bind in the end.
_LP_SHARE = 0.1
_CENTRE_DRIFT = 0.1
_STABILISED = ("pair", "sec", "lone_ring")
_MIN_VIOLATION = 1e-4
_FEW_PER_SITE = 0.1
_FAINT = 1e-3
"""Smaller values leave the mixed point, whose minimum cuts they would only slow."""

# A small LP is quick, but what is dropped too soon has to be found again.
_IDLE_ROUNDS = 2
_STALE_COST = 2.0
"""A column goes when its reduced cost exceeds this many times the mean cost of a site."""
_LAST_COLUMN_DROP = 200
"""After so many rounds columns only come in, so that cuts and pricing cannot chase each other for ever."""

# Cutting ends when so many rounds close less than a share of the gap. It is less before a costlier step.
_STALL_ROUNDS = 5
_STALL_BEFORE_SPLIT = 0.1
_STALL_BEFORE_TREE = 0.03
_STALL_BEFORE_LARGE_TREE = 0.005
_LARGE_PER_SITE = 12
"""A tree is large with more variables than this for each site."""
_SPLIT_WITHIN = 0.15
"""With a wider gap than this, slow progress means that sub-tour cuts are still missing."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    """What the root stage leaves for the tree."""

    bound: float
    ids: Ints
    """The variables that a solution within the cutoff can use."""
    reduced: Floats
    """A solution that uses one of them costs at least the bound plus this."""
    cuts: Sequence[Inequality]
    undecided_depot: int | None
    """A depot with part of a ring, if so many variables are left that it is better decided first."""


class RootStage:
    """LPs over a few of the variables, priced against all of them."""

    def __init__(self, run: Run, model: Formulation, families: Sequence[str], heuristic: Heuristic) -> None:
        self._run, self._model, self._families, self._heuristic = run, model, families, heuristic
        self._lp = RootLP(run, model, _first_columns(run, model))
        self._lp.add_cuts(self._pair_cuts(self._lp.columns.ids))
        self._centre = np.zeros(len(model.costs), np.float32)
        self._centre[solution_variables(run.problem, run.incumbent)] = 1
        self._plain = Separator(run, families)
        self._stabilised = Separator(run, [family for family in families if family in _STABILISED])
        self._rounds = 0

    def relax(self, decisions: Decisions, elsewhere: float) -> Relaxation:
        """Bound the solutions that follow these decisions. `elsewhere` bounds all the others."""
        run, model, lp = self._run, self._model, self._lp
        lp.steer(decisions, run.objective)
        objectives: list[float] = []
        stalled = False
        while run.searching and lp.solve():
            bound = lp.price()
            run.prove(min(bound, elsewhere))
            self._rounds += 1
            self._heuristic.at_root(self._rounds, lp.columns, lp.values)
            gap = run.cutoff - bound
            if gap <= 0:
                return self._relaxation(bound, lp.reduced, None)
            if not stalled:
                objectives.append(lp.objective)
            stalled = self._has_stalled(objectives, bound, gap, decisions)
            cuts = [] if stalled else self._separate()
            new = attractive(lp.reduced, lp.live, model.n, _NEW_PER_SITE, _PRICING_TOLERANCE)
            new = new[np.argsort(lp.reduced[new], kind="stable")[: model.n]]
            if not cuts and not len(new):
                self._heuristic.after_root(lp.columns, lp.values)
                lp.drop_idle_cuts(_IDLE_ROUNDS)
                is_large = self._is_large(run.cutoff - bound)
                return self._relaxation(
                    bound, lp.reduced, self._undecided_depot(decisions) if is_large else None
                )
            if not stalled:
                lp.drop_idle_cuts(_IDLE_ROUNDS)
                if self._rounds % 3 == 0 and len(objectives) < _LAST_COLUMN_DROP:
                    self._drop_stale_columns(gap)
            if len(new):
                lp.add_columns(new)
            lp.add_cuts(cuts + self._pair_cuts(new))
        # If HiGHS fails, SCIP gets all the variables: their costs are the reduced costs of all-zero duals.
        return self._relaxation(0.0, model.costs, None)

    def _relaxation(self, bound: float, reduced: Floats, depot: int | None) -> Relaxation:
        ids = np.flatnonzero(reduced <= (self._run.cutoff - bound if self._run.searching else -np.inf))
        return Relaxation(bound, ids, reduced[ids], list(self._lp.cuts), depot)

    def _pair_cuts(self, ids: Ints) -> list[Inequality]:
        """An arc that comes without its pair cut is used at once, and costs a round to cut off."""
        cuts = split(pair.for_arcs(ids, self._model.m, self._model.n)) if "pair" in self._families else []
        self._run.cuts["pair"] += len(cuts)
        return cuts

    def _is_large(self, gap: float) -> bool:
        return bool(np.count_nonzero(self._lp.reduced <= gap) > _LARGE_PER_SITE * self._model.n)

    def _undecided_depot(self, decisions: Decisions) -> int | None:
        return most_undecided(self._lp.columns, self._lp.values, decisions)

    def _has_stalled(self, objectives: list[float], bound: float, gap: float, decisions: Decisions) -> bool:
        recent = objectives[-1 - _STALL_ROUNDS :]
        gain = (max(recent) - min(recent)) / gap
        if len(recent) <= _STALL_ROUNDS or gain >= _STALL_BEFORE_SPLIT or recent[-1] - bound > gap / 2:
            return False
        if not self._is_large(gap):
            return gain < _STALL_BEFORE_TREE
        may_split = gap < _SPLIT_WITHIN * recent[-1] and self._undecided_depot(decisions) is not None
        return may_split or gain < _STALL_BEFORE_LARGE_TREE

    def _separate(self) -> list[Inequality]:
        """Cuts for a point between the centre and the LP solution, and if few, for the solution too."""
        run, columns, values = self._run, self._lp.columns, self._lp.values
        between = _LP_SHARE * values + (1 - _LP_SHARE) * self._centre[columns.ids]
        between[between < _FAINT] = 0
        self._centre[columns.ids] += _CENTRE_DRIFT * (values - self._centre[columns.ids])
        cuts = self._stabilised.separate(
            support(columns, between, run.problem.near, run.halt),
            keep=lambda found: list(
                compress(found, expand(found, columns).violations(values) > _MIN_VIOLATION)
            ),
        )
        if len(cuts) < _FEW_PER_SITE * columns.n:
            cuts += self._plain.separate(support(columns, values, run.problem.near, run.halt))
        return cuts

    def _drop_stale_columns(self, gap: float) -> None:
        """Drop the costly columns that neither the LP's feasibility nor the incumbent needs."""
        lp, columns = self._lp, self._lp.columns
        threshold = min(gap, _STALE_COST * lp.objective / columns.n)
        stale = lp.reduced[columns.ids] > max(threshold, 100 * _PRICING_TOLERANCE)
        stale &= (lp.values == 0) & (columns.kind != RING)
        stale &= (columns.kind != ARC) | ((columns.b >= columns.m) & (columns.a != columns.b))
        stale &= ~np.isin(columns.ids, solution_variables(self._run.problem, self._run.incumbent))
        if stale.any():
            lp.drop_columns(stale)


def _first_columns(run: Run, model: Formulation) -> Ints:
    """Short edges and arcs, the incumbent, and the depot arcs, which keep every LP feasible."""
    m, n, problem = model.m, model.n, run.problem
    sites, customers = np.arange(n), np.arange(m, n)
    paid = problem.assignment[sites, problem.servers(run.incumbent)]
    reach = paid + paid.mean()
    servers = problem.ranked_servers[:, :_MOST_FIRST_SERVERS]
    within = np.take_along_axis(problem.assignment, servers, axis=1) <= reach[:, None]
    within[:, :_FEWEST_FIRST_SERVERS] = True
    parts = [
        variable_ids(EDGE, sites[:, None], problem.near[:, : _FIRST_NEIGHBOURS + 1], m, n).ravel(),
        variable_ids(ARC, sites[:, None], servers, m, n)[within],
        variable_ids(ARC, customers[:, None], np.arange(m), m, n).ravel(),
        variable_ids(ARC, customers, customers, m, n),
        variable_ids(RING, np.arange(m), 0, m, n),
        solution_variables(problem, run.incumbent),
    ]
    ids = np.unique(np.concatenate(parts))
    return ids[np.isfinite(model.costs[ids])]

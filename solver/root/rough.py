"""The first stage of the root: cuts and pricing on approximate LP solutions, until the bound stalls."""

from collections.abc import Sequence

import numpy as np

from solver.cuts.family import Family, Stage
from solver.cuts.separation import Separator, cuts_for_columns, in_stage
from solver.heuristics.primal import Heuristic
from solver.model.formulation import solution_variables
from solver.model.point import Point, support
from solver.model.variables import LABEL, RING
from solver.root.columns import first_columns, is_essential, label_columns
from solver.root.pricing import Prices
from solver.root.rough_lp import RoughLP
from solver.run import Run
from solver.settings import RootSettings

_FAR_FROM_SOLVED = 0.3
"""The LP gets more iterations while its value and the bound differ by this share of the gap."""

# Values this near 0 or 1 are rounded in the point, whose minimum cuts they would only slow.
_FAINT = 4e-3
_FAINT_FOR_LATER = 0.015
_STEPS = 128
"""The other values are rounded to so many steps. Without ever smaller remainders, flows take half as long."""

# The reduced costs at which a column enters and leaves, in mean costs of a site.
_ENTERING_COST = 1e-3
_STALE_COST = 2.0

# The later families are costly, and wasted on a point that the earlier ones are still moving.
_NARROW_GAP = 0.04
# Cuts in a round, for each site.
_FEW, _SOME, _BUSY, _MANY = 0.02, 0.15, 0.5, 1.0

# A phase ends when so many rounds close less than a share of the gap. It waits longer while much is moving.
_EARLY_ROUNDS, _EARLY_GAIN = 3, 0.15
_PATIENCE = 4
_LARGE_PER_SITE = 40
"""With more variables left for each site, the simplex method would be slow, so half the gain will do."""
_SOLVED = 2e-5
"""A smaller relative gap is left to the simplex method, unless the costs have a step."""
_SMALL_PER_SITE, _SMALL_GAP = 6, 0.002
"""With so few variables left for each site, and so small a relative gap, the simplex method is quicker."""

# Labels and chain cuts make the LP much larger, and pay only where a depot has part of a ring.
# They come at once if the relative gap is wide, and otherwise when a few rounds close little of it.
_PART_OF_A_RING = 0.1
_LABELS_IF_SLOW = 0.001
_SLOW_ROUNDS, _SLOW_GAIN = 2, 0.3
_LABEL_ROUNDS = 14
"""Chain cuts only move the labels at first, and the bound follows some rounds later."""


class RoughRoot:
    """Raises the bound of an LP's duals, which need not be optimal for it to hold."""

    def __init__(
        self,
        run: Run,
        prices: Prices,
        families: Sequence[Family],
        heuristic: Heuristic,
        settings: RootSettings,
    ) -> None:
        self._run, self._prices, self._heuristic, self._settings = run, prices, heuristic, settings
        self._families = families
        self._first, self._depots, self._labels, self._odd = (
            Separator(run, in_stage(families, stage))
            for stage in (Stage.FIRST, Stage.DEPOTS, Stage.LABELS, Stage.ODD)
        )
        self._rounds = 0

    def start(self) -> RoughLP:
        """An LP at the incumbent, after the rounds that need only the first families."""
        run, model = self._run, self._prices.model
        ids = first_columns(run, model, self._settings.first_neighbours)
        lp = RoughLP(model, ids, np.isin(ids, solution_variables(run.problem, run.incumbent)).astype(float))
        lp.add_rows(cuts_for_columns(run, self._families, ids))
        bounds = [0.0]
        while run.searching:
            bounds.append(max(bounds[-1], self._bound(lp, self._settings.early_iterations, np.inf)))
            gap = run.cutoff - bounds[-1]
            if gap <= 0:
                break
            found = len(self._first.separate(self._point(lp, _FAINT), keep=lp.add_violated))
            self._renew(lp, gap)
            is_solved = found < _FEW * model.n and not self._is_far(lp, bounds[-1]) and len(bounds) > 3
            rounds = _EARLY_ROUNDS * (_PATIENCE if gap > _NARROW_GAP * run.objective else 1)
            if is_solved or _has_stalled(bounds, rounds, _EARLY_GAIN * gap):
                break
        return lp

    def tighten(self, lp: RoughLP, elsewhere: float) -> float:
        """A bound on the solutions that meet the LP's rows. `elsewhere` bounds all the others."""
        run, settings, n = self._run, self._settings, lp.columns.n
        bounds, iterations = [0.0], settings.iterations
        labelled = bool((lp.columns.kind == LABEL).any())
        fewest_rounds = _LABEL_ROUNDS if labelled else 0
        while run.searching:
            bounds.append(max(bounds[-1], self._bound(lp, iterations, elsewhere)))
            gap = run.cutoff - bounds[-1]
            if gap <= _SOLVED * run.objective and (gap <= 0 or not run.step):
                break
            found = self._separate(lp, gap, labelled)
            is_far = self._is_far(lp, bounds[-1])
            iterations = settings.iterations * (2 if is_far else 1)
            rounds = settings.stall_rounds * (_PATIENCE if is_far or found > _BUSY * n else 1)
            share = settings.stall_gain / (2 if self._prices.open > _LARGE_PER_SITE * n else 1)
            is_young = len(bounds) < fewest_rounds and found > _FEW * n
            stalled = not is_young and _has_stalled(bounds, rounds, share * gap)
            is_slow = stalled or _has_stalled(bounds, _SLOW_ROUNDS, _SLOW_GAIN * gap)
            if not labelled and self._wants_labels(lp, gap, is_slow):
                lp.add_columns(*label_columns(run.problem, run.incumbent))
                labelled, stalled, fewest_rounds = True, False, len(bounds) + _LABEL_ROUNDS
            if stalled or (self._prices.open < _SMALL_PER_SITE * n and gap < _SMALL_GAP * run.objective):
                break
            self._renew(lp, gap)
        return bounds[-1]

    def _separate(self, lp: RoughLP, gap: float, labelled: bool) -> int:
        """Add a round of cuts, and count them."""
        found = len(self._first.separate(self._point(lp, _FAINT), keep=lp.add_violated))
        point = self._point(lp, _FAINT_FOR_LATER)
        found += len(self._depots.separate(point, keep=lp.add_violated))
        if labelled:
            found += len(self._labels.separate(point, keep=lp.add_violated))
        if found < (_MANY if gap < _NARROW_GAP / 2 * self._run.objective else _SOME) * lp.columns.n:
            found += len(self._odd.separate(point, keep=lp.add_violated))
        return found

    def _wants_labels(self, lp: RoughLP, gap: float, is_slow: bool) -> bool:
        rings = lp.average[lp.columns.kind == RING]
        return bool(
            self._labels.families
            and lp.columns.m > 1
            and gap > (_LABELS_IF_SLOW if is_slow else self._settings.label_gap) * self._run.objective
            and (np.minimum(rings, 1 - rings) > _PART_OF_A_RING).any()
        )

    def _is_far(self, lp: RoughLP, bound: float) -> bool:
        return abs(lp.objective(self._prices.model) - bound) > _FAR_FROM_SOLVED * (self._run.cutoff - bound)

    def _bound(self, lp: RoughLP, iterations: int, elsewhere: float) -> float:
        run = self._run
        lp.improve(run, self._prices.model, iterations)
        bound = self._prices.update(lp.rows, -lp.duals)
        run.prove(min(bound, elsewhere))
        self._rounds += 1
        if bound < run.cutoff:
            run.show_point(lp.columns, lp.average, is_rough=True)
            self._heuristic.at_root(self._rounds, lp.columns, lp.average)
            self._heuristic.after_steps(iterations * lp.size, lp.columns, lp.average)
            self._prices.eliminate(run.cutoff - bound)
        return bound

    def _point(self, lp: RoughLP, faint: float) -> Point:
        values = np.where(lp.average < faint, 0, np.where(lp.average > 1 - faint, 1, lp.average))
        return support(lp.columns, np.rint(values * _STEPS) / _STEPS, self._run.problem.near, self._run.halt)

    def _renew(self, lp: RoughLP, gap: float) -> None:
        """Trade idle cuts and costly columns for attractive ones."""
        prices, columns = self._prices, lp.columns
        unit = self._run.objective / columns.n
        new = prices.attractive(columns.ids, self._settings.new_columns, _ENTERING_COST * unit)
        reduced = prices.reduced[columns.ids]
        stale = (
            (reduced > min(_STALE_COST * unit, gap)) & (lp.average < _FAINT / 10) & (columns.kind != LABEL)
        )
        lp.drop((stale | np.isinf(reduced)) & ~is_essential(columns), self._settings.idle_rounds)
        if len(new):
            lp.add_columns(new, np.zeros(len(new)))
            lp.add_rows(cuts_for_columns(self._run, self._families, new))


def _has_stalled(bounds: list[float], rounds: int, gain: float) -> bool:
    return len(bounds) > rounds + 1 and bounds[-1] - bounds[-1 - rounds] < gain

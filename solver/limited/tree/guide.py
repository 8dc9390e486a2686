"""When the local search runs, from where, and for how long."""

from collections.abc import Sequence

import numpy as np

from solver.jit import Floats, Ints
from solver.limited.heuristic.population import Population
from solver.limited.heuristic.search import LocalSearch
from solver.limited.model.plan import Plan, Ring
from solver.limited.model.run import LimitedRun
from solver.model.variables import Columns
from solver.profiles import Profile

_FIRST_HEAT, _HEATS = 0.6, (0.1, 0.05, 0.3, 0.1, 0.6)
_FIRST_STEPS, _STEPS = 50, 30
"""For each customer: of a search from nothing, and of a later one."""
_FIRST_SHARE = 0.5
"""Of the steps before any LP, for searches from nothing."""
_LARGE = 250
"""With more customers, a later search changes only a region."""
_FROM_LP = 3
"""One search in so many starts from the LP's point."""
_SHARE, _PATIENCE = 0.3, 1500
"""Of all work. It is halved after so many steps for each customer that found nothing, and goes on falling."""
_STALE = 40
"""After so many searches without a better plan in the population, it starts afresh."""
_WORK_PER_STEP = 1e-5


class Guide:
    """It does nothing under a profile without a heuristic."""

    def __init__(self, run: LimitedRun, profile: Profile) -> None:
        self._run, self._rng = run, np.random.default_rng(profile.heuristic_seed)
        self._search, self._population = LocalSearch(run, self._rng), Population(run, self._rng)
        self._customers = len(run.limits.customers)
        steps = profile.limit_settings.first_steps * self._customers
        self._first_steps = 0 if profile.heuristic == "none" else int(steps)
        self._searches, self._steps, self.idle_steps, self._paid = 0, 0, 0, run.work
        self._least, self._stale = np.inf, 0

    def at_start(self, hint: Plan | None) -> None:
        """Before any LP: from the incumbent or from nothing, and from a plan that may break the limits."""
        run, steps = self._run, int(_FIRST_SHARE * self._first_steps)
        starts = [run.incumbent, *([hint] if hint else [])]
        if self._customers <= _LARGE:
            starts += [None] * (steps // (_FIRST_STEPS * self._customers) - len(starts))
        for plan in starts if steps else ():
            self._run_search(plan.rings if plan else (), 1 + steps // len(starts), _FIRST_HEAT, None)
            if run.outgrown:
                self.refit()
        while self._steps < self._first_steps and run.searching:
            self._search_again(None)
            if run.outgrown:
                self.refit()

    def resume(self, idle_steps: int) -> None:
        """In place of `at_start`, for a search that began elsewhere."""
        self.idle_steps = idle_steps
        if self._run.incumbent:
            self._population.add(self._run.incumbent)

    def refit(self) -> None:
        """Fit the run's units to its incumbent. No LP may exist yet."""
        if not self._run.stopped:
            self._run.refit()
            self._search = LocalSearch(self._run, self._rng)

    def at_point(self, columns: Columns, values: Floats) -> None:
        """As often as the work since the last search pays for."""
        run = self._run
        while self._first_steps and run.searching and self._paid < run.work:
            before, is_from_lp = self._steps, self._searches % _FROM_LP == 0 or len(self._population) < 2
            self._search_again(self._search.rounded(columns, values) if is_from_lp else None)
            share = _SHARE / (1 + self.idle_steps / (_PATIENCE * self._customers))
            self._paid += (self._steps - before) * _WORK_PER_STEP / share

    def at_nearly_whole(self, columns: Columns, values: Floats) -> None:
        """Such a point is often a better solution."""
        if self._first_steps:
            self._run_search(self._search.rounded(columns, values), _STEPS * self._customers, 0.0, None)

    def _search_again(self, given: Sequence[Ring] | None) -> None:
        """From the given rings, or from a mix of two plans."""
        rings, region, is_large = given or (), None, self._customers > _LARGE
        if len(self._population) and (is_large or given is None):
            plan, other = self._population.drawn(best=is_large)
            rings, affected = self._population.grafted(plan, given or other.rings)
            region = affected if is_large else None
        self._searches += 1
        steps = _STEPS * (self._customers if region is None else len(region))
        self._run_search(rings, steps, _HEATS[self._searches % len(_HEATS)], region)

    def _run_search(self, rings: Sequence[Ring], steps: int, heat: float, region: Ints | None) -> None:
        run, before = self._run, self._run.objective
        if not run.searching:
            return
        with run.stage("heuristic"):
            plan = self._search.search(rings, steps, heat, region)
        self._steps += steps
        self.idle_steps = 0 if run.objective < before else self.idle_steps + steps
        self._stale += 1
        if plan:
            self._population.add(plan)
            if (cost := plan.cost(run.real)) < self._least:
                self._least, self._stale = cost, 0
        if self._stale >= _STALE and self._customers <= _LARGE:
            self._population.clear()
            self._least, self._stale = np.inf, 0

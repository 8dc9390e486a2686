"""When each profile's primal heuristic runs, and for how long."""

from dataclasses import replace

import numpy as np

from solver.heuristics.costs import SearchCosts, lay_out
from solver.heuristics.greedy_assignment import ring_customers
from solver.heuristics.penalties import Penalties
from solver.heuristics.recombination import recombine
from solver.heuristics.rounding import round_edges
from solver.heuristics.search import search
from solver.heuristics.tours import TOUR_SOLVERS
from solver.jit import Floats, Ints
from solver.model.problem import CHEAPEST
from solver.model.required import steered
from solver.model.variables import Columns
from solver.profiles import Profile
from solver.run import Run
from solver.settings import HeuristicSettings

_FULL_START_SITES = 350
"""A smaller instance gets fewer first kicks, since its LP soon guides the search better."""
_SITES_PER_EFFORT = 100
"""After the root, a larger instance gets more searches: its tree costs more, and its incumbent is worse."""
_MOST_EFFORT = 4
_GOOD_GUIDE = 0.95
"""A large instance saves its kicks at the root until the bound is this share of the incumbent."""
_KICKS_PER_ENTRY, _PATIENCE = 1.5e-5, 4
"""A lagging incumbent keeps the LP large, and makes its bound seem to stall. So where rounds are costly, the
search gets about a tenth of the time, and half of that after so many tries that found nothing."""
_PENALISED_TRIES = 12
_SITE_COST = 2
"""Roughly, in the cheapest links of a site."""


class Heuristic:
    """No heuristic. Subclasses override the moments that they use."""

    def __init__(self, run: Run, settings: HeuristicSettings) -> None:
        self._run, self._settings = run, settings
        self._rng = np.random.default_rng(settings.seed)

    def at_start(self) -> None:
        """Before any LP."""

    def at_root(self, rounds: int, columns: Columns, values: Floats) -> None:
        """After each round's LP at the root, counting from 1."""

    def after_steps(self, entries: int, columns: Columns, values: Floats) -> None:
        """After the first-order method has read so many entries of its matrix."""

    def after_rough_root(self, columns: Columns, values: Floats) -> None:
        """If the rough stage leaves much to do."""

    def before_tree(self, columns: Columns, values: Floats) -> None:
        """Before the last elimination against the incumbent."""

    def at_branching(self, nodes: int, columns: Columns, values: Floats) -> None:
        """Before each branching, counting from 1."""


class LocalSearch(Heuristic):
    """The heuristic of `fast`: local search from nothing, and again from rounded LP solutions."""

    def __init__(self, run: Run, settings: HeuristicSettings) -> None:
        super().__init__(run, settings)
        self._problem, self._added = steered(run.problem, run.required)
        self._costs = self._lay_out(None)
        self._effort = min(_MOST_EFFORT, run.problem.n // _SITES_PER_EFFORT)
        self._earned, self._misses = 0.0, 0
        """Kicks for each site, and the searches with them since one last found something."""

    def at_start(self) -> None:
        # The first, bare descent gives a large instance a fair incumbent at once.
        self._search(self._run.incumbent, 0, 0.0)
        self._costs = self._lay_out(self._run.incumbent)
        share = min(1, self._run.problem.n / _FULL_START_SITES)
        self._search(self._run.incumbent, share * self._settings.first_kicks, self._settings.first_heat)

    def at_root(self, rounds: int, columns: Columns, values: Floats) -> None:
        if rounds % self._settings.rounds_between == 0:
            size = 1 + min(_MOST_EFFORT, columns.n // _FULL_START_SITES)
            is_good_guide = self._run.bound > _GOOD_GUIDE * self._run.objective
            kicks = self._settings.lp_kicks * size if is_good_guide else self._settings.lp_kicks / size
            self._search(round_edges(columns, values, self._rng), kicks, self._settings.lp_heat)

    def after_steps(self, entries: int, columns: Columns, values: Floats) -> None:
        kicks = 2 * self._settings.lp_kicks
        if kicks and self._run.bound > _GOOD_GUIDE * self._run.objective:
            self._earned += _KICKS_PER_ENTRY * entries / columns.n / (1 + self._misses / _PATIENCE)
            if self._earned >= kicks:
                before, self._earned = self._run.objective, self._earned - kicks
                self._search(round_edges(columns, values, self._rng), kicks, self._settings.lp_heat)
                self._misses = 0 if self._run.objective < before else self._misses + 1

    def before_tree(self, columns: Columns, values: Floats) -> None:
        for _ in range(1 + self._effort):
            self._search(
                round_edges(columns, values, self._rng), self._settings.last_kicks / 2, self._settings.lp_heat
            )

    def after_rough_root(self, columns: Columns, values: Floats) -> None:
        for _ in range(1 + 2 * self._effort):
            self._search(
                round_edges(columns, values, self._rng), self._settings.last_kicks, self._settings.lp_heat
            )
        self._search(
            self._run.incumbent, 2 * self._effort * self._settings.last_kicks, self._settings.first_heat
        )

    def at_branching(self, nodes: int, columns: Columns, values: Floats) -> None:
        if nodes % self._settings.nodes_between == 0:
            kicks = self._settings.lp_kicks * (1 + columns.n // (2 * _SITES_PER_EFFORT))
            self._search(round_edges(columns, values, self._rng), kicks, self._settings.lp_heat)

    def _lay_out(self, around: Ints | None) -> SearchCosts:
        run = self._run
        return lay_out(self._problem, around, 0.0 if run.lone_rings else run.objective)

    def _search(self, succ: Ints, kicks_per_site: float, heat: float) -> None:
        run = self._run
        if not run.stopped:
            with run.stage("heuristic"):
                sites = 0.25 * len(succ) + 0.75 * np.count_nonzero(
                    run.incumbent >= 0
                )  # a spoke's is a quarter
                seed = int(self._rng.integers(2**31))
                found, cost = self._kicked(succ, int(kicks_per_site * sites), heat, seed)
                best, other = (run.incumbent, run.objective), found
                if cost < run.objective:
                    best, other = (found, cost), run.incumbent
                run.offer(recombine(best, other, run.problem.m, self._descend) if kicks_per_site else found)

    def _descend(self, succ: Ints) -> tuple[Ints, float]:
        return self._kicked(succ, 0, 0.0, 0)

    def _kicked(self, succ: Ints, kicks: int, heat: float, seed: int) -> tuple[Ints, float]:
        found, cost = search(self._costs, succ, kicks, heat, seed, self._run.halt)
        return found, cost - self._added


class PenalisedSearch(LocalSearch):
    """Under a user's constraints. It searches again, at higher prices, while its solution breaks one."""

    def __init__(self, run: Run, settings: HeuristicSettings) -> None:
        super().__init__(run, settings)
        self._penalties = Penalties(
            self._problem, _SITE_COST * run.problem.simple_bound() / run.problem.n or 1.0
        )

    def _search(self, succ: Ints, kicks_per_site: float, heat: float) -> None:
        run, host, succ = self._run, self._run.plugins, np.maximum(succ, CHEAPEST)
        assert host
        with run.stage("heuristic"):
            for _ in range(0 if run.stopped else _PENALISED_TRIES):
                priced, seed = self._penalties.priced(), int(self._rng.integers(2**31))
                costs = lay_out(priced, None, self._costs.lone_penalty)
                succ = search(costs, succ, int(kicks_per_site * len(succ)), heat, seed, run.halt)[0]
                rings, spokes, kicks_per_site = (
                    priced.rings(succ),
                    priced.spokes(succ),
                    min(kicks_per_site, 1),
                )
                if not (broken := host.broken_by(host.numbering.solution(rings, spokes))) or run.stopped:
                    run.offer_links(rings, spokes)
                    return self._penalties.relax()
                self._penalties.raise_for(
                    tuple((kind, a, b, side * amount) for kind, a, b, amount in host.numbering.terms(cut))
                    for cut, side in broken
                )


class LPHeuristic(Heuristic):
    """Section 6.1: on every third round at the root, the greedy assignment and then a multi-depot TSP."""

    def __init__(self, run: Run, settings: HeuristicSettings, tour_solver: str) -> None:
        super().__init__(run, settings)
        self._solve_tours = TOUR_SOLVERS[tour_solver]

    def at_root(self, rounds: int, columns: Columns, values: Floats) -> None:
        run, m = self._run, columns.m
        if rounds % 3 != 0 or run.stopped:
            return
        with run.stage("heuristic"):
            sites = np.concatenate([np.arange(m), ring_customers(columns, values, self._rng)])
            if len(sites) > m:
                rings = self._solve_tours(m, run.problem.routing[np.ix_(sites, sites)], run.halt)
                run.offer(run.problem.successors([sites[ring].tolist() for ring in rings]))


def heuristic_for(run: Run, profile: Profile) -> Heuristic:
    """The heuristic that a profile names."""
    settings = replace(profile.heuristic_settings, seed=profile.heuristic_seed)
    if profile.heuristic == "none":
        return Heuristic(run, settings)
    if profile.base == "fast":
        return (PenalisedSearch if run.is_constrained else LocalSearch)(run, settings)
    return LPHeuristic(run, settings, profile.heuristic)

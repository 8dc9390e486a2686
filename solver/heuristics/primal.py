"""When each profile's primal heuristic runs, and for how long."""

import numpy as np

from solver.heuristics.costs import Costs, lay_out
from solver.heuristics.greedy_assignment import ring_customers
from solver.heuristics.recombination import recombine
from solver.heuristics.rounding import round_edges
from solver.heuristics.search import search
from solver.heuristics.tours import TOUR_SOLVERS
from solver.jit import Floats, Ints
from solver.model.variables import Columns
from solver.profiles import Profile
from solver.run import Run

# Budgets are kicks for each site, of which an assigned one counts a quarter.
# More find a better incumbent sooner, and delay the bound.
_FIRST_KICKS = 20.0
_FULL_START_SITES = 350
"""A smaller instance gets fewer first kicks, since its LP soon guides the search better."""
_LP_KICKS = 2.0
_LAST_KICKS = 10.0
_SITES_PER_EFFORT = 100
"""After the root, a larger instance gets more searches: its tree costs more, and its incumbent is worse."""
_MOST_EFFORT = 4
_GOOD_GUIDE = 0.95
"""A large instance saves its kicks at the root until the bound is this share of the incumbent."""
_ROUNDS_BETWEEN = 5
_NODES_BETWEEN = 5

# A search from nothing must wander; one from an LP solution should stay near it.
_FIRST_HEAT = 0.5
_LP_HEAT = 0.1


class Heuristic:
    """No heuristic. Subclasses override the moments that they use."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._rng = np.random.default_rng(0)

    def at_start(self) -> None:
        """Before any LP."""

    def at_root(self, rounds: int, columns: Columns, values: Floats) -> None:
        """After each round's LP at the root, counting from 1."""

    def after_rough_root(self, columns: Columns, values: Floats) -> None:
        """If the rough stage leaves much to do."""

    def before_tree(self, columns: Columns, values: Floats) -> None:
        """Before the last elimination against the incumbent."""

    def at_branching(self, nodes: int, columns: Columns, values: Floats) -> None:
        """Before each branching, counting from 1."""


class LocalSearch(Heuristic):
    """The heuristic of `fast`: local search from nothing, and again from rounded LP solutions."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._costs = self._lay_out(None)
        self._effort = min(_MOST_EFFORT, run.problem.n // _SITES_PER_EFFORT)

    def at_start(self) -> None:
        # The first, bare descent gives a large instance a fair incumbent at once.
        self._search(self._run.incumbent, 0, 0.0)
        self._costs = self._lay_out(self._run.incumbent)
        share = min(1, self._run.problem.n / _FULL_START_SITES)
        self._search(self._run.incumbent, share * _FIRST_KICKS, _FIRST_HEAT)

    def at_root(self, rounds: int, columns: Columns, values: Floats) -> None:
        if rounds % _ROUNDS_BETWEEN == 0:
            size = 1 + min(_MOST_EFFORT, columns.n // _FULL_START_SITES)
            is_good_guide = self._run.bound > _GOOD_GUIDE * self._run.objective
            kicks = _LP_KICKS * size if is_good_guide else _LP_KICKS / size
            self._search(round_edges(columns, values, self._rng), kicks, _LP_HEAT)

    def before_tree(self, columns: Columns, values: Floats) -> None:
        for _ in range(1 + self._effort):
            self._search(round_edges(columns, values, self._rng), _LAST_KICKS / 2, _LP_HEAT)

    def after_rough_root(self, columns: Columns, values: Floats) -> None:
        for _ in range(1 + 2 * self._effort):
            self._search(round_edges(columns, values, self._rng), _LAST_KICKS, _LP_HEAT)
        self._search(self._run.incumbent, 2 * self._effort * _LAST_KICKS, _FIRST_HEAT)

    def at_branching(self, nodes: int, columns: Columns, values: Floats) -> None:
        if nodes % _NODES_BETWEEN == 0:
            kicks = _LP_KICKS * (1 + columns.n // (2 * _SITES_PER_EFFORT))
            self._search(round_edges(columns, values, self._rng), kicks, _LP_HEAT)

    def _lay_out(self, around: Ints | None) -> Costs:
        run = self._run
        return lay_out(run.problem, around, 0.0 if run.lone_rings else run.objective)

    def _search(self, succ: Ints, kicks_per_site: float, heat: float) -> None:
        run = self._run
        if not run.stopped:
            with run.stage("heuristic"):
                sites = 0.25 * len(succ) + 0.75 * np.count_nonzero(run.incumbent >= 0)
                seed = int(self._rng.integers(2**31))
                found, cost = search(self._costs, succ, int(kicks_per_site * sites), heat, seed, run.halt)
                best, other = (run.incumbent, run.objective), found
                if cost < run.objective:
                    best, other = (found, cost), run.incumbent
                run.offer(recombine(best, other, run.problem.m, self._descend) if kicks_per_site else found)

    def _descend(self, succ: Ints) -> tuple[Ints, float]:
        return search(self._costs, succ, 0, 0.0, 0, self._run.halt)


class LPHeuristic(Heuristic):
    """Section 6.1: on every third round at the root, the greedy assignment and then a multi-depot TSP."""

    def __init__(self, run: Run, tour_solver: str) -> None:
        super().__init__(run)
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
    if profile.heuristic == "none":
        return Heuristic(run)
    return LocalSearch(run) if profile.base == "fast" else LPHeuristic(run, profile.heuristic)

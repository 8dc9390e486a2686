"""Merge sites that stand at the same place, which would otherwise multiply every tie in the search.

Sites are twins if it costs nothing to travel or assign between them, and every other site sees them alike.
If a detour through their place never saves routing cost, some optimal solution opens at most one of them:
skip the others, and hand their customers to the one that stays. Twin customers off a ring then share a
server, provided that they rank the servers alike, so one customer with the sum of their assignment costs
stands for all.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.jit import Ints
from solver.model.order import near_order
from solver.model.problem import CHEAPEST, Problem

_MAX_COMPARISONS = 3e8
"""Checking one place for detours takes n² comparisons. This keeps the whole under about a second."""
_SLACK_BITS = 44
"""As in the certificate's format."""


@dataclass(frozen=True, eq=False)
class MergedTwins:
    """A problem with its twins merged, and the way between its solutions and the original's."""

    original: Problem
    problem: Problem
    kept: Ints
    """The original number of each site that stays."""
    stand_in: Ints
    """For each original site, its own number in the merged problem or that of its twin."""

    @property
    def twins(self) -> list[tuple[int, int]]:
        """Each site that has gone, with the one that stays for it, by their original numbers."""
        return [(site, own) for site, own in enumerate(self.kept[self.stand_in].tolist()) if site != own]

    def provable_share(self, ceiling: float) -> float:
        """Of a bound on the merged problem. A verifier allows for rounding, unless all costs are whole."""
        count, original = len(self.twins), self.original
        if not count:
            return 1.0
        allowed = [costs[costs <= ceiling] for costs in (original.routing, original.assignment)]
        unit = math.ldexp(1, math.frexp((count + 2) * max(map(np.max, allowed)))[1] - _SLACK_BITS)
        are_whole = unit > 0 and not any(np.fmod(costs, unit).any() for costs in allowed)
        return 1.0 if are_whole else 1 - math.ldexp(2 * count, -_SLACK_BITS)

    def lift(self, succ: Ints) -> Ints:
        """The original problem's solution with the same rings and any named servers, at the same cost."""
        lifted = self.original.successors([self.kept[ring].tolist() for ring in self.problem.rings(succ)])
        named = succ < CHEAPEST
        lifted[self.kept[named]] = -2 - self.kept[-2 - succ[named]]
        return lifted

    def project(self, rings: list[list[int]]) -> Ints:
        """A solution that costs no more than these rings of the original problem."""
        merged = [[depot] for depot in range(self.problem.m)]
        seen = set(range(self.problem.m))
        for ring in rings:
            for site in self.stand_in[ring].tolist():
                if site not in seen:
                    seen.add(site)
                    merged[self.stand_in[ring[0]]].append(site)
        return self.problem.successors(merged)


def merge_twins(problem: Problem, enabled: bool, seed: int = 0) -> MergedTwins:
    """The problem without its repeated sites, and with near customers numbered alike.

    A seed other than 0 numbers them in another such way, and so breaks every later tie differently.
    """
    sites = np.arange(problem.n)
    if not (enabled or seed):
        return MergedTwins(problem, problem, sites, sites)
    return _merged(problem, _earlier_twins(problem) if enabled else sites, seed)


def renumbered(problem: Problem, seed: int = 0) -> MergedTwins:
    """The problem with near customers numbered alike, and no site merged."""
    return _merged(problem, np.arange(problem.n), seed)


def _merged(problem: Problem, twin: Ints, seed: int) -> MergedTwins:
    sites = np.arange(problem.n)
    kept = np.flatnonzero(twin == sites)
    m = int((kept < problem.m).sum())
    if len(kept) > m:
        kept[m:] = near_order(problem.routing, kept[m:], np.random.default_rng(seed) if seed else None)
    stand_in = np.empty_like(sites)
    stand_in[kept] = np.arange(len(kept))
    stand_in = stand_in[twin]
    assignment, merged = problem.assignment[np.ix_(kept, kept)], np.flatnonzero(twin != sites)
    np.add.at(assignment, stand_in[merged], problem.assignment[np.ix_(merged, kept)])
    return MergedTwins(
        problem, Problem.of(m, problem.routing[np.ix_(kept, kept)], assignment), kept, stand_in
    )


def _earlier_twins(problem: Problem) -> Ints:
    c, d, twin = problem.routing, problem.assignment, np.arange(problem.n)
    first_free = (c == 0).argmax(axis=1)
    for place in np.unique(first_free[first_free != twin])[: int(_MAX_COMPARISONS / problem.n**2)]:
        if twin[place] != place or (c > (c[place, :, None] + c[place]) * (1 + 1e-14)).any():
            continue
        for site in np.flatnonzero(first_free == place):
            # Every twin must follow the first one's ranking, ties included, so that all of them agree.
            order = np.argsort(d[place])
            rises, follows = np.diff(d[place, order]), np.diff(d[site, order])
            ranks_alike = place < problem.m or bool(np.where(rises > 0, follows >= 0, follows == 0).all())
            if ranks_alike and np.array_equal(c[site], c[place]) and np.array_equal(d[:, site], d[:, place]):
                twin[site] = place
    return twin

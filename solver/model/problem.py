"""An instance as the solver sees it: numbers only, with no names."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.jit import Floats, Ints, Ranking

CHEAPEST = -1
_FINEST_STEP = 2.0**-20
"""In working units, a finer step is below the tolerances."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Costs over the m depots and then the customers. Diagonals, and the depots' assignment rows, are zero.

    A solution is an array of each site's successor on its ring. An idle depot follows itself, and an assigned
    customer has CHEAPEST and goes to its cheapest depot or ring customer. Under a user's constraints it may
    need another server j, and then has −2 − j.
    """

    m: int
    routing: Floats
    assignment: Floats
    ranked_like: "Problem | None" = None
    """A problem whose costs are in the same order, and whose rankings spare this one its own."""

    @staticmethod
    def of(m: int, routing: Floats, assignment: Floats) -> "Problem":
        """A problem on copies of these matrices, with the entries that no solution pays set to zero."""
        routing, assignment = np.array(routing, float, order="C"), np.array(assignment, float, order="C")
        np.fill_diagonal(routing, 0)
        np.fill_diagonal(assignment, 0)
        assignment[:m] = 0
        return Problem(m, routing, assignment)

    @property
    def n(self) -> int:
        """The number of sites."""
        return len(self.routing)

    def without_rings(self) -> Ints:
        """The solution that assigns every customer to a depot."""
        return np.where(np.arange(self.n) < self.m, np.arange(self.n), -1)

    def servers(self, succ: Ints) -> Ints:
        """The site that serves each site. An open site serves itself."""
        opened, assigned = np.flatnonzero(succ >= 0), np.flatnonzero(succ < 0)
        server = np.arange(self.n)
        server[assigned] = opened[self.assignment[assigned[:, None], opened].argmin(axis=1)]
        return np.where(succ < CHEAPEST, -2 - succ, server)

    def with_servers(self, succ: Ints, servers: Ints) -> Ints:
        """The same rings, with these servers named."""
        return np.where(succ < 0, -2 - servers, succ)

    def spokes(self, succ: Ints) -> dict[int, int]:
        """The server of each assigned customer."""
        assigned = np.flatnonzero(succ < 0)
        return dict(zip(assigned.tolist(), self.servers(succ)[assigned].tolist(), strict=True))

    def payments(self, succ: Ints) -> Floats:
        """What each site pays: for the edge to its successor, or for its assignment."""
        sites = np.arange(self.n)
        return np.where(
            succ >= 0, self.routing[sites, np.maximum(succ, 0)], self.assignment[sites, self.servers(succ)]
        )

    def cost(self, succ: Ints) -> float:
        """Routing plus assignment, rounded once."""
        return math.fsum(self.payments(succ).tolist())

    def is_solution(self, succ: Ints) -> bool:
        """Whether these successors form rings with one depot each."""
        opened = np.flatnonzero(succ >= 0)
        if (succ[: self.m] < 0).any() or not np.array_equal(np.sort(succ[opened]), opened):
            return False
        are_rings = np.array_equal(self.successors(self.rings(succ)), np.maximum(succ, CHEAPEST))
        return are_rings and bool((succ[-2 - succ[succ < CHEAPEST]] >= 0).all())

    def rings(self, succ: Ints) -> list[list[int]]:
        """Each ring as its depot and then its customers."""
        rings = [[depot] for depot in range(self.m) if succ[depot] != depot]
        for ring in rings:
            while succ[ring[-1]] >= self.m:
                ring.append(int(succ[ring[-1]]))
        return rings

    def successors(self, rings: list[list[int]]) -> Ints:
        """The solution with these rings."""
        succ = self.without_rings()
        for ring in rings:
            succ[ring] = np.roll(ring, -1)
        return succ

    def least_payments(self) -> Floats:
        """Each customer pays at least its cheapest arc, or half of two copies of its cheapest edge."""
        cheapest = np.minimum(self.routing[self.m :], self.assignment[self.m :])
        np.fill_diagonal(cheapest[:, self.m :], np.inf)
        return np.concatenate([np.zeros(self.m), cheapest.min(axis=1)])

    def simple_bound(self) -> float:
        """The sum of the least payments."""
        return float(self.least_payments().sum())

    @cached_property
    def near(self) -> Ranking:
        """All sites by routing cost."""
        if self.ranked_like:
            return self.ranked_like.near
        return np.argsort(self.routing, axis=1).astype(np.int32)

    @cached_property
    def ranked_servers(self) -> Ranking:
        """All sites by the cost of assigning to them."""
        if self.ranked_like:
            return self.ranked_like.ranked_servers
        return np.argsort(self.assignment, axis=1).astype(np.int32)

    @cached_property
    def step(self) -> float:
        """A number that divides every solution's cost, or 0. The costs must be in working units."""
        step = 0
        for rows in (slice(self.m, self.m + 1), slice(self.m, None)):  # one row settles most instances
            for costs in (self.routing[rows] / _FINEST_STEP, self.assignment[rows] / _FINEST_STEP):
                whole = costs.astype(np.int64)
                if (whole != costs).any():
                    return 0.0
                step = np.gcd(step, np.gcd.reduce(whole, axis=None))
        return float(step) * _FINEST_STEP

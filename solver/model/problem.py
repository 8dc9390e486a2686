"""An instance as the solver sees it: numbers only, with no names."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.jit import Floats, Ints, Ranking


@dataclass(frozen=True, eq=False)
class Problem:
    """Costs over the m depots and then the customers. Diagonals, and the depots' assignment rows, are zero.

    A solution is an array of each site's successor on its ring. An idle depot follows itself, and an assigned
    customer has −1 and goes to its cheapest depot or ring customer.
    """

    m: int
    routing: Floats
    assignment: Floats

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
        return server

    def cost(self, succ: Ints) -> float:
        """Routing plus assignment."""
        opened = np.flatnonzero(succ >= 0)
        assigning = self.assignment[np.arange(self.n), self.servers(succ)]
        return float(self.routing[opened, succ[opened]].sum() + assigning.sum())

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

    def simple_bound(self) -> float:
        """Each customer pays at least its cheapest arc, or half of two copies of its cheapest edge."""
        cheapest = np.minimum(self.routing[self.m :], self.assignment[self.m :])
        np.fill_diagonal(cheapest[:, self.m :], np.inf)
        return float(cheapest.min(axis=1).sum())

    @cached_property
    def near(self) -> Ranking:
        """All sites by routing cost."""
        return np.argsort(self.routing, axis=1).astype(np.int32)

    @cached_property
    def ranked_servers(self) -> Ranking:
        """All sites by the cost of assigning to them."""
        return np.argsort(self.assignment, axis=1).astype(np.int32)

    @cached_property
    def step(self) -> float:
        """A number that divides every solution's cost: 0 unless all costs are whole."""
        step = 0
        for costs in (self.routing[self.m :], self.assignment[self.m :]):
            if (costs[:1] % 1).any() or costs.max(initial=0) >= 2**53 or (costs != np.rint(costs)).any():
                return 0.0
            step = np.gcd(step, np.gcd.reduce(costs.astype(np.int64), axis=None))
        return float(step)

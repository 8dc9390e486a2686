"""Integer points of the paper's formulation, for u customers (0 … u − 1) and n depots (u … u + n − 1)."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, product

import numpy as np

from solver.polytope import solutions
from solver.polytope.solutions import edges, subsets, with_assignments, y_column


@dataclass(frozen=True, eq=False)
class Points:
    """One point a row: x by edge, then y by customer and server. Each method gives one value a point."""

    u: int
    n: int
    matrix: np.ndarray

    @cached_property
    def customers(self):
        return tuple(range(self.u))

    @cached_property
    def depots(self):
        return tuple(range(self.u, self.u + self.n))

    def __len__(self):
        return len(self.matrix)

    def where(self, mask):
        return Points(self.u, self.n, self.matrix[mask])

    def as_set(self):
        return {row.tobytes() for row in self.matrix}

    def x(self, pairs):
        columns = edges(self.u, self.n)
        return self._sum([columns[min(pair), max(pair)] for pair in pairs])

    def between(self, some, others):
        """x(A : B)"""
        return self.x(product(some, others))

    def inside(self, sites):
        """x(γ(S))"""
        return self.x(combinations(sites, 2))

    def leaving(self, sites):
        """x(δ(S))"""
        return self.between(sites, set(range(self.u + self.n)) - set(sites))

    def y(self, customer, servers):
        return self._sum([y_column(self.u, self.n, customer, server) for server in servers])

    def on_rings(self, customers):
        """The sum of y_ii."""
        return self._sum([y_column(self.u, self.n, customer, customer) for customer in customers])

    def _sum(self, columns):
        return self.matrix[:, columns].sum(axis=1, dtype=np.int16)


def candidates(u, n):
    """Every point of (2), (3) and (7)–(11), by trying every x. It knows nothing of rings."""
    pairs = list(edges(u, n))
    every_x = np.array(list(product(*(range(2 if j < u else 3) for _, j in pairs))), dtype=np.int8)
    degrees = every_x @ np.array([[i in pair for i in range(u)] for pair in pairs], dtype=np.int8)
    blocks = []
    for visited in subsets(range(u)):
        routings = every_x[(degrees == [2 * (i in visited) for i in range(u)]).all(axis=1)]
        blocks.append(
            with_assignments(u, n, routings, visited, lambda i: [j for j in range(u + n) if j != i])
        )
    return Points(u, n, np.vstack(blocks))


@cache
def ring_stars(u, n, **options):
    return Points(u, n, solutions.ring_stars(u, n, **options))


def formulation(u, n):
    """The solutions of (2)–(11), whose hull is P. test_solution_sets.py shows that these are they."""
    return ring_stars(u, n, two_paths=True)


def problem(u, n):
    """The solutions of section 2's problem, which is the one that mdrsp solves."""
    return ring_stars(u, n, one_ring=True)

"""Integer points of the paper's formulation, for u customers (0 … u − 1) and n depots (u … u + n − 1).

The columns are the paper's variables without those that (7) and (8) fix, which change no dimension.
As in section 4, no edge joins two depots.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

import numpy as np


def subsets(items, least=0):
    items = list(items)
    return [subset for size in range(least, len(items) + 1) for subset in combinations(items, size)]


@cache
def edges(u, n):
    """Each edge (i, j) with i < j, and its column."""
    pairs = [(i, j) for i in range(u) for j in range(i + 1, u + n)]
    return {pair: column for column, pair in enumerate(pairs)}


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


def y_column(u, n, customer, server):
    return len(edges(u, n)) + customer * (u + n) + server


def _with_assignments(u, n, routings, ring_customers, servers):
    """Each x of `routings`, with each way to give the other customers one of `servers(customer)`."""
    choices = [[i] if i in ring_customers else servers(i) for i in range(u)]
    chosen = np.array(list(product(*choices)))
    y = np.eye(u + n, dtype=np.int8)[chosen].reshape(len(chosen), -1)
    x = np.array(routings, dtype=np.int8).reshape(-1, len(edges(u, n)))
    return np.hstack([np.repeat(x, len(y), axis=0), np.tile(y, (len(x), 1))])


def candidates(u, n):
    """Every point of (2), (3) and (7)–(11), by trying every x. It knows nothing of rings."""
    pairs = list(edges(u, n))
    every_x = np.array(list(product(*(range(2 if j < u else 3) for _, j in pairs))), dtype=np.int8)
    degrees = every_x @ np.array([[i in pair for i in range(u)] for pair in pairs], dtype=np.int8)
    blocks = []
    for visited in subsets(range(u)):
        routings = every_x[(degrees == [2 * (i in visited) for i in range(u)]).all(axis=1)]
        blocks.append(
            _with_assignments(u, n, routings, visited, lambda i: [j for j in range(u + n) if j != i])
        )
    return Points(u, n, np.vstack(blocks))


def _routes(customers, depots, two_paths):
    """Every way to cover the customers with walks from depot to depot, as lists of walks."""
    if not customers:
        yield []
        return
    first, *rest = customers
    for company in subsets(rest):
        others = [customer for customer in rest if customer not in company]
        if two_paths and not company:
            ends = list(combinations_with_replacement(depots, 2))
        else:
            ends = [(depot, depot) for depot in depots]
        orders = [order for order in permutations((first, *company)) if order[0] <= order[-1]]
        for order, (start, end), walks in product(orders, ends, _routes(others, depots, two_paths)):
            yield [(start, *order, end), *walks]


@cache
def ring_stars(u, n, *, two_paths=False, one_ring=False):
    """Solutions built from rings, with no inequality in sight.

    By default a depot may have several rings. `two_paths` adds paths depot–customer–depot, and `one_ring`
    keeps at most one ring a depot.
    """
    depots, columns = range(u, u + n), edges(u, n)
    blocks = []
    for visited in subsets(range(u)):
        routings = []
        for walks in _routes(visited, depots, two_paths):
            if one_ring and len({walk[0] for walk in walks}) < len(walks):
                continue
            x = [0] * len(columns)
            for walk in walks:
                for pair in pairwise(walk):
                    x[columns[min(pair), max(pair)]] += 1
            routings.append(x)
        servers = [*visited, *depots]
        blocks.append(_with_assignments(u, n, routings, visited, lambda _, servers=servers: servers))
    return Points(u, n, np.vstack(blocks))


def formulation(u, n):
    """The solutions of (2)–(11), whose hull is P. test_solution_sets.py shows that these are they."""
    return ring_stars(u, n, two_paths=True)


def problem(u, n):
    """The solutions of section 2's problem, which is the one that mdrsp solves."""
    return ring_stars(u, n, one_ring=True)

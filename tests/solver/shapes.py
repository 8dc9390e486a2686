"""Seeded costs of 30 to 150 customers, in shapes whose roots leave a gap."""

from dataclasses import dataclass, replace

import numpy as np

from instances import Instance


@dataclass(frozen=True)
class Shape:
    """Costs in which a forbidden link is infinite."""

    m: int
    routing: np.ndarray
    assignment: np.ndarray

    def instance(self, price=1e7):
        costs = (np.where(np.isinf(matrix), price, matrix) for matrix in (self.routing, self.assignment))
        return Instance.from_costs(*costs, depots=self.m)

    def forbidding(self):
        priced = self.instance()
        return replace(priced, routing_cost=self.routing, assignment_cost=self.assignment, forbids_links=True)

    def scaled(self, factor):
        return replace(self, routing=factor * self.routing, assignment=factor * self.assignment)

    def permuted(self, seed):
        rng = np.random.default_rng(seed)
        order = np.r_[rng.permutation(self.m), self.m + rng.permutation(len(self.routing) - self.m)]
        return Shape(self.m, self.routing[np.ix_(order, order)], self.assignment[np.ix_(order, order)])


def _symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def _placed(m, points, alpha):
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    return Shape(m, alpha * lengths, (10 - alpha) * lengths)


def sparse(seed, customers, m=3):
    """Whole costs over three orders of magnitude, with most links forbidden."""
    rng, n = np.random.default_rng([1, seed]), m + customers
    routing, assignment = (
        np.where(rng.random((n, n)) < 0.6, np.inf, np.floor(1000 ** rng.random((n, n)))) for _ in range(2)
    )
    return Shape(m, _symmetric(routing), 4 * assignment)


def line(seed, customers, m=3):
    x = np.random.default_rng([2, seed]).uniform(0, 1000, m + customers)
    return _placed(m, np.column_stack([x, 0 * x]), 3 + 2 * (seed % 3))


def grid(seed, customers, m=4):
    side = int(1.3 * customers**0.5) + 1
    cells = np.random.default_rng([3, seed]).permutation(side * side)[: m + customers]
    return _placed(m, np.column_stack(np.divmod(cells, side)), 5 + 2 * (seed % 2))


def non_metric(seed, customers, m=3):
    rng, n = np.random.default_rng([4, seed]), m + customers
    return Shape(m, _symmetric(rng.uniform(1, 100, (n, n))), rng.uniform(1, 200, (n, n)))


def clusters(seed, customers, m=5):
    rng = np.random.default_rng([5, seed])
    points = rng.uniform(0, 1000, (6, 2))[np.arange(customers) % 6] + rng.normal(0, 40, (customers, 2))
    return _placed(m, np.vstack([rng.uniform(0, 1000, (m, 2)), points]), 3 + 2 * (seed % 3))


SHAPES = [sparse, line, grid, non_metric, clusters]

"""Seeded tiny instances of the kinds that break solvers."""

from itertools import pairwise

import numpy as np

from instances import Instance


def _lengths(points):
    return np.linalg.norm(points[:, None] - points, axis=2)


def _symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def _class_two(rng, lengths):
    alpha = rng.choice([1, 3, 5, 6, 7])
    return alpha * lengths, (10 - alpha) * lengths


def euclidean(rng, m, n):
    return _class_two(rng, _lengths(rng.uniform(0, 100, (n, 2))))


def rounded(rng, m, n):
    return _class_two(rng, np.rint(_lengths(rng.uniform(0, 6, (n, 2)))))


def between_depots(rng, m, n):
    """Customers strung out between the depots, where paths from one depot to another are cheap."""
    points = np.column_stack([rng.uniform(0, 100, n), rng.uniform(0, 15, n)])
    points[:m, 0] = np.linspace(-10, 110, m)
    return _class_two(rng, _lengths(points))


def non_metric(rng, m, n):
    return _symmetric(rng.uniform(0, 10, (n, n)) ** 2), rng.uniform(0, 300, (n, n))


def cheap_depot_edges(rng, m, n):
    """Several rings at a depot would pay, and so would paths depot–customer–depot."""
    routing = rng.uniform(20, 60, (n, n))
    routing[:m] = rng.uniform(0, 10, (m, n))
    return _symmetric(routing), rng.uniform(20, 200, (n, n))


def zero_costs(rng, m, n):
    return _symmetric(rng.integers(0, 4, (n, n))), rng.integers(0, 6, (n, n)) * rng.integers(0, 8)


def repeated_points(rng, m, n):
    routing, assignment = _class_two(rng, _lengths(rng.integers(0, 3, (n, 2))))
    return routing, assignment * rng.choice([0, 1, 1, 1, 3], (n, 1))


def repeated_non_metric(rng, m, n):
    """Twins whose place is a shortcut, or who rank their servers differently, must not be merged."""
    place = rng.integers(0, max(2, n - 3), n)
    routing = (non_metric if rng.random() < 0.5 else euclidean)(rng, m, n)[0][np.ix_(place, place)]
    return routing, rng.uniform(0, 600, (n, n))[:, place] * (place[:, None] != place)


def scaled_down(rng, m, n):
    return [1e-6 * costs for costs in non_metric(rng, m, n)]


def scaled_up(rng, m, n):
    return [1e9 * costs for costs in euclidean(rng, m, n)]


def forbidden_pairs(rng, m, n):
    """Huge costs stand for links that do not exist, and dwarf the optimum."""
    routing, assignment = non_metric(rng, m, n)
    huge = 10.0 ** rng.choice([7, 12, 30])
    assignment[(rng.random((n, n)) < 0.7) | (np.arange(n) < m)] = huge
    return _symmetric(np.where(rng.random((n, n)) < 0.3, huge, routing)), assignment


def near_ties(rng, m, n):
    """Solutions differ in the eighth digit."""
    return _symmetric(1e7 + rng.integers(0, 9, (n, n))), 1e7 + rng.integers(0, 20, (n, n))


def twenty_orders(rng, m, n):
    """The costs that one solution pays differ by up to twenty orders of magnitude."""
    routing, assignment = 10 ** rng.uniform(-10, 10, (2, n, n))
    must_be_on_a_ring = rng.random((n, 1)) < 0.5
    return _symmetric(routing), np.where(must_be_on_a_ring, 1e10, assignment)


def nearly_free(rng, m, n):
    """One ring is far cheaper than any other, and its depot's edges cost about the rounding of its sum."""
    routing, assignment = np.full((2, n, n), 1e4)
    ring = [0, *rng.permutation(np.arange(m, n)), 0]
    for a, b in pairwise(ring):
        cost = 10 ** rng.uniform(-10, -7) if 0 in (a, b) else rng.integers(1, 1000) / 10
        routing[a, b] = routing[b, a] = cost
    assignment[ring[2:-1], 0] = rng.integers(1, 1000, n - m - 1) / 10
    return routing, assignment


KINDS = [
    euclidean,
    rounded,
    between_depots,
    non_metric,
    cheap_depot_edges,
    zero_costs,
    repeated_points,
    repeated_non_metric,
    scaled_down,
    scaled_up,
    forbidden_pairs,
    near_ties,
    twenty_orders,
    nearly_free,
]
SIZES = [
    (1, 1),
    (3, 1),
    (1, 2),
    (5, 3),
    (1, 8),
    (2, 5),
    (2, 7),
    (2, 8),
    (3, 6),
    (3, 7),
    (3, 8),
    (4, 8),
    (6, 5),
]


def tiny(kind, seed, size=None):
    m, customers = size or SIZES[seed % len(SIZES)]
    routing, assignment = kind(np.random.default_rng([KINDS.index(kind), seed]), m, m + customers)
    return Instance.from_costs(routing, assignment, depots=m)

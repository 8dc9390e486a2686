"""Depots drawn at random, the same on every platform."""

import random

import numpy as np

from instances.problem.distances import Array

DEFAULT_SEED = 0


def draw_depots(customers: Array, count: int, seed: int, *, geographic: bool) -> Array:
    """Points uniform in the customers' bounding box. Fewer are a prefix of more."""
    box = _across_date_line(customers) if geographic else customers
    low, high = box.min(axis=0), box.max(axis=0)
    # Python promises that `random()` repeats its stream in every version; numpy's Generator does not.
    stream = random.Random(seed)
    shares = np.array([[stream.random() for _ in low] for _ in range(count)])
    points = np.minimum(low + shares * (high - low), high)
    if geographic:
        points[points[:, 0] > 180, 0] -= 360
    return points


def _across_date_line(points: Array) -> Array:
    """Longitudes counted on past 180°, if the sites lie close together on both sides of it."""
    shifted = points.copy()
    shifted[points[:, 0] < 0, 0] += 360
    return shifted if np.ptp(shifted[:, 0]) < 180 < np.ptp(points[:, 0]) else points

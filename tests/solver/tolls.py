"""Costs to which a huge price is added in several ways."""

import numpy as np

NEVER = 1e18


def costs(sites):
    points = np.random.default_rng(0).integers(0, 100, (sites, 2))
    routing = 5 * np.rint(np.hypot(*(points[:, None] - points).T))
    return routing, routing.copy()


def to_be_visited(routing, assignment, toll):
    routing[-1, :-1] += toll
    routing[:-1, -1] += toll
    assignment[-1, :-1] = NEVER
    return 2 * toll


def several_tolls(routing, assignment, toll):
    routing[-3:] = routing[:, -3:] = NEVER
    assignment[-3:] += toll * np.array([[1], [0.371], [0.0013]]) // 1
    return (toll * np.array([1, 0.371, 0.0013]) // 1).sum()


def island(routing, assignment, toll):
    """No one customer has to pay, but a ring must go out and come back."""
    routing[-6:, :-6] += toll
    routing[:-6, -6:] += toll
    assignment[-6:, :-6] = NEVER
    return 2 * toll

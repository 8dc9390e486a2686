"""Number the customers so that those of one region are a few runs of numbers."""

import numpy as np

from solver.jit import Floats, Ints

_LEAF = 6


def near_order(routing: Floats, sites: Ints, rng: np.random.Generator | None = None) -> Ints:
    """These sites, halved again and again between two that are far apart. `rng` shuffles each part."""
    one = sites[routing[sites[0], sites].argmax()]
    other = sites[routing[one, sites].argmax()]
    sites = sites[np.argsort(routing[other, sites] - routing[one, sites], kind="stable")]
    if len(sites) <= _LEAF:
        return rng.permutation(sites) if rng else sites
    halves = np.array_split(sites, 2)[:: rng.choice((1, -1)) if rng else 1]
    return np.concatenate([near_order(routing, half, rng) for half in halves])

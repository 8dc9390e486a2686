"""Points at which every family finds cuts, on sizes whose solutions can be listed."""

import numpy as np

from solver.cuts import FAMILIES
from solver.model.inequality import Inequalities
from solver.model.point import support
from solver.model.variables import ARC

GO = np.zeros(1, bool)
SHAPES = [(1, 6), (2, 6), (3, 5), (5, 3)]


def points(space, count):
    """Mixtures of impostors, and two patterns that chance would rarely give."""
    rng = np.random.default_rng(space.n + space.m)
    for _ in range(count):
        parts = rng.integers(1, 4)
        weights = rng.dirichlet(np.ones(parts)) if rng.random() < 0.5 else np.full(parts, 1 / parts)
        yield weights @ [space.impostor(rng) for _ in range(parts)]
    for _ in range(count // 10):
        order = rng.permutation(space.customers).tolist()
        odd_hole = space.walks([[0, i, 0] for i in order[3:]])
        for i, j in zip(order[:3], np.roll(order[:3], 1), strict=True):
            odd_hole[[space.column[ARC, i, j], space.column[ARC, i, 0]]] = 0.6, 0.4
        yield odd_hole
        if len(order) == 6:
            a, b, c, x, y, z = order
            blossom = space.walks([[a, b, c, a], [0, x, y, z, 0]]) / 2 + space.walks([[a, x], [b, y], [c, z]])
            blossom[[space.column[ARC, i, i] for i in order]] = 1
            yield blossom


def cuts_at(space, family, values, seed=0):
    near = np.random.default_rng(seed).permuted(
        np.tile(np.arange(space.n, dtype=np.int32), (space.n, 1)), axis=1
    )
    return Inequalities(FAMILIES[family].separator.separate(support(space.columns, values, near, GO)))

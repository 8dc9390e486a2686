"""The greedy assignment of the paper's Figure 6."""

import numpy as np

from solver.jit import Floats, Ints
from solver.model.variables import ARC, Columns


def ring_customers(columns: Columns, values: Floats, rng: np.random.Generator) -> Ints:
    """The customers that stay on rings when each, in random order, follows its largest y to an open site.

    The figure can assign a customer to one that is dropped later, so only the set is kept. The others go to
    their cheapest open site at the end.
    """
    arcs = columns.kind == ARC
    y = np.zeros((columns.n, columns.n))
    y[columns.a[arcs], columns.b[arcs]] = values[arcs]
    is_open = np.ones(columns.n, np.bool_)
    for customer in rng.permutation(np.arange(columns.m, columns.n)):
        is_open[customer] = y[customer, customer] >= y[customer, is_open].max()
    return columns.m + np.flatnonzero(is_open[columns.m :])

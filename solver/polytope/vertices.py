"""Fractional points to try a separator at: vertices of ever tighter relaxations, under random costs."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from solver.polytope.solutions import edges, subsets, y_column

Floats = NDArray[np.float64]


def vertices(u: int, n: int, count: int, rng: np.random.Generator) -> Iterator[Floats]:
    """So many with (2) and (3) alone, as many with (15) too, and as many again with (4)."""
    import highspy

    columns, size = edges(u, n), y_column(u, n, u, 0)
    highs, upper = highspy.Highs(), np.ones(size)
    highs.setOptionValue("output_flag", False)
    upper[[column for (_, j), column in columns.items() if j >= u]] = 2
    highs.addVars(size, np.zeros(size), upper)

    def add(terms: dict[int, float], low: float, high: float) -> None:
        highs.addRow(low, high, len(terms), np.array(list(terms), np.int32), np.array(list(terms.values())))

    def leaving(sites: tuple[int, ...]) -> dict[int, float]:
        return {column: 1.0 for (i, j), column in columns.items() if (i in sites) != (j in sites)}

    def solved() -> Iterator[Floats]:
        for trial in range(count):
            costs = rng.normal(size=size) if trial % 2 else rng.random(size) ** 2
            costs[len(columns) :] *= 2 ** rng.uniform(-2, 3)
            costs[[y_column(u, n, i, i) for i in range(u)]] -= rng.choice((-3, 0, 3, 30))
            highs.changeColsCost(size, np.arange(size), costs)
            highs.run()
            yield np.round(highs.getSolution().col_value, 9) + 0.0

    for i in range(u):
        add(leaving((i,)) | {y_column(u, n, i, i): -2.0}, 0, 0)
        add({y_column(u, n, i, j): 1.0 for j in range(u + n)}, 1, 1)
    yield from solved()
    for i, j in permutations(range(u), 2):
        add({columns[min(i, j), max(i, j)]: 1, y_column(u, n, i, j): 1, y_column(u, n, j, j): -1}, -np.inf, 0)
    yield from solved()
    for sites in subsets(range(u), 2):
        for i in sites:
            add(leaving(sites) | {y_column(u, n, i, j): -2.0 for j in sites}, 0, np.inf)
    yield from solved()

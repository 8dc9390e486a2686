"""The solutions for u customers (0 … u − 1) and n depots (u … u + n − 1), one to a row.

The columns are x by edge, and then y by customer and server. They are the paper's variables without those
that (7) and (8) fix, which change no dimension. As in section 4, no edge joins two depots.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

import numpy as np
from numpy.typing import ArrayLike, NDArray

Rows = NDArray[np.int8]
_Walk = tuple[int, ...]


def subsets(items: Iterable[int], least: int = 0) -> list[tuple[int, ...]]:
    """Those with at least so many members."""
    items = list(items)
    return [subset for size in range(least, len(items) + 1) for subset in combinations(items, size)]


@cache
def edges(u: int, n: int) -> dict[tuple[int, int], int]:
    """Each edge (i, j) with i < j, and its column."""
    pairs = [(i, j) for i in range(u) for j in range(i + 1, u + n)]
    return {pair: column for column, pair in enumerate(pairs)}


def y_column(u: int, n: int, customer: int, server: int) -> int:
    """A customer that serves itself is on a ring."""
    return len(edges(u, n)) + customer * (u + n) + server


def with_assignments(
    u: int, n: int, routings: ArrayLike, on_rings: Sequence[int], servers: Callable[[int], Sequence[int]]
) -> Rows:
    """Each x of `routings`, with each way to give the other customers one of `servers(customer)`."""
    chosen = np.array(list(product(*([i] if i in on_rings else servers(i) for i in range(u)))))
    y = np.eye(u + n, dtype=np.int8)[chosen].reshape(len(chosen), -1)
    x = np.array(routings, dtype=np.int8).reshape(-1, len(edges(u, n)))
    return np.hstack([np.repeat(x, len(y), axis=0), np.tile(y, (len(x), 1))])


def ring_stars(u: int, n: int, *, two_paths: bool = False, one_ring: bool = False) -> Rows:
    """Solutions built from rings, with no inequality in sight.

    By default a depot may have several rings. `two_paths` adds paths depot–customer–depot, and `one_ring`
    keeps at most one ring a depot.
    """
    depots, columns = range(u, u + n), edges(u, n)

    def through(visited: tuple[int, ...]) -> Rows:
        routings = []
        for walks in _routes(visited, depots, two_paths):
            if one_ring and len({walk[0] for walk in walks}) < len(walks):
                continue
            routings.append(x := [0] * len(columns))
            for walk in walks:
                for pair in pairwise(walk):
                    x[columns[min(pair), max(pair)]] += 1
        return with_assignments(u, n, routings, visited, lambda _: [*visited, *depots])

    return np.vstack(list(map(through, subsets(range(u)))))


def _routes(customers: Sequence[int], depots: Sequence[int], two_paths: bool) -> Iterator[list[_Walk]]:
    """Every way to cover the customers with walks from depot to depot."""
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

"""The formulation's variables.

Sites are numbered with the m depots first, n sites in all. A variable is a kind and two sites, packed in
one integer id that also indexes the flat tables of costs and reduced costs.
"""

from typing import NamedTuple

import numpy as np

from solver.jit import Ints, Ranking, anywhere, kernel, subroutine

EDGE = 0
"""(a, b) with a < b: x_ab, or u_ab where a is a depot. Unsplit, a depot edge may be 2."""
ARC = 1
"""(i, j): y_ij. The loop y_ii puts i on a ring."""
LONE = 2
"""(r, j): w_rj, the ring r–j–r."""
RING = 3
"""(r, 0): z_r, set when depot r has a ring of two or more customers."""
DOUBLED = 4
"""(r, j): set only if the unsplit x_rj is 2. (0, 0) is no variable, but the column of `Cuts.artificial`."""
LABEL = 5
"""(r, i): t_ir, set when customer i is on depot r's ordinary ring, or is served from it."""
KINDS = 6


@anywhere
def first_row(kind: int, m: int, n: int) -> int:
    """Where a kind starts in a table of n columns. Edges and arcs take n rows each, the others m."""
    return kind * n if kind <= LONE else 2 * n + (kind - LONE) * m


def variable_ids(kind: int, a: Ints | int, b: Ints | Ranking | int, m: int, n: int) -> Ints:
    """The ids of the variables (a, b) of one kind. An edge's ends may come in either order."""
    if kind == EDGE:
        a, b = np.minimum(a, b), np.maximum(a, b)
    return np.atleast_1d((first_row(kind, m, n) + np.asarray(a, np.int64)) * n + b)


class Columns(NamedTuple):
    """The variables that an LP holds, and for each kind and site the columns that start there."""

    m: int
    n: int
    ids: Ints
    kind: Ints
    a: Ints
    b: Ints
    start: Ints
    """Entries start[row] to start[row + 1] belong to table row `row`. An edge is listed at both ends.

    After the table's rows comes one for each site, with the variables other than edges in its degree
    equation.
    """
    other: Ints
    column: Ints


def index_columns(ids: Ints, m: int, n: int) -> Columns:
    """Columns for these variables, in this order."""
    return Columns(m, n, ids, *_index(ids, m, n))


@kernel
def _index(ids: Ints, m: int, n: int) -> tuple[Ints, Ints, Ints, Ints, Ints, Ints]:
    kind, a, b = np.empty_like(ids), np.empty_like(ids), np.empty_like(ids)
    start = np.zeros(first_row(KINDS, m, n) + n + 2, np.int64)
    for k in range(len(ids)):
        row = ids[k] // n
        kind[k] = row // n if row < 2 * n else LONE + (row - 2 * n) // m
        a[k], b[k] = row - first_row(kind[k], m, n), ids[k] - row * n
        start[row + 2] += 1
        if _second_row(kind[k], a[k], b[k], m, n) >= 0:
            start[_second_row(kind[k], a[k], b[k], m, n) + 2] += 1
    for row in range(1, len(start)):
        start[row] += start[row - 1]
    other, column = np.empty(start[-1], np.int64), np.empty(start[-1], np.int64)
    for k in range(len(ids)):
        slot = ids[k] // n + 1
        other[start[slot]], column[start[slot]] = b[k], k
        start[slot] += 1
        slot = _second_row(kind[k], a[k], b[k], m, n) + 1
        if slot > 0:
            other[start[slot]], column[start[slot]] = a[k], k
            start[slot] += 1
    return kind, a, b, start, other, column


@subroutine
def _second_row(kind: int, a: int, b: int, m: int, n: int) -> int:
    if kind == EDGE:
        return b
    if kind == LONE or kind == RING or (kind == ARC and a == b):
        return first_row(KINDS, m, n) + (a if kind == RING else b)
    return -1

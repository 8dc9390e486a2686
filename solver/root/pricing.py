"""Reduced costs of every variable, and the bound that they give."""

import math
from collections.abc import Sequence

import numpy as np

from solver.jit import Flags, Floats, Ints, kernel
from solver.model.formulation import Formulation
from solver.model.inequality import (
    ACROSS,
    AWAY,
    DEGREES,
    HEADER,
    NESTED,
    Inequality,
    join,
    new_words,
    packed,
    read_term,
)
from solver.model.tolerances import SUMMATION
from solver.model.variables import ARC, EDGE, LONE, RING, first_row

_LARGEST_SUM = 1e30
"""Duals beyond this, or not numbers at all, come from a failed LP and count as zero."""


def price(model: Formulation, rows: Sequence[Inequality], duals: Floats, reduced: Floats) -> float:
    """Fill `reduced`, and return a bound on all solutions. An inequality's dual must not be positive.

    A solution that uses a variable with a positive reduced cost costs that much more than the bound. The
    duals are first rounded to a grid on which all their sums are exact, so that only adding a variable's own
    cost rounds, by one part in 2⁵³ of the result.
    """
    words = join(rows)
    size = float(np.abs(duals) @ masses(words, len(rows)))
    if not size < _LARGEST_SUM:
        duals, size = np.zeros(len(rows)), 0.0
    grid = math.ulp(2 * size + 1)
    constant = reduced_costs(model.costs, words, np.rint(duals / grid) * grid, model.m, model.n, reduced)
    negative = lowest_total(reduced, model.m, model.n)
    return constant + negative - SUMMATION * (abs(constant) - negative)


@kernel
def masses(words: Ints, count: int) -> Floats:
    """For each inequality, the most that a dual of 1 adds to any one of the sums in `reduced_costs`."""
    mass, at = np.empty(count), 0
    for row in range(count):
        end, total = at + words[at], 0
        rhs, at = abs(words[at + 1]), at + HEADER
        while at < end:
            operator, coefficient, _, b, at = read_term(words, at)
            deepest = 1
            for k in range(len(b) if operator in (NESTED, DEGREES) else 0):
                deepest = max(deepest, abs(b[k]))
            total += abs(coefficient) * deepest * (4 if operator >= ACROSS else 2)
        mass[row] = max(total, rhs)
    return mass


@kernel
def reduced_costs(costs: Floats, words: Ints, duals: Floats, m: int, n: int, reduced: Floats) -> float:
    """Fill `reduced` with the costs less the dual-weighted inequalities. Return the weighted rhs."""
    reduced[:] = 0.0
    at_site = np.zeros(2 * n)  # what all of a site's edges share, and then all of its arcs
    degree = np.zeros(n)
    constant = 0.0
    at = 0
    for dual in duals:
        end = at + words[at]
        constant += dual * words[at + 1]
        at += HEADER
        while at < end:
            operator, coefficient, a, b, at = read_term(words, at)
            weight = dual * coefficient
            if operator == DEGREES:
                for k in range(len(a)):
                    degree[a[k]] += weight * b[k]
                continue
            if operator == NESTED:
                for k in range(len(a)):
                    at_site[a[k]] -= weight * b[k]
                    for other in range(k):
                        reduced[a[k] * n + a[other]] += 2 * weight * min(b[k], b[other])
                continue
            if operator in (ACROSS, AWAY):
                operator, b = (EDGE, a) if operator == ACROSS else (ARC, b)
                for i in a:
                    at_site[operator * n + i] -= weight
                weight = -weight
            for i in a:
                row = (first_row(operator, m, n) + i) * n
                for j in b:
                    reduced[row + j] -= weight
    for i in range(n):
        at_site[i] += degree[i]
        reduced[(first_row(RING, m, n) + i) * n if i < m else (n + i) * n + i] -= 2 * degree[i]
        for r in range(m):
            reduced[(first_row(LONE, m, n) + r) * n + i] += 2 * degree[i]
    for i in range(n):
        for j in range(i + 1, n):
            reduced[i * n + j] += reduced[j * n + i] + at_site[i] + at_site[j]
        for j in range(n):
            reduced[(n + i) * n + j] += at_site[n + i]
    for k in range(len(costs)):
        reduced[k] += costs[k]
    return constant


@kernel
def lowest_total(reduced: Floats, m: int, n: int) -> float:
    """A lower bound on the reduced cost of any solution with split depot edges.

    A site has at most two edges, each shared with another site; a customer has one arc; a depot has one
    ring. The bound counts negative reduced costs only, so a solution that uses a variable with a positive
    one costs at least that much more.
    """
    total = 0.0
    best, second = np.zeros(n), np.zeros(n)
    every_edge, negatives = 0.0, 0
    for i in range(n):
        for j in range(i + 1, n):
            cost = reduced[i * n + j]
            if cost < 0:
                every_edge += cost
                negatives += 1
                for end in (i, j):
                    second[end] = min(second[end], max(best[end], cost))
                    best[end] = min(best[end], cost)
        total += (best[i] + second[i]) / 2
    if negatives <= 3 * n:  # a longer sum could round by more than its margin
        total = max(total, every_edge)
    for row in range(first_row(ARC, m, n), first_row(RING, m, n)):
        lowest = 0.0
        if row >= first_row(LONE, m, n):
            lowest = min(lowest, reduced[(row + m) * n])
        for k in range(row * n, row * n + n):
            lowest = min(lowest, reduced[k])
        total += lowest
    return total


@kernel
def attractive(reduced: Floats, live: Flags, n: int, per_row: int, tolerance: float) -> Ints:
    """For each row of the table, the few missing variables with the most negative reduced costs."""
    out = new_words()
    for row in range(len(reduced) // n):
        first = len(out)
        for _ in range(per_row):
            best, lowest = -1, -tolerance
            for k in range(row * n, row * n + n):
                if reduced[k] < lowest and not live[k]:
                    best, lowest = k, reduced[k]
            if best < 0:
                break
            live[best] = True
            out.append(best)
        for at in range(first, len(out)):
            live[out[at]] = False
    return packed(out)

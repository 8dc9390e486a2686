"""Inequalities written as sums over sets of sites.

In this form a cut is small, and it has a coefficient for every variable, in the LP or not, which is what
pricing needs. An inequality "sum of terms ≤ rhs" is a run of integer words:

    length, rhs, term, term, ...        term = operator, coefficient, |A|, |B|, A..., B...

A variable kind as operator sums that kind over A × B, so EDGE with B = A counts each inner edge twice.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from solver.jit import Flags, Ints, kernel, subroutine
from solver.model.variables import KINDS

ACROSS = KINDS
"""The edges with exactly one end in A. Lone rings are not edges."""
AWAY = KINDS + 1
"""y_ij over i in A and j outside B."""

NESTED = KINDS + 2
"""|p_a − p_b| x_ab over all edges, with p given by B on A and 0 elsewhere: a sum of nested cuts."""
DEGREES = KINDS + 3
"""The degree equations of the sites of A, weighted by B: each is 2 y_ii − 2 W_i (or 2 z_r) less its edges."""

HEADER = 2
TERM_HEADER = 4

Words = list[int]
Inequality = Ints


@subroutine
def new_words() -> Words:
    """An empty list for a kernel to write inequalities to."""
    return [np.int64(0) for _ in range(0)]  # type: ignore[misc]


@subroutine
def begin(out: Words) -> int:
    """Start an inequality, and return the place that `finish` needs."""
    out.append(0)
    out.append(0)
    return len(out) - HEADER


@subroutine
def finish(out: Words, place: int, rhs: int) -> None:
    """End the inequality begun at `place`."""
    out[place] = len(out) - place
    out[place + 1] = rhs


@subroutine
def _add_term(out: Words, operator: int, coefficient: int, a: Ints, b: Ints) -> None:
    for word in (operator, coefficient, len(a), len(b)):
        out.append(word)
    for site in a:
        out.append(site)
    for site in b:
        out.append(site)


@subroutine
def add_term(out: Words, operator: int, coefficient: int, a: Ints, b: Ints) -> None:
    """Add a term over the sets A and B."""
    # The casts keep numba from compiling the body once for each literal operator and coefficient.
    _add_term(out, np.int64(operator), np.int64(coefficient), a, b)  # type: ignore[arg-type]


@subroutine
def add_variable(out: Words, kind: int, coefficient: int, a: int, b: int) -> None:
    """Add one variable."""
    for word in (np.int64(kind), np.int64(coefficient), np.int64(1), np.int64(1), np.int64(a), np.int64(b)):
        out.append(word)  # type: ignore[arg-type]


@subroutine
def read_term(words: Ints, at: int) -> tuple[int, int, Ints, Ints, int]:
    """The operator, coefficient, A and B of the term at `at`, and where the next one starts."""
    middle = at + TERM_HEADER + words[at + 2]
    end = middle + words[at + 3]
    return words[at], words[at + 1], words[at + TERM_HEADER : middle], words[middle:end], end


@subroutine
def members(inside: Flags) -> Ints:
    """The sites whose flag is set."""
    sites = np.empty(len(inside), np.int64)
    count = 0
    for site in range(len(inside)):
        sites[count] = site
        count += inside[site]
    return sites[:count]


@subroutine
def only(site: int) -> Ints:
    """The set of one site."""
    sites = np.empty(1, np.int64)
    sites[0] = site
    return sites


@subroutine
def packed(out: Words) -> Ints:
    """The words as an array, which Python receives much faster than a list."""
    words = np.empty(len(out), np.int64)
    for at in range(len(out)):
        words[at] = out[at]
    return words


def inequality(rhs: int, *terms: tuple[int, int, Iterable[int], Iterable[int]]) -> Inequality:
    """Write an inequality from Python, each term as (operator, coefficient, A, B)."""
    words = [0, rhs]
    for operator, coefficient, a, b in terms:
        first, second = list(a), list(b)
        words += [operator, coefficient, len(first), len(second), *first, *second]
    words[0] = len(words)
    return np.array(words, np.int64)


def split(words: Ints) -> list[Inequality]:
    """The inequalities in a run of words."""
    starts = _starts(words).tolist()
    return [words[begin:end] for begin, end in pairwise(starts)]


def join(inequalities: Sequence[Inequality]) -> Ints:
    """One run of words."""
    return np.concatenate(inequalities) if inequalities else np.empty(0, np.int64)


@kernel
def _starts(words: Ints) -> Ints:
    starts = new_words()
    starts.append(0)
    while starts[-1] < len(words):
        starts.append(starts[-1] + words[starts[-1]])
    return packed(starts)

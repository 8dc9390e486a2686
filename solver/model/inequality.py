"""Inequalities written as sums over sets of sites.

In this form a cut is small, and it has a coefficient for every variable, in the LP or not, which is what
pricing needs. An inequality "sum of terms ≤ rhs" is a run of integer words:

    length, rhs, term, term, ...        term = operator, coefficient, |A|, |B|, A..., B...

A variable kind as operator sums that kind over A × B, so EDGE with B = A counts each inner edge twice.
`builder.py` writes these words.
"""

from collections.abc import Sequence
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
    """An empty list of integers, for a kernel to fill."""
    return [np.int64(0) for _ in range(0)]  # type: ignore[misc]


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
def packed(out: Words) -> Ints:
    """The words as an array, which Python receives much faster than a list."""
    words = np.empty(len(out), np.int64)
    for at in range(len(out)):
        words[at] = out[at]
    return words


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

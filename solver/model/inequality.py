"""Inequalities written as sums over sets of sites.

In this form a cut is small, and it has a coefficient for every variable, in the LP or not, which is what
pricing needs. An inequality "sum of terms ≤ rhs" is a run of integer words:

    length, rhs, place of the first term, witness..., term, term, ...
    term = operator, coefficient, |A|, |B|, A..., B...

A variable kind as operator sums that kind over A × B, so EDGE with B = A counts each inner edge twice.
`builder.py` writes these words.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from solver.jit import Flags, Ints, anywhere, kernel
from solver.model.variables import KINDS

ACROSS = KINDS
"""The edges with exactly one end in A. Lone rings are not edges."""
AWAY = KINDS + 1
"""y_ij over i in A and j outside B."""
DEGREES = KINDS + 2
"""The degree equations of the sites of A: each is 2 y_ii − 2 W_i (or 2 z_r) less its edges."""

RHS, FIRST_TERM, HEADER = 1, 2, 3
TERM_HEADER = 4


@anywhere
def read_term(words: Ints, at: int) -> tuple[int, int, Ints, Ints, int]:
    """The operator, coefficient, A and B of the term at `at`, and where the next one starts."""
    middle = at + TERM_HEADER + words[at + 2]
    end = middle + words[at + 3]
    return words[at], words[at + 1], words[at + TERM_HEADER : middle], words[middle:end], end


def terms_of(row: Ints) -> Iterator[tuple[int, int, Ints, Ints]]:
    """The operator, coefficient, A and B of each term of one inequality."""
    at = row[FIRST_TERM]
    while at < len(row):
        operator, coefficient, a, b, at = read_term(row, at)
        yield int(operator), int(coefficient), a, b


class Inequalities:
    """A sequence of inequalities that never changes. Adding two copies nothing until the words are read."""

    def __init__(self, words: Ints | None = None) -> None:
        self._runs: tuple[Ints, ...] = ()
        self._count = 0
        if words is not None and len(words):
            self._runs, self._count = (words,), _count(words)

    @staticmethod
    def of(rows: Iterable[bytes]) -> "Inequalities":
        """From what `as_bytes` gives."""
        return Inequalities(np.frombuffer(b"".join(rows), np.int64).copy())

    def as_bytes(self) -> tuple[bytes, ...]:
        """The words of each, in a form that can be hashed and shared."""
        return tuple(row.tobytes() for row in self)

    def __len__(self) -> int:
        return self._count

    def __add__(self, other: "Inequalities") -> "Inequalities":
        both = Inequalities()
        both._runs, both._count = self._runs + other._runs, self._count + other._count
        return both

    def __iter__(self) -> Iterator[Ints]:
        words, at = self.words, 0
        while at < len(words):
            yield words[at : at + words[at]]
            at += words[at]

    @property
    def words(self) -> Ints:
        """All of them, as one run."""
        if len(self._runs) > 1:
            self._runs = (np.concatenate(self._runs),)
        return self._runs[0] if self._runs else np.empty(0, np.int64)

    def where(self, chosen: Flags) -> "Inequalities":
        """Those whose flag is set."""
        if len(chosen) != self._count:
            raise ValueError(f"{len(chosen)} flags for {self._count} inequalities")
        kept = np.empty_like(self.words)
        kept.resize(_copy_chosen(self.words, chosen, kept), refcheck=False)
        return Inequalities(kept)


NONE = Inequalities()


class RowPool:
    """Keeps one copy of each inequality, however many nodes and steps of a proof hold it."""

    def __init__(self) -> None:
        self._rows: dict[bytes, bytes] = {}
        self.size = 0
        """Roughly, the bytes that it and its users have taken."""

    def clear(self, size: int = 0) -> None:
        """Forget the rows, which then last only as long as their users."""
        self._rows, self.size = {}, size

    def shared(self, rows: Iterable[bytes]) -> tuple[bytes, ...]:
        """The kept copy of each."""
        given = list(rows)
        self.size += sum(8 if row in self._rows else 8 + len(row) for row in given)
        return tuple(self._rows.setdefault(row, row) for row in given)


@kernel
def _count(words: Ints) -> int:
    count = at = 0
    while at < len(words):
        count, at = count + 1, at + words[at]
    return count


@kernel
def _copy_chosen(words: Ints, chosen: Flags, into: Ints) -> int:
    size = at = 0
    for is_chosen in chosen:
        for k in range(at, at + words[at] * is_chosen):
            into[size] = words[k]
            size += 1
        at += words[at]
    return size

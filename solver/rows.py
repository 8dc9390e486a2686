"""From inequalities over sets to sparse rows over an LP's columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.inequality import (
    ACROSS,
    AWAY,
    HEADER,
    LOOPS,
    Inequality,
    Words,
    add_term,
    begin,
    finish,
    join,
    members,
    new_words,
    packed,
    read_term,
    split,
)
from solver.jit import Flags, Floats, Ints, kernel, subroutine
from solver.variables import ARC, EDGE, LONE, RING, Columns, first_row


class Rows(NamedTuple):
    """Rows "≤ rhs" in compressed sparse form."""

    start: Ints
    column: Ints
    value: Floats
    rhs: Floats

    def row_of_entries(self) -> Ints:
        """The row of each non-zero."""
        return np.repeat(np.arange(len(self.rhs)), np.diff(self.start))

    def violations(self, values: Floats) -> Floats:
        """By how much each row exceeds its right-hand side at a point."""
        return np.bincount(self.row_of_entries(), self.value * values[self.column], len(self.rhs)) - self.rhs


def expand(inequalities: Sequence[Inequality], columns: Columns) -> Rows:
    """The inequalities' coefficients on these columns."""
    start, column, value, rhs = _expand(join(inequalities), columns)
    return Rows(start, column, value.astype(float), rhs.astype(float))


def sparsify(inequalities: Sequence[Inequality], columns: Columns, is_split: bool) -> list[Inequality]:
    """Equivalent inequalities with fewer non-zeros on these columns.

    The degree equations (2) turn a cut's edges into those inside either shore, as (4) turns into (12), and
    the assignment equations (3) turn the arcs into a set into those that avoid it. Only split depot edges
    give a depot a degree equation, so only then may the shore hold depots.
    """
    return split(_sparsify(join(inequalities), columns, is_split))


@kernel
def _expand(words: Ints, columns: Columns) -> tuple[Ints, Ints, Ints, Ints]:
    start, column, value, rhs = new_words(), new_words(), new_words(), new_words()
    total = np.zeros(len(columns.ids), np.int64)
    listed = np.zeros(len(columns.ids), np.bool_)
    touched = np.empty(len(columns.ids), np.int64)
    marked = np.zeros(columns.n, np.bool_)
    place = 0
    start.append(0)
    while place < len(words):
        count = 0
        at = place + HEADER
        while at < place + words[place]:
            operator, coefficient, a, b, at = read_term(words, at)
            kind = EDGE if operator == ACROSS else ARC if operator in (LOOPS, AWAY) else operator
            wanted = operator not in (ACROSS, AWAY)
            ends = a if operator == ACROSS else b
            for site in ends:
                marked[site] = True
            for site in a:
                row = first_row(kind, columns.m, columns.n) + site
                for entry in range(columns.start[row], columns.start[row + 1]):
                    other = columns.other[entry]
                    if other == site if operator == LOOPS else marked[other] == wanted:
                        k = columns.column[entry]
                        total[k] += coefficient
                        if not listed[k]:
                            listed[k], touched[count] = True, k
                            count += 1
            for site in ends:
                marked[site] = False
        for k in touched[:count]:
            if total[k] != 0:
                column.append(k)
                value.append(total[k])
            total[k], listed[k] = 0, False
        start.append(len(column))
        rhs.append(words[place + 1])
        place = at
    return packed(start), packed(column), packed(value), packed(rhs)


@kernel
def _sparsify(words: Ints, columns: Columns, is_split: bool) -> Ints:
    out = new_words()
    inside = np.zeros(columns.n, np.bool_)
    at = 0
    while at < len(words):
        end, rhs = at + words[at], words[at + 1]
        place = begin(out)
        at += HEADER
        while at < end:
            operator, coefficient, a, b, at = read_term(words, at)
            if operator == ACROSS:
                _add_cut(out, coefficient, a, inside, columns, is_split)
            elif operator == ARC and len(a) == 1 and len(b) > 1 and _mostly_into(a[0], b, inside, columns):
                add_term(out, AWAY, -coefficient, a, b)
                rhs -= coefficient
            else:
                add_term(out, operator, coefficient, a, b)
        finish(out, place, rhs)
    return packed(out)


@subroutine
def _mostly_into(customer: int, sites: Ints, inside: Flags, columns: Columns) -> bool:
    for site in sites:
        inside[site] = True
    lead = 0
    row = first_row(ARC, columns.m, columns.n) + customer
    for entry in range(columns.start[row], columns.start[row + 1]):
        lead += 1 if inside[columns.other[entry]] else -1
    inside[:] = False
    return lead > 0


@subroutine
def _add_cut(out: Words, coefficient: int, shore: Ints, inside: Flags, columns: Columns, is_split: bool) -> None:
    m, n = columns.m, columns.n
    crossing = ends = 0
    for site in shore:
        inside[site] = True
    for site in shore:
        ends += columns.start[site + 1] - columns.start[site]
        for entry in range(columns.start[site], columns.start[site + 1]):
            crossing += not inside[columns.other[entry]]
    near = (ends - crossing) // 2 + len(shore)
    far = (columns.start[n] - ends - crossing) // 2 + n - len(shore) if is_split else near
    if crossing <= min(near, far):
        add_term(out, ACROSS, coefficient, shore, shore[:0])
    else:
        if far < near:
            for site in range(n):
                inside[site] = not inside[site]
        sites = members(inside)
        depots = members(inside[:m])
        customers = sites[len(depots) :]
        add_term(out, EDGE, -coefficient, sites, sites)
        add_term(out, LOOPS, 2 * coefficient, customers, sites[:0])
        add_term(out, LONE, -2 * coefficient, np.arange(m), customers)
        add_term(out, RING, 2 * coefficient, depots, np.arange(1))
    inside[:] = False

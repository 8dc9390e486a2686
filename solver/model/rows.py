"""From inequalities over sets to sparse rows over an LP's columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.jit import Flags, Floats, Ints, hot, kernel, subroutine
from solver.model.builder import Cuts, new_cuts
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
    split,
)
from solver.model.variables import ARC, EDGE, KINDS, LONE, Columns, first_row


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


class _Accumulator(NamedTuple):
    """One row's coefficients, and the columns touched so far with their count in the last entry."""

    total: Ints
    listed: Flags
    touched: Ints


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
    size = len(columns.ids)
    row = _Accumulator(np.zeros(size, np.int64), np.zeros(size, np.bool_), np.zeros(size + 1, np.int64))
    level = np.zeros(columns.n, np.int64)
    at = 0
    start.append(0)
    while at < len(words):
        end = at + words[at]
        rhs.append(words[at + 1])
        at += HEADER
        while at < end:
            operator, coefficient, a, b, at = read_term(words, at)
            if operator == DEGREES:
                _add_degrees(row, columns, coefficient, a, b)
            else:
                _add_sum(row, columns, operator, coefficient, a, b, level)
        for k in row.touched[: row.touched[-1]]:
            if row.total[k] != 0:
                column.append(k)
                value.append(row.total[k])
            row.total[k], row.listed[k] = 0, False
        row.touched[-1] = 0
        start.append(len(column))
    return packed(start), packed(column), packed(value), packed(rhs)


@hot
def _add(row: _Accumulator, column: int, amount: int) -> None:
    row.total[column] += amount
    if not row.listed[column]:
        row.listed[column], row.touched[row.touched[-1]] = True, column
        row.touched[-1] += 1


@hot
def _add_sum(
    row: _Accumulator, columns: Columns, operator: int, coefficient: int, a: Ints, b: Ints, level: Ints
) -> None:
    is_cut = operator == ACROSS or operator == NESTED
    kind = EDGE if is_cut else ARC if operator == AWAY else operator
    marked = a if is_cut else b
    for k in range(len(marked)):
        level[marked[k]] = b[k] if operator == NESTED else 1
    for site in a:
        line = first_row(kind, columns.m, columns.n) + site
        for entry in range(columns.start[line], columns.start[line + 1]):
            there = level[columns.other[entry]]
            amount = level[site] - there if is_cut else 1 - there if operator == AWAY else there
            if amount > 0:
                _add(row, columns.column[entry], coefficient * amount)
    for site in marked:
        level[site] = 0


@hot
def _add_degrees(row: _Accumulator, columns: Columns, coefficient: int, sites: Ints, weights: Ints) -> None:
    for k in range(len(sites)):
        site, amount = sites[k], coefficient * weights[k]
        for entry in range(columns.start[site], columns.start[site + 1]):
            _add(row, columns.column[entry], -amount)
        line = first_row(KINDS, columns.m, columns.n) + site
        for entry in range(columns.start[line], columns.start[line + 1]):
            column = columns.column[entry]
            _add(row, column, -2 * amount if columns.kind[column] == LONE else 2 * amount)


@kernel
def _sparsify(words: Ints, columns: Columns, is_split: bool) -> Ints:
    out = new_cuts(columns.m)
    level = np.zeros(columns.n, np.int64)
    at = 0
    while at < len(words):
        end, rhs = at + words[at], words[at + 1]
        at += HEADER
        while at < end:
            operator, coefficient, a, b, at = read_term(words, at)
            if operator == ARC and len(a) == 1 and len(b) > 1 and _mostly_into(a[0], b, level, columns):
                out.served_outside(-coefficient, a[0], b)
                rhs -= coefficient
                continue
            out.term(operator, coefficient, a, b)
            if operator == ACROSS or operator == NESTED:
                for k in range(len(a)):
                    level[a[k]] = b[k] if operator == NESTED else 1
                _add_best_degrees(out, coefficient, a, level, columns, is_split)
                level[:] = 0
        out.at_most(rhs)
    return out.written()


@subroutine
def _mostly_into(customer: int, sites: Ints, level: Ints, columns: Columns) -> bool:
    for site in sites:
        level[site] = 2
    lead = 0
    line = first_row(ARC, columns.m, columns.n) + customer
    for entry in range(columns.start[line], columns.start[line + 1]):
        lead += level[columns.other[entry]] - 1
    level[:] = 0
    return lead > 0


@subroutine
def _add_best_degrees(
    out: Cuts, coefficient: int, shore: Ints, level: Ints, columns: Columns, is_split: bool
) -> None:
    """Add the degree equations of the shore, of the rest, or none: whichever leaves the fewest edges."""
    n = columns.n
    leaving = uneven = ends = 0
    lowest = highest = level[shore[0]] if len(shore) else 0
    for site in shore:
        lowest, highest = min(lowest, level[site]), max(highest, level[site])
        ends += columns.start[site + 1] - columns.start[site]
        for entry in range(columns.start[site], columns.start[site + 1]):
            leaving += level[columns.other[entry]] == 0
            uneven += level[columns.other[entry]] < level[site]
    near = (ends - leaving) // 2 + len(shore)
    far = (
        (columns.start[n] - ends - leaving) // 2 + n - len(shore) if is_split and lowest == highest else near
    )
    if uneven <= min(near, far):
        return
    sites, weights = np.empty(n, np.int64), np.empty(n, np.int64)
    count = 0
    for site in range(n):
        sites[count], weights[count] = site, level[site] if near <= far else highest - level[site]
        count += weights[count] > 0
    out.degree_equations(coefficient, sites[:count], weights[:count])

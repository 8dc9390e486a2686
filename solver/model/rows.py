"""From inequalities over sets to sparse rows over an LP's columns."""

from typing import NamedTuple

import numpy as np

from solver.jit import Flags, Floats, Ints, hot, inlined, kernel
from solver.lists import members, new_words, packed
from solver.model.builder import Cuts, new_cuts
from solver.model.inequality import ACROSS, AWAY, DEGREES, FIRST_TERM, HEADER, RHS, Inequalities, read_term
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

    def scaled_to(self, most: float) -> "Rows":
        """Each row with a larger coefficient is divided by a power of two."""
        if not len(self.value) or np.abs(self.value).max() <= most:
            return self
        largest = np.ones(len(self.rhs))
        np.maximum.at(largest, row := self.row_of_entries(), np.abs(self.value) / most)
        scale = 2.0 ** -np.ceil(np.log2(largest))
        return self._replace(value=self.value * scale[row], rhs=self.rhs * scale)

    def violations(self, values: Floats) -> Floats:
        """By how much each row exceeds its right-hand side at a point."""
        return np.bincount(self.row_of_entries(), self.value * values[self.column], len(self.rhs)) - self.rhs


class _Accumulator(NamedTuple):
    """One row's coefficients, and the columns touched so far with their count in the last entry."""

    total: Ints
    listed: Flags
    touched: Ints


def expand(inequalities: Inequalities, columns: Columns) -> Rows:
    """The inequalities' coefficients on these columns."""
    start, column, value, rhs = _expand(inequalities.words, columns)
    return Rows(start, column, value.astype(float), rhs.astype(float))


def sparsify(inequalities: Inequalities, columns: Columns, is_split: bool) -> Inequalities:
    """Equivalent inequalities with fewer non-zeros on these columns.

    The degree equations (2) turn a cut's edges into those inside either shore, as (4) turns into (12), and
    the assignment equations (3) turn the arcs into a set into those that avoid it. Only split depot edges
    give a depot a degree equation, so only then may the shore hold depots.
    """
    return Inequalities(_sparsify(inequalities.words, columns, is_split))


@kernel
def _expand(words: Ints, columns: Columns) -> tuple[Ints, Ints, Ints, Ints]:
    start, column, value, rhs = new_words(), new_words(), new_words(), new_words()
    size = len(columns.ids)
    row = _Accumulator(np.zeros(size, np.int64), np.zeros(size, np.bool_), np.zeros(size + 1, np.int64))
    inside = np.zeros(columns.n, np.bool_)
    at = 0
    start.append(0)
    while at < len(words):
        end = at + words[at]
        rhs.append(words[at + RHS])
        at += words[at + FIRST_TERM]
        while at < end:
            operator, coefficient, a, b, at = read_term(words, at)
            if operator == DEGREES:
                _add_degrees(row, columns, coefficient, a)
            else:
                _add_sum(row, columns, operator, coefficient, a, b, inside)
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
    row: _Accumulator, columns: Columns, operator: int, coefficient: int, a: Ints, b: Ints, inside: Flags
) -> None:
    kind = EDGE if operator == ACROSS else ARC if operator == AWAY else operator
    marked, is_counted = a if operator == ACROSS else b, operator < ACROSS
    for site in marked:
        inside[site] = True
    for site in a:
        line = first_row(kind, columns.m, columns.n) + site
        for entry in range(columns.start[line], columns.start[line + 1]):
            if inside[columns.other[entry]] == is_counted:
                _add(row, columns.column[entry], coefficient)
    for site in marked:
        inside[site] = False


@hot
def _add_degrees(row: _Accumulator, columns: Columns, amount: int, sites: Ints) -> None:
    for site in sites:
        for entry in range(columns.start[site], columns.start[site + 1]):
            _add(row, columns.column[entry], -amount)
        line = first_row(KINDS, columns.m, columns.n) + site
        for entry in range(columns.start[line], columns.start[line + 1]):
            column = columns.column[entry]
            _add(row, column, -2 * amount if columns.kind[column] == LONE else 2 * amount)


@kernel
def _sparsify(words: Ints, columns: Columns, is_split: bool) -> Ints:
    out = new_cuts(columns.m)
    inside = np.zeros(columns.n, np.bool_)
    at = 0
    while at < len(words):
        end, rhs = at + words[at], words[at + RHS]
        for word in words[at + HEADER : at + words[at + FIRST_TERM]]:
            out.witness(word)
        at += words[at + FIRST_TERM]
        while at < end:
            operator, coefficient, a, b, at = read_term(words, at)
            if operator == ARC and len(a) == 1 and len(b) > 1 and _mostly_into(a[0], b, inside, columns):
                out.served_outside(-coefficient, a[0], b)
                rhs -= coefficient
                continue
            out.term(operator, coefficient, a, b)
            if operator == ACROSS:
                _add_best_degrees(out, coefficient, a, inside, columns, is_split)
        out.at_most(rhs)
    return out.written()


@inlined
def _mostly_into(customer: int, sites: Ints, inside: Flags, columns: Columns) -> bool:
    for site in sites:
        inside[site] = True
    lead = 0
    line = first_row(ARC, columns.m, columns.n) + customer
    for entry in range(columns.start[line], columns.start[line + 1]):
        lead += 1 if inside[columns.other[entry]] else -1
    inside[:] = False
    return lead > 0


@inlined
def _add_best_degrees(
    out: Cuts, coefficient: int, shore: Ints, inside: Flags, columns: Columns, is_split: bool
) -> None:
    """Add the degree equations of the shore, of the rest, or none: whichever leaves the fewest edges."""
    n = columns.n
    for site in shore:
        inside[site] = True
    leaving = ends = 0
    for site in shore:
        ends += columns.start[site + 1] - columns.start[site]
        for entry in range(columns.start[site], columns.start[site + 1]):
            leaving += not inside[columns.other[entry]]
    near = (ends - leaving) // 2 + len(shore)
    far = (columns.start[n] - ends - leaving) // 2 + n - len(shore) if is_split else near
    if min(near, far) < leaving:
        for site in range(n):
            inside[site] = inside[site] == (near <= far)
        out.degree_equations(coefficient, members(inside))
    inside[:] = False

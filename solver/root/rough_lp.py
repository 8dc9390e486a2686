"""The root's LP under the first-order method, over a changing set of columns and cuts."""

from copy import copy

import numpy as np

from solver.base_run import BaseRun
from solver.jit import Flags, Floats, Ints
from solver.model.formulation import Formulation
from solver.model.inequality import Inequalities
from solver.model.rows import Rows, expand
from solver.model.variables import index_columns
from solver.root.first_order import Entries, Program

_DRIFT = 0.6
"""How far the average follows each round's point. Cuts for it last longer than cuts for the point."""
_MIN_VIOLATION = 2e-2
_SHORT_ROW = 3
"""So short a row costs little, and stays while it is tight."""
_FIRST_WEIGHT, _WEIGHTS = 2.0, (0.5, 8.0)
"""The duals' steps against the primal ones, in mean costs of a site."""
_ADAPTATION = 0.3
"""How far, in its logarithm, the weight follows the side that moved further in the last round."""


class RoughLP:
    """`improve` moves `values` and `duals` towards an optimum, from where they were.

    It is plain data, and no method writes into an array, so a shallow copy is a separate LP.
    """

    def __init__(self, model: Formulation, ids: Ints, values: Floats) -> None:
        self.columns = index_columns(ids, model.m, model.n)
        self.values, self.average = values, values.copy()
        self.rows = Inequalities()
        """The formulation's rows, and then the cuts."""
        self.duals = np.empty(0)
        """Not negative for an inequality."""
        self._rhs, self._idle = np.empty(0), np.empty(0, np.int64)
        self._blocks: tuple[Entries, ...] = ()
        self._is_cut, self._weight = np.empty(0, np.bool_), _FIRST_WEIGHT
        self.add_rows(model.equations + model.inequalities)
        self._is_cut[:] = False

    @property
    def size(self) -> int:
        """The entries of its matrix."""
        return sum(len(block.row) for block in self._blocks)

    def requiring(self, inequalities: Inequalities) -> "RoughLP":
        """A copy that has these rows too, for good."""
        other = copy(self)
        other.add_rows(inequalities)
        other._is_cut[len(self.rows) :] = False
        return other

    def binding_cuts(self, dual: float) -> Inequalities:
        """The cuts with a dual value above this."""
        return self.rows.where(self._is_cut & (self.duals > dual))

    def objective(self, model: Formulation) -> float:
        """The cost of `values`, which need not quite meet the rows."""
        return float((model.costs[self.columns.ids] * self.values).sum())  # `@` would wake BLAS's threads

    def improve(self, run: BaseRun, model: Formulation, iterations: int) -> None:
        """Take so many steps."""
        entries = self._entries()
        weight = self._weight * max(run.objective, 1) / model.n
        program = Program(entries, self._rhs, len(model.equations), model.costs[self.columns.ids], weight)
        values, duals = self.values, self.duals
        self.values, self.duals, slack = program.improve(values, duals, iterations, run.halt)
        self._weight = float(
            np.clip(self._weight * program.imbalance(values, duals) ** _ADAPTATION, *_WEIGHTS)
        )
        self.average = self.average + _DRIFT * (self.values - self.average)
        is_short = np.bincount(entries.row, minlength=len(slack)) <= _SHORT_ROW
        self._idle = np.where((self.duals != 0) | is_short & (slack < _MIN_VIOLATION), 0, self._idle + 1)

    def add_rows(self, inequalities: Inequalities) -> None:
        """Add all of these."""
        self._append(inequalities, expand(inequalities, self.columns), np.ones(len(inequalities), np.bool_))

    def add_violated(self, cuts: Inequalities) -> Inequalities:
        """Add the cuts that `values` violates, and return them."""
        rows = expand(cuts, self.columns)
        violated = rows.violations(self.values) > _MIN_VIOLATION
        cuts = cuts.where(violated)
        self._append(cuts, rows, violated)
        return cuts

    def add_columns(self, ids: Ints, values: Floats) -> None:
        """Add these variables, at these values."""
        m, n = self.columns.m, self.columns.n
        rows = expand(self.rows, index_columns(ids, m, n))
        self._blocks += (Entries(rows.row_of_entries(), rows.column + len(self.values), rows.value),)
        self.columns = index_columns(np.concatenate([self.columns.ids, ids]), m, n)
        self.values, self.average = (np.concatenate([old, values]) for old in (self.values, self.average))

    def drop(self, columns: Flags, idle_rounds: int) -> None:
        """Remove the flagged columns, and the cuts that have had no dual value for so many rounds."""
        rows, columns = (self._idle < idle_rounds) | ~self._is_cut, ~columns
        self._is_cut = self._is_cut[rows]
        row, column, value = self._entries()
        kept = np.flatnonzero(rows[row] & columns[column])
        self._blocks = (
            Entries((rows.cumsum() - 1)[row[kept]], (columns.cumsum() - 1)[column[kept]], value[kept]),
        )
        self.rows = self.rows.where(rows)
        self.duals, self._rhs, self._idle = self.duals[rows], self._rhs[rows], self._idle[rows]
        self.columns = index_columns(self.columns.ids[columns], self.columns.m, self.columns.n)
        self.values, self.average = self.values[columns], self.average[columns]

    def _append(self, inequalities: Inequalities, rows: Rows, chosen: Flags) -> None:
        row, count = rows.row_of_entries(), int(chosen.sum())
        kept = chosen[row]
        number = len(self.rows) + chosen.cumsum() - 1
        self._blocks += (Entries(number[row[kept]], rows.column[kept], rows.value[kept]),)
        self.rows += inequalities
        self._rhs = np.concatenate([self._rhs, rows.rhs[chosen]])
        self.duals = np.concatenate([self.duals, np.zeros(count)])
        self._is_cut = np.concatenate([self._is_cut, np.ones(count, np.bool_)])
        self._idle = np.concatenate([self._idle, np.zeros(count, np.int64)])

    def _entries(self) -> Entries:
        if len(self._blocks) > 1:
            self._blocks = (Entries(*map(np.concatenate, zip(*self._blocks, strict=True))),)
        return self._blocks[0]

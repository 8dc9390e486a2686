"""The LP of the root, or of a node of our own tree, under HiGHS's simplex method."""

from dataclasses import dataclass

import highspy
import numpy as np

from solver.base_run import BaseRun
from solver.jit import Flags, Floats, Ints
from solver.model import depot_use
from solver.model.depot_use import Decisions
from solver.model.inequality import RHS, Inequalities
from solver.model.rows import expand, sparsify
from solver.model.variables import DOUBLED, index_columns, variable_ids
from solver.root.pricing import Prices
from solver.run import Run

_OPTIONS = {
    "output_flag": False,
    "parallel": "off",
    "presolve": "off",
    "simplex_scale_strategy": 0,  # the coefficients are small whole numbers already
    "simplex_dual_edge_weight_strategy": 2,  # steepest edge: these degenerate LPs need a third fewer pivots
}
_INTERIOR_FROM_ROWS = 800
"""For an LP without a basis. With so many rows, the interior-point method finds one sooner than pivots do."""
OVERSHOOT = 1 + 1e-4
"""Of the cutoff, at which pivots stop. HiGHS perturbs the costs, so its duals prove a little less."""
_WORK_PER_ENTRY = 1e-8
_POLL_FROM_SITES = 150
"""Smaller LPs end so soon that asking at each pivot whether to stop would only cost time."""


_BASIC, _AT_LOWER = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kLower
STATUSES = {int(status): status for status in highspy.HighsBasisStatus.__members__.values()}
_ARTIFICIAL_PRICE = 4
"""In costs of the incumbent. An LP's duals lose precision with more, and it breaks its branches with less."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """An LP's columns and cuts, with the statuses that its basis gives them and its other rows, if any."""

    ids: Ints
    cuts: tuple[bytes, ...]
    column_status: bytes = b""
    row_status: bytes = b""


class ExactLP:
    """After `solve`, `values` is the LP solution and the prices have every variable's reduced cost."""

    def __init__(self, run: Run, prices: Prices, ids: Ints, decisions: Decisions) -> None:
        """Breaking a decision is charged the incumbent's cost."""
        self._prices, self._model = prices, prices.model
        model = prices.model
        self._price, self._decided = run.objective, depot_use.rows(decisions, model)
        self._penalty = -self._price * sum(row[RHS] for row in self._decided)
        self._highs = new_highs(run)
        self.columns = index_columns(ids[:0], model.m, model.n)
        self.values = np.empty(0)
        self.objective = 0.0
        self.cuts = Inequalities()
        self._rows = Inequalities()
        """The formulation's rows and then the cuts, each in the form that the LP holds."""
        self._duals = np.empty(0)
        self._idle = np.empty(0, np.int64)
        """For each cut, the rounds since it last had a dual value."""
        self.add_columns(ids)
        self._add_rows(model.equations, equal=True)
        self._add_rows(model.inequalities)
        self._fixed_rows = len(self._rows)

    @staticmethod
    def resumed(
        run: Run, prices: Prices, start: Snapshot, decisions: Decisions, branches: Inequalities
    ) -> "ExactLP":
        """The LP of a snapshot, with the branches' rows that it had and any further ones."""
        artificial = variable_ids(DOUBLED, 0, 0, prices.model.m, prices.model.n)
        ids = start.ids if artificial in start.ids else np.append(start.ids, artificial)
        lp = ExactLP(run, prices, ids, decisions)
        lp._add_rows(branches)
        lp._fixed_rows, fixed = len(lp._rows), len(start.row_status) - len(start.cuts)
        lp.add_cuts(Inequalities.of(start.cuts))
        if not start.row_status:
            return lp
        basis, rows = highspy.HighsBasis(), [STATUSES[status] for status in start.row_status]
        basis.row_status = rows[:fixed] + [_BASIC] * (lp._fixed_rows - fixed) + rows[fixed:]
        basis.col_status = [STATUSES[s] for s in start.column_status] + [_AT_LOWER] * (
            len(ids) - len(start.ids)
        )
        basis.valid, basis.alien = True, False
        require(lp._highs.setBasis(basis))
        return lp

    def snapshot(self, wanted: Flags) -> Snapshot:
        """With the wanted columns, and those that the basis needs."""
        basis = self._highs.getBasis()
        columns, rows = (np.fromiter(map(int, s), np.uint8) for s in (basis.col_status, basis.row_status))
        kept = wanted | (columns != int(_AT_LOWER))
        return Snapshot(self.columns.ids[kept], self.cuts.as_bytes(), columns[kept].tobytes(), rows.tobytes())

    @property
    def pivot_work(self) -> float:
        """In roughly seconds, with a share for the separation between LPs."""
        return float(_WORK_PER_ENTRY * self._highs.getNumNz())

    def probe(self, rows: Inequalities, pivots: int) -> Floats:
        """The objective after so many pivots with each of these rows alone. This spoils the LP."""
        highs, first, objectives = self._highs, len(self._rows), []
        self._add_rows(rows)
        limits = [row[RHS] for row in rows]
        for k in range(len(rows)):
            highs.changeRowBounds(first + k, -np.inf, np.inf)
        basis = highs.getBasis()
        highs.setOptionValue("simplex_iteration_limit", pivots)
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        for k, limit in enumerate(limits):
            highs.setBasis(basis)
            highs.changeRowBounds(first + k, -np.inf, limit)
            highs.run()
            objectives.append(highs.getObjectiveValue() + self._penalty)
            highs.changeRowBounds(first + k, -np.inf, np.inf)
        return np.array(objectives)

    def solve(self, cutoff: float) -> float | None:
        """Re-optimise and price. Return the bound, or None if HiGHS fails.

        With a bound at the cutoff or above, it may have stopped early and left `values` as they were.
        """
        highs = self._highs
        if len(self._rows) >= _INTERIOR_FROM_ROWS and not highs.getBasis().valid:
            highs.setOptionValue("solver", "ipm")
            highs.run()
            highs.setOptionValue("solver", "simplex")
        highs.setOptionValue("objective_bound", cutoff * OVERSHOOT - self._penalty)
        highs.run()
        highs.setOptionValue("objective_bound", np.inf)
        if highs.getModelStatus() == highspy.HighsModelStatus.kObjectiveBound:
            self._duals = np.array(highs.getSolution().row_dual)
            if (bound := self._bound()) >= cutoff:
                return bound
            highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kUnknown:  # near ties trapped this basis
            highs.clearSolver()
            highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        self.values, self._duals = np.array(solution.col_value), np.array(solution.row_dual)
        self.objective = self._highs.getObjectiveValue() + self._penalty
        self._idle = np.where(self._duals[self._fixed_rows :] < 0, 0, self._idle + 1)
        return self._bound()

    def _bound(self) -> float:
        """Update the prices, and return the bound of these duals. It holds however inexact they are."""
        model = self._model
        duals = self._duals.copy()
        duals[len(model.equations) :] = np.minimum(duals[len(model.equations) :], 0)
        duals = np.concatenate([duals, np.full(len(self._decided), -self._price)])
        return self._prices.update(self._rows + self._decided, duals)

    def add_columns(self, ids: Ints) -> None:
        """Add these variables."""
        m, n = self._model.m, self._model.n
        new = index_columns(ids, m, n)
        rows = expand(self._rows, new)
        order = np.argsort(rows.column, kind="stable")
        start = np.searchsorted(rows.column[order], np.arange(len(ids)))
        bounds = np.zeros(len(ids)), np.ones(len(ids))
        entries = len(order), start, rows.row_of_entries()[order], rows.value[order]
        charged = expand(self._decided, new)
        costs = self._model.costs[ids] + self._price * np.bincount(charged.column, charged.value, len(ids))
        costs[new.kind == DOUBLED] = _ARTIFICIAL_PRICE * self._price
        require(self._highs.addCols(len(ids), costs, *bounds, *entries))
        self.columns = index_columns(np.concatenate([self.columns.ids, ids]), m, n)

    def add_cuts(self, cuts: Inequalities) -> None:
        """Add these cuts, each in its sparsest form."""
        self._add_rows(sparsify(cuts, self.columns, True))
        self.cuts += cuts
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), np.int64)])

    def drop_idle_cuts(self, rounds: int) -> None:
        """Remove the cuts whose slack is basic and that have had no dual value for so many rounds."""
        basic = self._highs.getBasicVariables()[1]
        dropped = np.zeros(len(self._rows), np.bool_)
        dropped[-1 - basic[basic < 0]] = True
        dropped[: self._fixed_rows] = False
        dropped[self._fixed_rows :] &= self._idle >= rounds
        if not dropped.any():
            return
        require(self._highs.deleteRows(int(dropped.sum()), np.flatnonzero(dropped)))
        self._rows = self._rows.where(~dropped)
        self._duals = self._duals[~dropped]
        dropped = dropped[self._fixed_rows :]
        self.cuts, self._idle = self.cuts.where(~dropped), self._idle[~dropped]

    def _add_rows(self, inequalities: Inequalities, equal: bool = False) -> None:
        rows = expand(inequalities, self.columns)
        lower: Floats = rows.rhs if equal else np.full(len(rows.rhs), -np.inf)
        entries = len(rows.value), rows.start[:-1], rows.column, rows.value
        require(self._highs.addRows(len(lower), lower, rows.rhs, *entries))
        self._rows += inequalities


def new_highs(run: BaseRun) -> highspy.Highs:
    """An empty LP, which ends early if the run stops."""
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.setOptionValue("random_seed", run.seed)
    if run.problem.n >= _POLL_FROM_SITES:
        end_with_run(highs, run)
    return highs


def end_with_run(highs: highspy.Highs, run: BaseRun) -> None:
    """Have an LP ask at each pivot whether the run has stopped, unless it does already."""
    if not highs.cbSimplexInterrupt.callbacks:
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(run.stopped))
        highs.cbIpmInterrupt.subscribe(lambda event: event.interrupt(run.stopped))


def require(status: object) -> None:
    """Of a change to an LP, that HiGHS made it."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to an LP")

"""The one LP that all nodes share. It holds some of the variables, and prices them all."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from instances.internal import CutWitness as Witness
from instances.internal import Row, cut_row
from solver.jit import Flags, Floats, Ints
from solver.protected.run import ProtectedRun
from solver.root.exact_lp import OVERSHOOT, end_with_run, new_highs, require

_FIRST_SERVERS, _NEW_COLUMNS = 8, 4
"""For each site: its first spokes in each slot, and on average those that one pricing adds."""
_TOLERANCE = 1e-7
WHOLE = 1e-6
"""A value this near to 0 or 1 counts as that."""
_WORK_PER_SOLVE, _WORK_PER_PIVOT = 3e-6, 6e-8
"""For each row, in roughly seconds."""
_DEVEX, _STEEPEST_EDGE = 1, 2
_STATUS = highspy.HighsModelStatus


@dataclass(frozen=True, eq=False)
class Duals:
    """Weights of rows, and what they prove. A fixed row goes by its number, and a cut by its witness."""

    rows: list[int | Witness]
    weights: Floats
    bound: float


class ProtectedLP:
    """After `solve`, `point` is its solution and `reduced` has a lower bound on each reduced cost."""

    def __init__(self, run: ProtectedRun) -> None:
        self._run, model = run, run.model
        self._highs, count = new_highs(run), len(model.costs)
        end_with_run(self._highs, run)
        self.lower, self.upper = np.zeros(count), np.ones(count)
        self.is_left = np.ones(count, np.bool_)
        """Whether a better solution could use the variable."""
        self.point, self.reduced, self.objective = np.zeros(count + 1), np.zeros(count), 0.0
        self.keys: list[int | Witness] = []
        self._rows: list[Row] = []
        self._idle, self._columns = np.empty(0, np.int64), np.empty(0, np.int64)
        self._place = np.full(count, -1)
        self._add_columns(_first_columns(run))
        self._add_rows(range(len(model.rows)), model.rows)

    @property
    def is_whole(self) -> bool:
        """Whether its point is."""
        return bool(np.abs(self.point - np.rint(self.point)).max() < WHOLE)

    def add_cuts(self, witnesses: Iterable[Witness]) -> int:
        """Return how many are new."""
        present = set(self.keys)
        new = [witness for witness in dict.fromkeys(witnesses) if witness not in present]
        self._add_rows(new, [cut_row(self._run.model, witness) for witness in new])
        self._run.cuts.update(witness[0] for witness in new)
        return len(new)

    def fix(self, fixings: Iterable[tuple[int, int]]) -> None:
        """Give these variables these values, and free all others."""
        before = self.lower, self.upper
        self.lower, self.upper = np.zeros(len(self.is_left)), self.is_left.astype(np.float64)
        for variable, value in fixings:
            self.lower[variable], self.upper[variable] = value, value
        self._add_columns(np.flatnonzero((self.lower > 0) & (self._place < 0)))
        changed = np.flatnonzero(((before[0] != self.lower) | (before[1] != self.upper)) & (self._place >= 0))
        self._highs.changeColsBounds(
            len(changed), self._place[changed], self.lower[changed], self.upper[changed]
        )

    def solve(self) -> Duals | None:
        """Re-optimise and price. `point` holds only if the bound is below the cutoff. None if HiGHS stops."""
        run, limit = self._run, self._run.cutoff * OVERSHOOT
        while (status := self._optimise(limit)) in (
            _STATUS.kOptimal,
            _STATUS.kObjectiveBound,
            _STATUS.kInfeasible,
        ):
            solution = self._highs.getSolution()
            duals = self._priced(
                self._ray() if status == _STATUS.kInfeasible else np.array(solution.row_dual)
            )
            if duals.bound >= run.cutoff:
                return duals
            missing = np.flatnonzero((self.reduced < -_TOLERANCE) & (self._place < 0) & (self.upper > 0))
            if len(missing):
                self._add_columns(missing[np.argsort(self.reduced[missing])[: _NEW_COLUMNS * run.model.n]])
            elif status == _STATUS.kOptimal:
                self.point[:], self.objective = 0, self._highs.getObjectiveValue()
                self.point[self._columns] = solution.col_value
                self._idle = np.where(np.array(solution.row_dual) == 0, self._idle + 1, 0)
                return duals
            elif limit == math.inf:
                return None
            else:
                limit = math.inf
        return None

    def fixed_cost(self) -> Duals:
        """The bound of no duals at all: what the variables that are fixed at 1 cost."""
        return self._priced(np.zeros(len(self._rows)))

    def probe(self, variables: Sequence[int], pivots: int) -> Floats:
        """The objective after so many pivots with each variable at 0, and at 1. It proves nothing."""
        highs, basis, cutoff = self._highs, self._highs.getBasis(), self._run.cutoff
        objectives = np.zeros((len(variables), 2))
        self._steer(pivots, _DEVEX)  # each change of basis would compute steepest edges afresh
        for k, column in enumerate(self._place[list(variables)].tolist()):
            for value in () if self._run.stopped else (0, 1):
                highs.changeColBounds(column, value, value)
                is_infeasible = self._run_highs(cutoff) == _STATUS.kInfeasible
                objectives[k, value] = cutoff if is_infeasible else min(cutoff, highs.getObjectiveValue())
                highs.setBasis(basis)
            highs.changeColBounds(column, 0, 1)
        self._steer(2**31 - 1, _STEEPEST_EDGE)
        return objectives

    def _steer(self, pivots: int, pricing: int) -> None:
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", pricing)

    def drop_idle_cuts(self, rounds: int) -> None:
        """Those that are slack, and have had no dual value in so many solves."""
        dropped = self._basic()[0] & (self._idle >= rounds)
        dropped[: len(self._run.model.rows)] = False
        if dropped.any():
            require(self._highs.deleteRows(int(dropped.sum()), np.flatnonzero(dropped)))
            kept = np.flatnonzero(~dropped).tolist()
            self._rows, self.keys = [self._rows[k] for k in kept], [self.keys[k] for k in kept]
            self._idle = self._idle[kept]

    def eliminate(self, unwanted: Flags) -> None:
        """For good. It holds from the next `fix` on."""
        self.is_left &= ~unwanted
        dropped = ~self.is_left[self._columns] & ~self._basic()[1] & (self.point[self._columns] == 0)
        if dropped.any():
            require(self._highs.deleteCols(int(dropped.sum()), np.flatnonzero(dropped)))
            self._place[self._columns], self._columns = -1, self._columns[~dropped]
            self._place[self._columns] = np.arange(len(self._columns))

    def _basic(self) -> tuple[Flags, Flags]:
        """For each row, and each column. Without a basis, none is."""
        rows, columns = np.zeros(len(self._rows), np.bool_), np.zeros(len(self._columns), np.bool_)
        if self._highs.getModelStatus() == _STATUS.kOptimal and self._highs.getNumNz():
            basic = self._highs.getBasicVariables()[1]
            rows[-1 - basic[basic < 0]], columns[basic[basic >= 0]] = True, True
        return rows, columns

    def _optimise(self, limit: float) -> highspy.HighsModelStatus:
        status = self._run_highs(limit)
        if status in (_STATUS.kUnknown, _STATUS.kNotset, _STATUS.kSolveError) and not self._run.stopped:
            self._highs.clearSolver()
            status = self._run_highs(limit)
        return status

    def _run_highs(self, limit: float) -> highspy.HighsModelStatus:
        self._highs.setOptionValue("objective_bound", limit)
        self._highs.run()
        pivots = max(0, self._highs.getInfo().simplex_iteration_count)
        self._run.work += len(self._rows) * (_WORK_PER_SOLVE + pivots * _WORK_PER_PIVOT)
        return self._highs.getModelStatus()

    def _ray(self) -> Floats:
        """Duals that prove more than the cutoff, unless a missing variable would make the LP feasible."""
        _, has_ray, ray = self._highs.getDualRay()
        upper, nothing = np.where(self._place >= 0, self.upper, 0), np.zeros(len(self.upper))
        for weights in (ray, -ray) if has_ray else ():
            if (gain := self._lagrangian(self._signed(weights), nothing, upper)) > 0:
                return np.asarray(weights * (4 * self._run.objective / gain))
        return np.zeros(len(self._rows))

    def _signed(self, duals: Floats) -> Floats:
        return np.where([row.is_equation for row in self._rows], duals, np.minimum(duals, 0))

    def _priced(self, duals: Floats) -> Duals:
        duals = self._signed(np.nan_to_num(duals))
        bound, used = self._lagrangian(duals, self._run.costs, self.upper), np.flatnonzero(duals)
        return Duals([self.keys[k] for k in used.tolist()], -duals[used], bound)

    def _lagrangian(self, duals: Floats, costs: Floats, upper: Floats) -> float:
        """The least of costs less weighted rows, within the bounds. It allows for its own rounding."""
        used = np.flatnonzero(duals)
        rows = [self._rows[k] for k in used.tolist()]
        row, variable, value = _entries(rows)
        paid, count = value * duals[used][row], len(costs)
        size, terms = (
            costs + np.bincount(variable, np.abs(paid), count),
            np.bincount(variable, minlength=count),
        )
        self.reduced = costs - np.bincount(variable, paid, count) - (terms + 8) * 2.0**-52 * size
        least = self.reduced * np.where(self.reduced < 0, upper, self.lower)
        parts = np.concatenate([least[least != 0], duals[used] * [own.rhs for own in rows]])
        return math.fsum(parts.tolist()) - 2.0**-51 * float(np.abs(parts).sum())

    def _add_rows(self, keys: Iterable[int | Witness], rows: Sequence[Row]) -> None:
        row, variable, value = _entries(rows)
        has = self._place[variable] >= 0
        upper = np.array([own.rhs for own in rows])
        lower = np.where([own.is_equation for own in rows], upper, -np.inf)
        start = np.searchsorted(row[has], np.arange(len(rows)))
        require(
            self._highs.addRows(
                len(rows), lower, upper, has.sum(), start, self._place[variable[has]], value[has]
            )
        )
        self._rows += rows
        self.keys += keys
        self._idle = np.concatenate([self._idle, np.zeros(len(rows), np.int64)])

    def _add_columns(self, new: Ints) -> None:
        if not len(new):
            return
        first = len(self._columns)
        self._place[new], self._columns = first + np.arange(len(new)), np.concatenate([self._columns, new])
        row, variable, value = _entries(self._rows)
        own = np.flatnonzero(self._place[variable] >= first)
        own = own[np.argsort(self._place[variable[own]], kind="stable")]
        start = np.searchsorted(self._place[variable[own]], self._place[new])
        bounds = self._run.costs[new], self.lower[new], self.upper[new]
        require(self._highs.addCols(len(new), *bounds, len(own), start, row[own], value[own]))


def _entries(rows: Sequence[Row]) -> tuple[Ints, Ints, Floats]:
    """The row, the variable and the coefficient of each."""
    variables = np.concatenate([np.empty(0, np.int64), *(row.variables for row in rows)])
    values = np.concatenate([np.empty(0), *(row.coefficients for row in rows)])
    return np.repeat(np.arange(len(rows)), [len(row.variables) for row in rows]), variables, values


def _first_columns(run: ProtectedRun) -> Ints:
    """All but the spokes to sites that are not among a customer's nearest."""
    model, sites = run.model, np.arange(run.model.n)[:, None]
    nearest = model.may_visit[np.argsort(model.spoke_costs[:, model.may_visit], axis=1)[:, :_FIRST_SERVERS]]
    parts = [model.to_depots]
    for slot in model.slots:
        parts += [slot.edges, slot.passes, slot.visits, slot.serves[sites, nearest]]
    chosen = np.unique(np.concatenate([part.ravel() for part in parts])).astype(np.int64)
    return chosen[chosen >= 0]

"""The proof so far: a tree of cases, each with the duals that narrow it and those that bound it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from solver.base_run import BaseRun
from solver.jit import Floats
from solver.model.inequality import NONE, Inequalities, RowPool
from solver.model.tolerances import SUMMATION
from solver.model.witness import Witness

LARGEST_PROOF = 1 << 30
"""In bytes of memory. A larger tree would risk the solve for a certificate that few could verify."""


@dataclass(frozen=True, eq=False)
class Step:
    """Duals, in working units and with an LP's signs, and the bound that they give."""

    bound: float
    degrees: Floats
    """Of each site's degree equation."""
    rows: Inequalities | tuple[bytes, ...] = NONE
    duals: Floats = field(default_factory=lambda: np.empty(0))

    def weighted(self) -> Iterator[tuple[bytes, float]]:
        """The words of each row that has a dual value, and that value."""
        used = self.duals != 0
        rows = self.rows if isinstance(self.rows, tuple) else self.rows.where(used).as_bytes()
        return zip(rows, self.duals[used].tolist(), strict=True)


@dataclass(eq=False)
class Case:
    """The solutions that meet the rows of the branches that lead here."""

    rows: tuple[bytes, ...]
    best: Step
    """Its parent's, until it has a better one."""
    eliminations: tuple[Step, ...] = ()
    branch: "tuple[Witness, tuple[Case, ...]] | None" = None


class Proof:
    """It is whole after each assignment, so it can be written out wherever the search was stopped."""

    def __init__(self, run: BaseRun, root: Case | None = None) -> None:
        cheapest = run.problem.least_payments()
        self.root = root or Case((), Step(float(cheapest.sum()), cheapest / 2))
        self.exponent, self.reductions = run.units.exponent, run.units.reductions
        self._step, self._is_exact = run.step, run.is_exact
        self.cutoff = math.inf
        """Eliminations hold only for the solutions that cost at most this."""
        self._highest = 2 * run.objective
        """A case without any solution has an infinite bound, which no claim needs."""
        self.pool = RowPool()
        self.starts = {tuple[int, ...](): self.root}
        """By their paths, the cases that all open nodes lie below. A helper has only those of its task."""

    def case_at(self, path: tuple[int, ...]) -> Case:
        """That of an open node. It loses any children from a try that was cut short."""
        start = next(start for start in self.starts if path[: len(start)] == start)
        case = self.starts[start]
        for side in path[len(start) :]:
            assert case.branch is not None
            case = case.branch[1][side]
        case.branch = None
        return case

    def graft(self, path: tuple[int, ...], grown: Case) -> None:
        """Put in an open node's case what another process has made of it."""
        case = self.case_at(path)
        case.best, case.eliminations, case.branch = grown.best, grown.eliminations, grown.branch

    def split(self, case: Case, witness: Witness, rows: Iterable[bytes]) -> tuple[Case, ...]:
        """Give a case a child for each of these rows."""
        children = tuple(Case((*case.rows, row), case.best) for row in rows)
        case.branch = witness, children
        return children

    def packed(self, step: Step) -> Step:
        """The same step for keeping. It shares each row with the others that use it."""
        if isinstance(step.rows, tuple):
            return step
        self.pool.size += 8 * (len(step.degrees) + int(np.count_nonzero(step.duals)))
        rows = self.pool.shared(row for row, _ in step.weighted())
        return replace(step, rows=rows, duals=step.duals[step.duals != 0])

    def bound(self) -> float:
        """What it proves, in working units."""
        lowest, cases = math.inf, [self.root]
        while cases:
            case = cases.pop()
            if case.branch:
                cases += case.branch[1]
            else:
                lowest = min(lowest, case.best.bound)
        return min(lowest, self.cutoff, self._highest)

    def claim(self, bound: float) -> float:
        """What a verifier accepts in real costs. If the rules were not folded in exactly, it has a margin."""
        cost, step = Fraction(bound * (1 - SUMMATION)), Fraction(self._step)
        if step:
            cost = math.ceil(cost / step) * step
        cost /= Fraction(2) ** self.exponent
        for reduction in reversed(self.reductions):
            cost = reduction.undo(cost)
        if not self._is_exact:
            cost *= Fraction(1 - SUMMATION)
        return max(0.0, float(cost) if float(cost) <= cost else math.nextafter(float(cost), 0))

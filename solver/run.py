"""The state of one solve that every stage shares: the clock, the incumbent, the bound and the counts."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from solver.jit import Ints
from solver.model.problem import Problem
from solver.result import Progress, Status, relative_gap

OPTIMALITY_TOLERANCE = 1e-10
"""A gap below this share of the objective is closed: LPs in double precision cannot see much further."""
_MAX_TRACE = 200


class Run:
    """One thread solves and writes here. Another may read `progress` and `incumbent`, and call `stop`."""

    def __init__(self, problem: Problem, started: float, time_limit: float, gap: float) -> None:
        self.problem = problem
        self._started, self._time_limit, self._gap = started, time_limit, gap
        self.incumbent = problem.without_rings()
        self.objective = problem.cost(self.incumbent)
        self.bound = 0.0
        self.root_bound: float | None = None
        """The bound when branching began."""
        self.nodes = 1
        self.status: Status | None = None
        self.halt = np.zeros(1, np.bool_)
        """Set with the status. Kernels read it."""
        self.on_stop: Callable[[], None] = lambda: None
        self.cuts: Counter[str] = Counter()
        self.cut_seconds: defaultdict[str, float] = defaultdict(float)
        self.stage_seconds: defaultdict[str, float] = defaultdict(float)
        self.trace: list[Progress] = []
        self._stages: list[str] = []
        self._changed()

    @property
    def seconds(self) -> float:
        """Wall time so far."""
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        """Wall time until the limit."""
        return max(0.0, self._time_limit - self.seconds)

    @property
    def stopped(self) -> bool:
        """Whether the solve is over, for any reason."""
        return self.status is not None

    @property
    def cutoff(self) -> float:
        """No solution that costs more than this improves on the incumbent."""
        tolerance = OPTIMALITY_TOLERANCE * self.objective
        return self.objective - max(tolerance, 0.999 * self.problem.step - 10 * tolerance)

    @property
    def progress(self) -> Progress:
        """The incumbent's cost and the bound, now."""
        bound, objective = self.bound, self.objective
        return Progress(self.seconds, objective, min(bound, objective))

    def stop(self, status: Status) -> None:
        """End the solve. The first reason stands."""
        if self.status is None:
            self.status = status
        self.halt[0] = True
        self.on_stop()

    def offer(self, succ: Ints) -> bool:
        """Take a solution as the incumbent if it is cheaper."""
        cost = self.problem.cost(succ)
        if cost >= self.objective:
            return False
        self.incumbent, self.objective = succ, cost
        self._changed()
        return True

    def prove(self, bound: float) -> None:
        """Record that no solution within the cutoff costs less than `bound`."""
        if bound > self.bound:
            self.bound = min(bound, self.objective)
            self._changed()

    def end_root(self) -> None:
        """Record the root bound, the first time that this is called."""
        if self.root_bound is None:
            self.root_bound = self.bound

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Charge the time inside to this stage, and not to one around it."""
        started = self.seconds
        self._stages.append(name)
        try:
            yield
        finally:
            spent = self.seconds - started
            self.stage_seconds[self._stages.pop()] += spent
            if self._stages:
                self.stage_seconds[self._stages[-1]] -= spent

    def _changed(self) -> None:
        if self.bound >= self.cutoff:
            self.bound, self.status = self.objective, "optimal"
            self.stop("optimal")
        elif relative_gap(self.objective, self.bound) <= self._gap:
            self.stop("gap_limit")
        if len(self.trace) >= _MAX_TRACE:
            self.trace = _thinned(self.trace)
        self.trace.append(self.progress)


def _thinned(trace: list[Progress]) -> list[Progress]:
    """The half of the points that come longest after the one before, and the first."""
    pauses = np.diff([point.seconds for point in trace], prepend=-np.inf)
    return [trace[k] for k in np.sort(np.argsort(-pauses)[: len(trace) // 2])]

"""The state of one solve that every stage shares: the clock, the two bounds and the counts."""

import math
import time
from abc import ABC, abstractmethod
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from solver.hosting.host import Host
from solver.hosting.root_log import RootLog
from solver.jit import Floats
from solver.model import tolerances
from solver.model.inequality import Inequalities
from solver.model.point import bare_support
from solver.model.problem import Problem
from solver.model.required import Edges, has_edges
from solver.model.units import Units
from solver.model.variables import Columns
from solver.result import Progress, Status

_MAX_TRACE = 200


class BaseRun(ABC):
    """One thread solves and writes here. Another may read `progress` and the incumbent, and call `stop`.

    The stages see `problem`, `objective`, `bound` and `cutoff`, which are in working units. `progress`,
    `trace` and `root_bound` are in real costs. A subclass holds the incumbent.
    """

    incumbent: Any
    plugins: Host | None = None
    root_log: RootLog | None = None
    required: Edges = ()
    """The edges that a solution must have, and that its costs do not enforce."""
    seed = 0
    """For HiGHS. This and the three above are set before the first stage."""

    def __init__(
        self,
        real: Problem,
        started: float,
        time_limit: float,
        gap: float,
        ceiling: float = math.inf,
        lone_rings: bool = True,
        certifying: bool = False,
        exact_below: float = math.inf,
    ) -> None:
        self.real, self.ceiling = real, ceiling
        """An incumbent that costs more than the ceiling uses a forbidden link, and is no solution."""
        self.lone_rings = lone_rings
        """Whether they are allowed."""
        self.certifying = certifying
        """Whether a proof is being kept."""
        self._exact_below = exact_below
        self._started, self._time_limit, self._gap = started, time_limit, gap
        self.incumbent = self._first_incumbent()
        self._real_objective, self._real_bound = self._real_cost(), 0.0
        self.root_bound: float | None = None
        """The bound when branching began."""
        self.nodes = 1
        self.work = 0.0
        """Counted from pivots and labels, in roughly seconds. Choices that go by it are repeatable."""
        self.is_helper = False
        """Whether it sees only some of the open nodes, and so proves no bound."""
        self.heard: deque[Any] = deque(maxlen=1)
        """Another thread may put a solution here. It is offered with the next bound."""
        self.workers, self.seconds_elsewhere = 1, 0.0
        """The most processes that solved nodes at once, and their processor time beyond the wall time."""
        self.status: Status | None = None
        self.halt = np.zeros(1, np.bool_)
        """Set with the status. Kernels read it."""
        self.on_stop: Callable[[], None] = lambda: None
        self.cuts: Counter[str] = Counter()
        self.cut_seconds: defaultdict[str, float] = defaultdict(float)
        self.stage_seconds: defaultdict[str, float] = defaultdict(float)
        self.trace: list[Progress] = []
        self._stages: list[str] = []
        self.refit()

    @abstractmethod
    def offer(self, solution: Any) -> bool:
        """Take a solution as the incumbent if it is cheaper, and return whether it is."""

    @abstractmethod
    def offer_links(self, rings: Sequence[Sequence[int]], spokes: Mapping[int, int]) -> bool:
        """The same for the solution with these rings, and each other customer's server."""

    @abstractmethod
    def _first_incumbent(self) -> Any:
        """One that needs no search, if there is any."""

    @abstractmethod
    def _real_cost(self) -> float:
        """That of the incumbent."""

    @abstractmethod
    def _fit(self, error: float) -> tuple[Units, float]:
        """Units for the incumbent, which hold for costs that are off by `error`, and its cost in them."""

    def _needs_finer_units(self) -> bool:
        """Whether a gap that has closed must be closed again in other units."""
        return False

    def refit(self) -> None:
        """Fit the working units to the incumbent. No proof in the old units carries over."""
        self.fitted_to = self.incumbent
        self.is_exact = self._real_objective < self._exact_below * (1 - tolerances.SUMMATION)
        """Whether a verifier finds just these costs for all that a better solution could pay."""
        is_rounded = self.certifying and not self.is_exact
        self.units, self.objective = self._fit(2 * math.ulp(self._real_objective) * is_rounded)
        self.problem, self.bound = self.units.problem, 0.0
        self.step = 0.0 if is_rounded else self.problem.step
        """It divides every solution's cost, or is 0. Rounded costs can have one that exact ones lack."""
        self.outgrown = False
        """Whether the units are too coarse for the incumbent. The stages then return, to start again."""
        self._changed()

    def refit_to(self, fitted_to: Any, incumbent: Any) -> None:
        """Take the units of another run, and its incumbent or this one's, whichever is cheaper."""
        own, self.incumbent = self.incumbent, fitted_to
        self._real_objective = self._real_cost()
        self.refit()
        for solution in (incumbent, own):
            if solution is not None:
                self.offer(solution)
        self.trace = [self.progress]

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
    def searching(self) -> bool:
        """Whether work in these units is still of use."""
        return self.status is None and not self.outgrown

    @property
    def is_constrained(self) -> bool:
        """Whether a user's constraints apply, so that no solution can be said to replace another."""
        return bool(self.plugins and self.plugins.constraints)

    @property
    def cutoff(self) -> float:
        """No solution that costs more than this improves on the incumbent."""
        return tolerances.cutoff(self.objective, self.step, self.problem.n)

    @property
    def allowed(self) -> Problem:
        """The problem in working units, with an infinite cost for each forbidden link."""
        if self.ceiling == math.inf:
            return self.problem
        real, problem = self.real, self.problem
        routing = np.where(real.routing > self.ceiling, np.inf, problem.routing)
        return Problem(
            problem.m, routing, np.where(real.assignment > self.ceiling, np.inf, problem.assignment)
        )

    @property
    def progress(self) -> Progress:
        """The incumbent's cost and the bound, now."""
        bound, objective = self._real_bound, self._real_objective
        return Progress(
            self.seconds, objective if objective <= self.ceiling else math.inf, min(bound, objective)
        )

    def admits(self, rings: Sequence[Sequence[int]], spokes: Mapping[int, int]) -> bool:
        """Whether a solution has the required edges, and keeps the user's constraints."""
        return has_edges(rings, self.required) and (not self.plugins or self.plugins.admits(rings, spokes))

    def stop(self, status: Status) -> None:
        """End the solve. The first reason stands."""
        if self.status is None:
            self.status = status
        self.halt[0] = True
        self.on_stop()

    def stop_certifying(self) -> None:
        """Keep the proof as it stands, and have the search start again without one."""
        self.certifying, self.outgrown = False, True

    def _improve(self, cost: float, real_cost: float) -> None:
        """Record what a new incumbent costs."""
        self.objective, self._real_objective = cost, real_cost
        self.outgrown |= cost < tolerances.SMALLEST_OBJECTIVE
        self._changed()

    def prove(self, bound: float) -> None:
        """Record that no solution within the cutoff costs less than `bound`, which includes its margin."""
        if self.heard:
            self.offer(self.heard.pop())
        bound = min(bound * (1 - tolerances.SUMMATION), self.objective)
        if bound > self.bound and not (self.outgrown or self.is_helper):
            self.bound = bound
            sure = min(bound, self.cutoff - tolerances.tree_margin(self.problem.n))
            self._real_bound = max(self._real_bound, self.units.real_bound(sure))
            self._changed()

    def count_cuts(self, family: str, cuts: Inequalities) -> None:
        """Those that go to an LP."""
        self.cuts[family] += len(cuts)
        if self.root_log and self.root_bound is None and cuts:
            self.root_log.cuts.append((family, cuts))

    def show_point(self, columns: Columns, values: Floats, is_rough: bool = False) -> None:
        """To the root's log and the user's heuristics, after a round at the root or before a branching."""
        if self.root_log and self.root_bound is None:
            self.root_log.last = columns, values, is_rough
        if plugins := self.plugins:
            for plugin in plugins.heuristics:
                started = self.seconds
                with self.stage("heuristic"):
                    for rings, spokes in plugins.proposals(plugin, bare_support(columns, values)):
                        self.offer_links(rings, spokes)
                self.cut_seconds[plugin.name] += self.seconds - started

    def end_root(self) -> None:
        """Record the root bound, the first time that this is called."""
        if self.root_bound is None:
            self.root_bound = self._real_bound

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
        if self._real_bound > self.ceiling:
            self.stop("infeasible")
        if self.bound >= self.cutoff and not self.outgrown:
            self._close()
        if self._gap > 0 and self.progress.gap <= self._gap:
            self.stop("gap_limit")
        if len(self.trace) >= _MAX_TRACE:
            self.trace = _thinned(self.trace)
        self.trace.append(self.progress)

    def _close(self) -> None:
        if self._needs_finer_units():
            self.outgrown = True
        elif self._real_objective > self.ceiling:
            self.stop("infeasible")
        else:
            self._real_bound, self.status = self._real_objective, "optimal"
            self.stop("optimal")


def _thinned(trace: list[Progress]) -> list[Progress]:
    """The half of the points that come longest after the one before, and the first."""
    pauses = np.diff([point.seconds for point in trace], prepend=-np.inf)
    return [trace[k] for k in np.sort(np.argsort(-pauses)[: len(trace) // 2])]

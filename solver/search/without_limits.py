"""Try the plain solver first. Its bound holds under limits, so an optimum that keeps them is the answer."""

import time

import numpy as np

from solver.heuristics.primal import heuristic_for
from solver.jit import Ints
from solver.limited.model.plan import Plan
from solver.limited.model.run import LimitedRun
from solver.model.twins import merge_twins
from solver.profiles import Profile
from solver.run import Run
from solver.search.algorithm import run_stages
from solver.tree.best_first import Explorer

_TRIANGLE = 1 + 1e-14
_PLAUSIBLE = 2
"""The plain problem is tried only if the load needs at most so many rings for each depot."""


class _PlainRun(Run):
    """It hands on its incumbents and its bound. It stops once an incumbent breaks a limit."""

    def __init__(self, limited: LimitedRun, is_relaxation: bool) -> None:
        self._limited, self._is_relaxation = limited, is_relaxation
        self._offered: Ints | None = None
        self._merged = merge_twins(limited.real, limited.lone_rings)
        self.plan: Plan | None = None
        self.is_solving = False
        super().__init__(
            self._merged.problem, time.perf_counter(), np.inf, 0.0, limited.ceiling, limited.lone_rings
        )

    def _changed(self) -> None:
        super()._changed()
        limited = self._limited
        if self.incumbent is not self._offered:
            self._offered, self.plan = self.incumbent, self._plan(self._merged.lift(self.incumbent))
            limited.offer(self.plan)
        if self._is_relaxation and not limited.stopped:
            limited.prove_real(np.inf if self.status == "infeasible" else self._real_bound)
        if limited.stopped or (self.is_solving and not (self.plan and self.plan.keeps(limited.limits))):
            self.stop("interrupted")

    def _plan(self, succ: Ints) -> Plan:
        problem, limits = self._merged.original, self._limited.limits
        servers, rings = problem.servers(succ), problem.rings(succ)
        spokes = {i: int(servers[i]) for i in limits.customers.tolist() if succ[i] < 0}
        used = {*spokes.values(), *limits.customers.tolist()}
        return Plan.of(limits.n, [ring for ring in rings if used.intersection(ring[1:])], spokes)


def solve_without_limits(run: LimitedRun, profile: Profile) -> Plan | None:
    """Return the best plan without limits that was found, as a start for the local search."""
    limits = run.limits
    if limits.demand.sum() > _PLAUSIBLE * limits.ring_load.sum() or profile.heuristic == "none":
        return None
    plain = _PlainRun(
        run, is_relaxation := not (run.certifying or run.plugins or run.root_log) and _is_relaxation(run)
    )
    plain.cuts, plain.cut_seconds = run.cuts, run.cut_seconds
    run.on_stop = lambda: plain.stop("interrupted")
    plain.prove(plain.problem.simple_bound())
    if plain.searching:
        with run.stage("heuristic"):
            heuristic_for(plain, profile).at_start()
    if is_relaxation and not run.stopped and plain.plan and plain.plan.keeps(limits):
        plain.is_solving = True
        with run.stage("root"):
            run_stages(plain, profile, [], Explorer())
        run.nodes = plain.nodes
    run.on_stop = lambda: None
    return plain.plan


def _is_relaxation(run: LimitedRun) -> bool:
    """Whether two rings of a depot can always become one, by a short cut past it that costs no more."""
    m, costs = run.limits.m, run.real.routing
    return all(
        (costs[m:, m:] <= (costs[depot, m:, None] + costs[depot, m:]) * _TRIANGLE).all()
        for depot in np.flatnonzero(run.limits.max_rings > 1)
    )

"""The cuts over single links: those of the plain problem that hold for several rings at a depot, and ours."""

import time
from collections.abc import Callable, Sized
from functools import partial
from typing import TypeVar

import numpy as np

from solver.cuts import FAMILIES
from solver.cuts.common import MIN_VIOLATION
from solver.cuts.separation import Separator, own_families
from solver.jit import Floats
from solver.limited.cuts.capacity import CapacityCuts
from solver.limited.cuts.no_good import no_goods, plan_at
from solver.limited.model.formulation import Model, add_ports_row
from solver.limited.model.run import LimitedRun
from solver.model.builder import new_cuts
from solver.model.inequality import NONE, Inequalities
from solver.model.point import Point, support
from solver.model.variables import Columns

_NEEDED = ("two_path", "pair", "sec", "return")
"""A whole point that violates none of these is a plan."""
_CHEAP, _ODD = ("lone_ring",), ("parity", "comb")
_FEW_CUTS = 10
_NEVER = np.zeros(1, np.bool_)
"""A halt flag that stays unset. An unfinished separation would pass for feasibility."""

_Cuts = TypeVar("_Cuts", bound=Sized)


class LinkCuts:
    """A profile's switches apply to the families that exactness does not need."""

    def __init__(self, run: LimitedRun, model: Model, switched_on: tuple[str, ...]) -> None:
        self._run, self._limits, self._capacity = run, model.limits, CapacityCuts(model)
        cheap, odd = ([name for name in names if name in switched_on] for names in (_CHEAP, _ODD))
        self._first = Separator(run, [*own_families(run), *(FAMILIES[name] for name in (*_NEEDED, *cheap))])
        self._odd = Separator(run, [FAMILIES[name] for name in odd])

    def separate(self, columns: Columns, values: Floats, with_odd: bool) -> Inequalities:
        """At any point. Parity and comb cuts join when the others find little."""
        point = support(columns, values, self._run.problem.near, self._run.halt)
        cuts = self._at(point)
        return cuts + self._odd.separate(point) if with_odd and len(cuts) < _FEW_CUTS else cuts

    def cut_off_or_accept(self, columns: Columns, whole: Floats) -> Inequalities:
        """The cuts that a whole point violates. If there are none, the run is offered it."""
        if cuts := self._at(support(columns, whole, self._run.problem.near, _NEVER)):
            return cuts
        plan = plan_at(columns, whole, self._limits)
        if not (cuts := self.counted("no_good", partial(no_goods, plan, self._limits))):
            self._run.offer(plan)
        return cuts

    def counted(self, name: str, separate: Callable[[], _Cuts]) -> _Cuts:
        """The cuts of one family, which the run counts and times."""
        started, cuts = time.perf_counter(), separate()
        self._run.cut_seconds[name] += time.perf_counter() - started
        if isinstance(cuts, Inequalities):
            self._run.count_cuts(name, cuts)
        else:
            self._run.cuts[name] += len(cuts)
        return cuts

    def _at(self, point: Point) -> Inequalities:
        cuts = self._first.separate(point) + self._ports(point)
        return cuts + self.counted("capacity", partial(self._capacity.separate, point))

    def _ports(self, p: Point) -> Inequalities:
        limits, arcs = self._limits, slice(p.arc_start[p.m], p.arc_start[p.n])
        spokes = np.bincount(p.arc_head[arcs], p.arc_value[arcs], p.n) - p.loop
        hubs = p.m + np.flatnonzero((spokes > limits.ports * p.loop + MIN_VIOLATION)[p.m :])
        if not len(hubs := hubs[limits.ports[hubs] < len(limits.customers)]):
            return NONE
        cuts = new_cuts(p.m)
        for hub in hubs.tolist():
            add_ports_row(cuts, limits, hub)
        return Inequalities(cuts.written())

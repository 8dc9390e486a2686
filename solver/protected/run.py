"""The state of a solve with protected rings."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from instances.internal import ProtectedModel
from solver.base_run import BaseRun
from solver.jit import Floats, Ints
from solver.model.problem import Problem
from solver.model.units import Units, scaled_units


class Layout(NamedTuple):
    """A solution by numbers."""

    rings: list[list[int]]
    routes: list[list[int]]
    """For each ring, the vertices of the streets."""
    spokes: list[tuple[int, int]]
    cost: float
    """The real one."""
    chosen: Ints
    """Its variables, as far as the model has them."""


class ProtectedRun(BaseRun):
    """Until it has a layout, its objective is twice the ceiling. `problem` serves only for its size."""

    incumbent: Layout | None

    def __init__(self, model: ProtectedModel, started: float, time_limit: float, gap: float) -> None:
        self.model = model
        self.costs: Floats
        """Of the model's variables, in working units."""
        blank = np.zeros((model.n, model.n))
        super().__init__(Problem(model.m, blank, blank), started, time_limit, gap, model.ceiling)

    def offer(self, layout: Layout) -> bool:
        if (cost := math.ldexp(layout.cost, self.units.exponent)) >= self.objective:
            return False
        self.incumbent = layout
        self._improve(cost, layout.cost)
        return True

    def offer_chosen(self, chosen: Ints) -> bool:
        """The plan of variables that meet the fixed rows and `sec`, if it keeps all rules and limits."""
        model, cycles = self.model, list(self.model.cycles(chosen))
        rings = [ring for ring in map(model.ring, cycles) if ring]
        chosen = without_idle_cycles(model, chosen)
        if len(rings) < len(cycles) or model.breaks_a_limit(chosen):
            return False
        routes = [model.graph.way_along(model.slots[cycle.slot].root, cycle.edges) for cycle in cycles]
        cost = math.fsum(model.costs[chosen].tolist())
        return self.offer(Layout(rings, routes, sorted(model.spokes(chosen).items()), cost, chosen))

    def offer_links(self, rings: Sequence[Sequence[int]], spokes: Mapping[int, int]) -> bool:
        """Without their routes, they are no solution."""
        return False

    def _first_incumbent(self) -> None:
        return None

    def _real_cost(self) -> float:
        return 2 * self.ceiling if self.incumbent is None else self.incumbent.cost

    def _fit(self, error: float) -> tuple[Units, float]:
        units = scaled_units(self.real, self._real_objective)
        self.costs = np.ldexp(np.minimum(self.model.costs, 2 * self._real_objective), units.exponent)
        return units, math.ldexp(self._real_objective, units.exponent)


def without_idle_cycles(model: ProtectedModel, chosen: Ints) -> Ints:
    """These variables, less the edges and junctions of the cycles that pass no root."""
    kept = model.flags(chosen)
    for slot in model.slots:
        kept[slot.edges] = kept[slot.passes] = False
    for cycle in model.cycles(chosen):
        slot = model.slots[cycle.slot]
        junctions = model.graph.junctions_along(slot.root, cycle.edges)
        kept[slot.edges[cycle.edges]] = kept[slot.passes[junctions]] = True
    return np.flatnonzero(kept)

"""The state of a solve without ring limits, whose incumbent is each site's successor."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.base_run import BaseRun
from solver.jit import Ints
from solver.model.units import Units, fit_units, is_reducible


class Run(BaseRun):
    """It starts with every customer assigned to a depot."""

    incumbent: Ints

    def offer(self, succ: Ints) -> bool:
        """Take a solution as the incumbent if it is cheaper, after dissolving any ring that is too short."""
        if not self.lone_rings and any(len(ring) == 2 for ring in self.problem.rings(succ)):
            return self.offer(self.problem.successors([r for r in self.problem.rings(succ) if len(r) > 2]))
        cost = self.problem.cost(succ)
        if cost >= self.objective:
            return False
        if not self.problem.is_solution(succ):
            raise RuntimeError(f"a stage offered successors that are no solution: {succ.tolist()}")
        real = self.real
        is_tested = (self.plugins or self.required) and real.cost(succ) <= self.ceiling
        if is_tested and not self.admits(real.rings(succ), real.spokes(succ)):
            return False
        self.incumbent = succ
        self._improve(cost, self.real.cost(succ))
        return True

    def offer_links(self, rings: Sequence[Sequence[int]], spokes: Mapping[int, int]) -> bool:
        succ, servers = self.real.successors(list(map(list, rings))), np.arange(self.real.n)
        servers[list(spokes)] = list(spokes.values())
        return self.offer(self.real.with_servers(succ, servers) if self.is_constrained else succ)

    def cost_of(self, succ: Ints) -> float:
        """The real cost of an incumbent."""
        return self.real.cost(succ)

    def _first_incumbent(self) -> Ints:
        return self.real.without_rings()

    def _real_cost(self) -> float:
        return self.cost_of(self.incumbent)

    def _fit(self, error: float) -> tuple[Units, float]:
        units = fit_units(self.real, self.incumbent, error)
        return units, units.problem.cost(self.incumbent)

    def _needs_finer_units(self) -> bool:
        return self.incumbent is not self.fitted_to and is_reducible(self.problem, self.incumbent)

"""The state of a solve under a user's constraints, which may rule out any solution."""

import math

import numpy as np

from solver.jit import Ints
from solver.model.problem import CHEAPEST
from solver.model.units import Units, scaled_units
from solver.run import Run


class ConstrainedRun(Run):
    """A solution names each server. The first incumbent names none, and costs twice the ceiling."""

    def offer(self, succ: Ints) -> bool:
        return super().offer(self.real.with_servers(succ, self.real.servers(succ)))

    def cost_of(self, succ: Ints) -> float:
        return 2 * self.ceiling if np.any(succ == CHEAPEST) else self.real.cost(succ)

    def _fit(self, error: float) -> tuple[Units, float]:
        """Discounts and tolls are fitted to a solution, and there may be none."""
        units = scaled_units(self.real, self._real_objective)
        return units, math.ldexp(self._real_objective, units.exponent)

    def _needs_finer_units(self) -> bool:
        return False

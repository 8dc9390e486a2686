"""The state of a solve without ring limits, whose incumbent is each site's successor."""

from solver.base_run import BaseRun
from solver.jit import Ints
from solver.model.units import Units, fit_units, is_reducible


class Run(BaseRun):
    """It starts with every customer assigned to a depot."""

    incumbent: Ints

    def offer(self, succ: Ints) -> bool:
        """Take a solution as the incumbent if it is cheaper, after dissolving any ring that is too short."""
        if not self.lone_rings:
            succ = self.problem.successors([ring for ring in self.problem.rings(succ) if len(ring) > 2])
        cost = self.problem.cost(succ)
        if cost >= self.objective:
            return False
        if not self.problem.is_solution(succ):
            raise RuntimeError(f"a stage offered successors that are no solution: {succ.tolist()}")
        self.incumbent = succ
        self._improve(cost, self.real.cost(succ))
        return True

    def _first_incumbent(self) -> Ints:
        return self.real.without_rings()

    def _real_cost(self) -> float:
        return self.real.cost(self.incumbent)

    def _fit(self, error: float) -> tuple[Units, float]:
        units = fit_units(self.real, self.incumbent, error)
        return units, units.problem.cost(self.incumbent)

    def _needs_finer_units(self) -> bool:
        return self.incumbent is not self.fitted_to and is_reducible(self.problem, self.incumbent)

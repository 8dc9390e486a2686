"""The state of a solve under limits, which may have no incumbent for a long time."""

import math
from collections.abc import Mapping, Sequence

from solver.base_run import BaseRun
from solver.limited.model.limits import Limits
from solver.limited.model.plan import Plan
from solver.model.problem import Problem
from solver.model.units import Units, scaled_units


class LimitedRun(BaseRun):
    """Until it has a plan, its objective is twice the ceiling."""

    incumbent: Plan | None

    def __init__(
        self,
        real: Problem,
        limits: Limits,
        started: float,
        time_limit: float,
        gap: float,
        ceiling: float,
        certifying: bool = False,
        exact_below: float = math.inf,
    ) -> None:
        self.limits = limits
        super().__init__(
            real, started, time_limit, gap, ceiling, limits.min_sites == 1, certifying, exact_below
        )

    def offer(self, plan: Plan) -> bool:
        """Take a plan as the incumbent if it is cheaper, keeps the limits and uses no forbidden link."""
        cost, real_cost = plan.cost(self.problem), plan.cost(self.real)
        if cost >= self.objective or real_cost > self.ceiling or not plan.keeps(self.limits):
            return False
        if not plan.is_whole(self.limits):
            raise RuntimeError(f"a stage offered a plan that is no solution: {plan}")
        if not self.admits(plan.rings, {site: int(plan.server[site]) for site in plan.on_spokes.tolist()}):
            return False
        self.incumbent = plan
        self._improve(cost, real_cost)
        return True

    def offer_links(self, rings: Sequence[Sequence[int]], spokes: Mapping[int, int]) -> bool:
        return self.offer(Plan.of(self.limits.n, rings, dict(spokes)))

    def prove_real(self, bound: float) -> None:
        """Like `prove`, for a bound in real costs."""
        if self.outgrown:
            self.refit()
        self.prove(math.ldexp(min(bound, self._real_objective), self.units.exponent))

    def _first_incumbent(self) -> None:
        return None

    def _real_cost(self) -> float:
        return 2 * self.ceiling if self.incumbent is None else self.incumbent.cost(self.real)

    def _fit(self, error: float) -> tuple[Units, float]:
        units = scaled_units(self.real, self._real_objective)
        return units, math.ldexp(self._real_objective, units.exponent)

"""One run of the local search, and the starts that it is given."""

from collections.abc import Sequence

import numpy as np

from solver.jit import Floats, Ints
from solver.limited.heuristic.annealing import anneal, build
from solver.limited.heuristic.state import Terrain, empty_state, plan_of
from solver.limited.model.plan import Plan, Ring
from solver.limited.model.run import LimitedRun
from solver.model.required import steered
from solver.model.variables import EDGE, LONE, Columns

_STEPS_BETWEEN_OFFERS = 20_000
_COOLING = 12
"""The first temperature over the last."""
_FIRST_PRICE = 4
"""Of breaking a limit by a typical customer's share, in mean costs of a customer."""


class LocalSearch:
    """It offers the run what it finds. The prices of the limits carry over from one search to the next."""

    def __init__(self, run: LimitedRun, rng: np.random.Generator) -> None:
        self._run, self._rng, problem, limits = run, rng, run.problem, run.limits
        allowed, guiding = run.allowed, steered(problem, run.required)[0]
        has_spokes = bool(np.isfinite(allowed.assignment[limits.customers]).sum() > len(limits.customers))
        forbidden = float(problem.assignment.min(where=np.isinf(allowed.assignment), initial=np.inf))
        near = np.take_along_axis(problem.routing, problem.near[:, : min(problem.n, 3)], axis=1)[:, -1]
        typical = max(float(np.median(near)), 1e-9 * run.objective)
        lengths = limits.lengths[np.arange(problem.n), problem.near[:, -1]] if limits.lengths.size else 0
        shares = np.array(
            [limits.demand[limits.customers].mean(), 1, np.median(lengths) / problem.n**0.5, 0.1]
        )
        prices = _FIRST_PRICE * typical / np.where((shares > 0) & (shares < np.inf), shares, 1)
        ranks = guiding.near, problem.ranked_servers
        self._terrain = Terrain(
            guiding.routing, problem.assignment, *ranks, forbidden, has_spokes, limits, prices
        )

    def search(
        self, rings: Sequence[Ring], steps: int, heat: float, region: Ints | None = None
    ) -> Plan | None:
        """From these rings, at a first temperature in mean costs of a customer. Return its best plan."""
        run, terrain, limits = self._run, self._terrain, self._run.limits
        slots = 1 + min(int(limits.max_rings.sum()), limits.n)
        now, trial, best = (empty_state(limits, slots) for _ in range(3))
        allowed = [
            ring
            for k, ring in enumerate(rings)
            if sum(r[0] == ring[0] for r in rings[:k]) < limits.max_rings[ring[0]]
        ]
        flat = np.array([site for ring in allowed for site in ring], np.int64)
        build(terrain, now, flat, int(self._rng.integers(2**31)))
        best.cost[0], plan = np.inf, None
        region = limits.customers if region is None else region
        # Without the forbidden links that the start may have.
        mean = min(run.objective, now.cost[0] % terrain.forbidden) / len(limits.customers)
        for first in range(0, steps, _STEPS_BETWEEN_OFFERS):
            shares, before = np.arange(first, min(steps, first + _STEPS_BETWEEN_OFFERS)) / steps, best.cost[0]
            anneal(terrain, now, trial, best, heat * mean * _COOLING**-shares, region, run.halt)
            if best.cost[0] < before:
                run.offer(plan := plan_of(best))
            if run.stopped:
                break
        return plan

    def rounded(self, columns: Columns, values: Floats) -> list[Ring]:
        """Rings that leave a depot by a strong edge of an LP's point, and follow the strongest edges."""
        limits, m = self._run.limits, columns.m
        chosen = np.flatnonzero(((columns.kind == EDGE) | (columns.kind == LONE)) & (values > 0.05))
        chosen = chosen[np.argsort(-values[chosen] - self._rng.uniform(0, 0.3, len(chosen)))]
        neighbours: list[list[int]] = [[] for _ in range(columns.n)]
        links = list(zip(columns.a[chosen].tolist(), columns.b[chosen].tolist(), strict=True))
        for a, b in links:
            neighbours[a].append(b)
            neighbours[b].append(a)
        rings: list[Ring] = []
        taken, left = set[int](), limits.max_rings.copy()
        for depot, site in links:
            if depot < m and left[depot] and site not in taken:
                ring, left[depot] = [depot], left[depot] - 1
                while site >= m:
                    ring.append(site)
                    taken.add(site)
                    onward = (k for k in neighbours[site] if k not in taken and (k >= m or len(ring) > 2))
                    site = next(onward, depot)
                rings.append(tuple(ring))
        return rings

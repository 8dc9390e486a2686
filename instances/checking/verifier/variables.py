"""An instance's variables and their exact costs, as whole numbers of one small unit."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from instances.checking.verifier.built_links import BuiltLinks
from instances.checking.verifier.limits import Limits
from instances.checking.verifier.rows import ARC, EDGE
from instances.checking.verifier.twins import Merged
from instances.problem.model import Instance
from instances.problem.rules import BARRED, REQUIRED, Rules
from instances.problem.solution import Solution

Tables = list[list[dict[int, int]]]
"""[table][a][b] is a variable's cost. What is absent is 0 in every solution that matters."""


class Costs:
    """The instance in a certificate's numbering. Its doubles are compared and converted, never added."""

    def __init__(
        self,
        instance: Instance | Merged,
        sites: Sequence[str],
        amounts: Iterable[float],
        limits: Limits | None = None,
    ) -> None:
        """`amounts` are further doubles that must be whole in the unit."""
        self._instance, self._rules = instance, instance.rules or Rules.none(len(sites))
        self._limits = limits
        self._index = {site: k for k, site in enumerate(instance.ids)}
        self._order = [self._index[site] for site in sites]
        self.built = BuiltLinks(self._rules, self._order, len(instance.depot_ids))
        arrays = instance.routing_cost, instance.assignment_cost, self._rules.hub_cost, self._rules.ring_cost
        smallest = min(float(array.min(where=array > 0, initial=1.0)) for array in arrays)
        self.scale = 2 * math.ulp(min([smallest, *filter(None, map(abs, amounts))])).as_integer_ratio()[1]
        """Units in a cost of 1. It is a power of two that makes every cost even."""

    def of_solution(self, solution: Solution) -> Fraction:
        """What a feasible solution costs."""
        instance, rules, index = self._instance, self._rules, self._index
        paid = [instance.assignment_cost[index[i], index[j]] for i, j in solution.assignments.items()]
        for ring in solution.rings:
            stops = [index[site] for site in ring]
            paid += [instance.routing_cost[stops[k - 1], stops[k]] for k in range(len(stops))]
            paid += [rules.ring_cost[stops[0]], *rules.hub_cost[stops[1:]]]
        return sum(map(Fraction, paid), Fraction())

    def tables(self, few: int | None = None) -> Tables:
        """Every link that the rules allow, but for the arcs that no solution needs.

        A site on a ring has two edge ends, so each carries half of its hub or ring cost. With `few`, each
        site has only its links to the depots and to about so many others, the cheapest.
        """
        rules, order, m, n = self._rules, self._order, len(self._instance.depot_ids), len(self._order)
        half = [self.whole((rules.ring_cost if a < m else rules.hub_cost)[order[a]]) // 2 for a in range(n)]
        built = self.built
        may_open = [rules.on_ring[site] != BARRED and a not in built.server for a, site in enumerate(order)]
        banned: list[set[int]] = [{site} for site in range(n)]
        for one, other in rules.forbidden.astype(int).tolist():
            banned[one].add(other)
            banned[other].add(one)
        edges, arcs, uses, labels = tables = [[dict[int, int]() for _ in order] for _ in range(4)]
        for a, site in enumerate(order):
            allowed = [b for b in self._partners(site, few) if may_open[b] and order[b] not in banned[site]]
            if may_open[a]:
                fitting = built.fitting(a, allowed)
                links = self._links(self._instance.routing_cost[site].tolist(), fitting, max(a + 1, m))
                edges[a] = {b: cost + half[a] + half[b] for b, cost in links}
            if a < m:
                uses[a] = {a: 0} | {j: 2 * cost for j, cost in edges[a].items() if rules.lone_rings}
                continue
            if rules.spoke_lengths is not None:
                too_long = (rules.spoke_lengths[site] > rules.max_spoke[site]).tolist()
                allowed = [b for b in allowed if not too_long[order[b]]]
            if a in built.server:
                allowed = [b for b in allowed if b == built.server[a]]
            if not (is_required := rules.on_ring[site] == REQUIRED or a in built.hubs):
                arcs[a] = dict(self._links(self._instance.assignment_cost[site].tolist(), allowed, 0))
            labels[a] = dict.fromkeys(range(m), 0)
            if self._limits is None:
                arcs[a] = _needed(arcs[a], m) | {a: 0}
            elif a < self._limits.candidates:
                arcs[a] = self._limits.arcs(a, arcs[a])
            else:  # a free arc to the first depot stands for not using a candidate
                arcs[a] = {a: 0} if is_required else {0: 0, a: 0}
        return tables

    def _partners(self, site: int, few: int | None) -> Iterable[int]:
        if few is None:
            return range(len(self._order))
        instance = self._instance
        rows = instance.routing_cost[site], instance.assignment_cost[site]
        near = (np.argpartition(row[self._order], few + 1)[: few + 1].tolist() for row in rows)
        return sorted(set(range(len(instance.depot_ids))).union(*near))

    def _links(self, costs: list[float], allowed: list[int], first: int) -> Iterator[tuple[int, int]]:
        order = self._order
        return (
            (b, self.whole(costs[order[b]])) for b in allowed if b >= first and costs[order[b]] < math.inf
        )

    def whole(self, cost: float) -> int:
        """A double in units, exactly."""
        numerator, denominator = cost.as_integer_ratio()
        return numerator * (self.scale // denominator)


def _needed(arcs: dict[int, int], m: int) -> dict[int, int]:
    """A depot can always serve, so a customer needs only its cheapest, and the sites that beat that."""
    least, home = min(((cost, r) for r, cost in arcs.items() if r < m), default=(math.inf, None))
    return {j: cost for j, cost in arcs.items() if cost < least or j == home}


def ceiling(tables: Tables) -> int:
    """No solution costs more: each site pays for one link, to its server or to the next site of its ring."""
    dearest = [max(arcs.values(), default=0) for arcs in tables[ARC]]
    for a, edges in enumerate(tables[EDGE]):
        for b, cost in edges.items():
            dearest[a], dearest[b] = max(dearest[a], cost), max(dearest[b], cost)
    return sum(dearest)

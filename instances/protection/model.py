"""The variables and the fixed rows together, and the plan that a choice of variables stands for."""

import math
from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from instances.problem.model import Instance
from instances.problem.ring_limits import keeps
from instances.problem.streets import Numbers
from instances.protection.order import LinkRules
from instances.protection.rows import Row, fixed_rows
from instances.protection.variables import ABSENT, Slot, Variables


class Cycle(NamedTuple):
    """A slot's edges in order from its root, and the sites that it visits."""

    slot: int
    edges: list[int]
    sites: set[int]


class ProtectedModel(Variables):
    """With the cuts, its whole points are the plans, apart from cycles that serve nobody."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.link_rules = LinkRules(self.rules, self.m)

    @cached_property
    def rows(self) -> list[Row]:
        """Those that are no cuts."""
        return fixed_rows(self)

    @cached_property
    def ceiling(self) -> float:
        """A power of two that no plan's cost reaches."""
        dearest = self.spoke_costs.max(axis=1, where=np.isfinite(self.spoke_costs), initial=0.0)
        rings = self.visit_costs[[slot.depot for slot in self.slots]]
        parts = self.edge_costs, dearest, self.visit_costs, rings
        return math.ldexp(1, math.frexp(math.fsum(np.concatenate(parts)))[1] + 1)

    def flags(self, chosen: Numbers) -> NDArray[np.bool_]:
        """For each variable, whether it is one of these. An absent one is not."""
        flags = np.zeros(len(self.costs) + 1, np.bool_)
        flags[chosen] = True
        flags[ABSENT] = False
        return flags

    def cycles(self, chosen: Numbers) -> Iterator[Cycle]:
        """Those through the roots. The variables must meet the fixed rows."""
        graph, is_chosen = self.graph, self.flags(chosen)
        for number, slot in enumerate(self.slots):
            if is_chosen[slot.exists]:
                junction, edges = slot.root, list[int]()
                while junction != slot.root or not edges:
                    onward = (edge for edge in graph.edges_at[junction] if is_chosen[slot.edges[edge]])
                    edges.append(next(edge for edge in onward if edge not in edges[-1:]))
                    junction = graph.junctions_along(junction, edges[-1:])[1]
                yield Cycle(number, edges, set(np.flatnonzero(is_chosen[slot.visits]).tolist()))

    def groups(self, slot: Slot, junctions: Sequence[int], sites: Container[int]) -> list[list[int]]:
        """Those of these sites, and the slot's depot, that are at each junction which has any."""
        passed = (self.graph.sites_at[junction] for junction in junctions)
        return list(
            filter(None, ([site for site in own if site in sites or site == slot.depot] for own in passed))
        )

    def ring(self, cycle: Cycle) -> list[int] | None:
        """Its depot and then its sites, or None if the rules on links allow them no order."""
        slot = self.slots[cycle.slot]
        groups = self.groups(slot, self.graph.junctions_along(slot.root, cycle.edges[:-1]), cycle.sites)
        if (order := self.link_rules.order(groups, is_closed=True)) is None:
            return None
        return order[order.index(slot.depot) :] + order[: order.index(slot.depot)]

    def spokes(self, chosen: Numbers) -> dict[int, int]:
        """The server of each customer that has one."""
        is_chosen = self.flags(chosen)
        tables = (self.to_depots, *(slot.serves for slot in self.slots))
        return {i: j for table in tables for i, j in np.argwhere(is_chosen[table]).tolist() if i != j}

    def breaks_a_limit(self, chosen: Numbers) -> bool:
        """Whether the loads or the lengths of these variables do, as the checker adds them."""
        is_chosen, limits, streets = self.flags(chosen), self.limits, self.streets
        loads = [limits.demand[is_chosen[self.to_depots[:, depot]]].tolist() for depot in range(self.m)]
        for slot in self.slots:
            load = limits.demand[is_chosen[slot.serves].any(axis=1)].tolist()
            loads[slot.depot] += load
            ways = (self.graph.ways[edge] for edge in np.flatnonzero(is_chosen[slot.edges]).tolist())
            stops = [slot.depot] * int(is_chosen[slot.exists]) + np.flatnonzero(
                is_chosen[slot.visits]
            ).tolist()
            length = streets.length_of((s for way in ways for s in streets.segments_along(way)), 2 * stops)
            is_short = keeps([length], limits.max_ring_length)
            if not (is_short and keeps(load, limits.ring_capacity[slot.depot])):
                return True
        return not all(map(keeps, loads, limits.depot_capacity))

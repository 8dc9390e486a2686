"""The binary variables of protected rings, with their costs.

Each ring that could exist has a *slot*, with its own copy of the streets. A depot has few, since each of its
rings needs two streets of its own at the depot's foot.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from instances.errors import InputError
from instances.limits import MAX_PROTECTED_VARIABLES
from instances.problem.distances import Array
from instances.problem.model import Instance
from instances.problem.ring_limits import RingLimits
from instances.problem.rules import BARRED, REQUIRED, Rules
from instances.problem.streets import Numbers
from instances.protection.graph import junction_graph

ABSENT = -1
"""In place of a variable's number."""


@dataclass(frozen=True, eq=False)
class Slot:
    """The numbers of one ring's variables."""

    depot: int
    root: int
    """The junction at the depot's foot."""
    edges: Numbers
    """x: for each edge, whether the ring runs along it."""
    passes: Numbers
    """v: for each junction, whether the ring passes it."""
    serves: Numbers
    """y[i, j]: whether customer i has a spoke to j on this ring. On the diagonal, whether i is on it."""

    @property
    def exists(self) -> int:
        """The variable that says so."""
        return int(self.passes[self.root])

    @property
    def visits(self) -> Numbers:
        """z: for each site, whether it is on the ring."""
        return self.serves.diagonal()


class Variables:
    """Those of a protected instance. A link that its rules do not allow has none."""

    def __init__(self, instance: Instance) -> None:
        assert instance.streets
        self.streets, self.m, self.n = instance.streets, len(instance.depot_ids), len(instance.ids)
        self.customers = np.arange(self.m, self.m + len(instance.customer_ids))
        self.rules = instance.rules or Rules.none(self.n)
        self.limits = instance.limits or RingLimits.none(self.m, len(self.customers), self.n)
        self.graph = graph = junction_graph(
            self.streets, np.flatnonzero(self.limits.max_rings[: self.m]).tolist()
        )
        along = [self.streets.segments_along(way) for way in graph.ways]
        self.edge_lengths = np.array([self.streets.length_of(own, ()) for own in along])
        priced = np.array([self.streets.length_of(own, (), priced=True) for own in along])
        self.edge_costs = self.streets.ring_price * priced
        equipment = self.rules.hub_cost + self.rules.ring_cost
        self.visit_costs = 2 * self.streets.ring_price * self.streets.drops + equipment
        """For a depot, of each of its rings."""
        self.must_visit, self.may_visit, self.spoke_costs = self._allowed(instance)
        self._parts: list[Array] = []
        self.to_depots = self._new(self.spoke_costs[:, : self.m])
        """[i, r]: whether customer i has a spoke to depot r."""
        self.slots = [self._slot(depot) for depot in self._depots_of_slots()]
        self.costs = np.concatenate(self._parts)

    def _allowed(self, instance: Instance) -> tuple[Numbers, Numbers, Array]:
        """The sites that must be on a ring, those that may be, and the cost of each spoke."""
        rules, limits, m = self.rules, self.limits, self.m
        must, may = rules.on_ring == REQUIRED, (rules.on_ring != BARRED) & (self.graph.feet >= 0)
        must[[site for pair in rules.pairs("required_edges") for site in pair]] = True
        costs = np.full((self.n, self.n), np.inf)
        costs[self.customers] = instance.assignment_cost[self.customers]
        if rules.spoke_lengths is not None:
            costs[rules.spoke_lengths > rules.max_spoke[:, None]] = np.inf
        for a, b in rules.pairs("forbidden"):
            costs[a, b] = costs[b, a] = np.inf
        for customer, server in rules.pairs("required_spokes"):
            costs[customer, np.arange(self.n) != server], may[customer] = np.inf, False
        must[:m] = may[:m] = False
        costs[must] = costs[:, limits.ports == 0] = np.inf
        # A depot without limits can take any spoke, and a ring with a customer on it needs none.
        is_free = np.isinf(limits.depot_capacity[:m]) & (limits.ports[:m] >= len(self.customers))
        to_customers = costs[:, m : m + len(self.customers)]
        home = costs[:, :m].min(axis=1, where=is_free, initial=np.inf)
        to_customers[to_customers >= home[:, None]] = np.inf
        np.fill_diagonal(costs, np.inf)
        return np.flatnonzero(must), np.flatnonzero(may), costs

    def _depots_of_slots(self) -> Iterator[int]:
        graph = self.graph
        for depot in np.flatnonzero(graph.feet[: self.m] >= 0).tolist():
            edges_in_block = Counter(graph.blocks[graph.edges_at[graph.feet[depot]]].tolist())
            room = sum(count // 2 for count in edges_in_block.values())
            yield from [depot] * int(min(room, self.limits.max_rings[depot], len(self.customers)))

    def _slot(self, depot: int) -> Slot:
        graph, root = self.graph, int(self.graph.feet[depot])
        is_usable = np.isin(graph.blocks, graph.blocks[graph.edges_at[root]])
        passing = np.full(len(graph.vertices), np.inf)
        passing[graph.ends[is_usable]], passing[root] = 0, self.visit_costs[depot]
        hubs = self.may_visit[np.isfinite(passing[graph.feet[self.may_visit]])]
        serving = np.full((self.n, self.n), np.inf)
        serving[:, hubs] = self.spoke_costs[:, hubs]
        serving[hubs, hubs] = self.visit_costs[hubs]
        costs = np.where(is_usable, self.edge_costs, np.inf), passing, serving
        return Slot(depot, root, *map(self._new, costs))

    def _new(self, costs: Array) -> Numbers:
        """A variable for each finite cost."""
        exists, first = costs < math.inf, sum(map(len, self._parts))
        self._parts.append(costs[exists])
        if first + len(self._parts[-1]) > MAX_PROTECTED_VARIABLES:
            raise InputError(
                f"protecting these rings takes more variables than the limit of {MAX_PROTECTED_VARIABLES:,}; "
                "limit the spokes with --max-spoke, or plan fewer depots or a smaller area at once"
            )
        numbers = np.full(costs.shape, ABSENT, np.int32)
        numbers[exists] = first + np.arange(len(self._parts[-1]))
        return numbers  # type: ignore[return-value]

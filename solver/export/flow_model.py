"""The paper's variables x and y, with flows in place of its exponentially many cuts.

Each ring gets a direction, d_ij. A flow that leaves a depot along those directions, and loses something at
each site, cannot circle a ring without a depot. The same kind of flow counts a ring's load, its length and
its customers. The label t_ir, of the depot whose ring has site i, keeps a ring from ending at another depot.
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations, product

import numpy as np

from instances import InputError, Instance
from instances.internal import BARRED, REQUIRED, RingLimits, Rules
from solver.export.program import Program, Terms, scaled, site_name
from solver.export.protected_model import protected_model

_SUBTOUR_SIZES = (3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 30)
"""Without these rows, HiGHS takes minutes at 20 sites. Larger sets would make dense ones."""
_MOST_ROWS = 10_000_000
"""Roughly. So many take about 4 GB to write."""


def flow_model(instance: Instance) -> Program:
    """Its optimum is the instance's, with every rule and limit. One that is too large raises InputError."""
    if instance.is_protected:
        return protected_model(instance)
    sites, depots = len(instance.ids), len(instance.depot_ids)
    if sites**2 * (depots + 6) > _MOST_ROWS:
        raise InputError(
            f"{sites:,} sites with {depots:,} depot(s) would make a model of over {_MOST_ROWS:,} rows, "
            f"which is too large to write"
        )
    return _Builder(instance).program


class _Builder:
    def __init__(self, instance: Instance) -> None:
        m, n, customers = len(instance.depot_ids), len(instance.ids), len(instance.customer_ids)
        self._depots, self._customers, self._stops = range(m), range(m, m + customers), range(m, n)
        self._rules = instance.rules or Rules.none(n)
        self._limits = instance.limits or RingLimits.none(m, customers, n)
        self._names = [site_name(site, k) for k, site in enumerate(instance.ids)]
        self.program = Program()
        self._add_variables(instance)
        self._add_sites()
        self._add_required_links()
        self._add_subtours(instance)
        self._add_labels()
        self._add_limits()

    def _name(self, word: str, *sites: int) -> str:
        return "_".join([word, *(self._names[site] for site in sites)])

    def _add_variables(self, instance: Instance) -> None:
        """A forbidden link has none."""
        rules, add, n = self._rules, self.program.variable, len(self._names)
        forbidden = {frozenset(pair) for pair in rules.forbidden.tolist()}
        self._x, self._y, self._d = (dict[tuple[int, int], int]() for _ in range(3))
        for i, j in combinations(range(n), 2):
            if (
                j in self._stops
                and (cost := instance.routing_cost.item(i, j)) < math.inf
                and {i, j} not in forbidden
            ):
                self._x[i, j] = add(
                    self._name("x", i, j), 2 if i in self._depots and rules.lone_rings else 1, cost
                )
        for i in self._stops:
            self._y[i, i] = add(self._name("y", i, i), 1, rules.hub_cost.item(i))
        for i, j in product(self._customers, range(n)):
            is_near = rules.spoke_lengths is None or rules.spoke_lengths[i, j] <= rules.max_spoke[i]
            cost = instance.assignment_cost.item(i, j)
            if i != j and is_near and cost < math.inf and {i, j} not in forbidden:
                self._y[i, j] = add(self._name("y", i, j), 1, cost)
        for (i, j), edge in self._x.items():
            for tail, head in ((i, j), (j, i)):
                self._d[tail, head] = add(self._name("d", tail, head), 1, rules.ring_cost.item(tail))
            self.program.equal(
                self._name("direct", i, j), [(edge, 1), (self._d[i, j], -1), (self._d[j, i], -1)]
            )

    def _add_sites(self) -> None:
        program, y = self.program, self._y
        for i in self._customers:
            program.equal(self._name("assign", i), self._leaving(y, i), 1)
        for i in self._stops:
            program.equal(self._name("out", i), [*self._leaving(self._d, i), (y[i, i], -1)])
            program.equal(self._name("into", i), [*self._entering(self._d, i), (y[i, i], -1)])
            if self._rules.on_ring[i] in (REQUIRED, BARRED):
                program.equal(
                    self._name("rule", i), [(y[i, i], 1)], float(self._rules.on_ring[i] == REQUIRED)
                )
        for (i, j), arc in y.items():
            if i != j and j in self._stops:
                edge = [(self._x[pair], 1)] if (pair := (min(i, j), max(i, j))) in self._x else []
                program.at_most(self._name("pair", i, j), [(arc, 1), *edge, (y[j, j], -1)])
        most = min(len(self._stops), self._limits.max_ring_sites)
        self._add_flow("sites", lambda site: [(y[site, site], 1)], lambda _: most)

    def _add_required_links(self) -> None:
        for kind, variables in (("required_edges", self._x), ("required_spokes", self._y)):
            for link in self._rules.pairs(kind):
                used = [(variables[link], -1.0)] if link in variables else []
                self.program.at_most(self._name(kind[:-1], *link), used, -1)

    def _add_subtours(self, instance: Instance) -> None:
        """(4) for each customer and its nearest sites. The flows imply these only at whole points."""
        x, y, first = self._x, self._y, len(self._depots)
        for i in self._customers:
            others = first + np.argsort(instance.routing_cost[i, first:], kind="stable")
            nearest = [i, *others[others != i].tolist()]
            for size in sorted({min(size, len(nearest)) for size in _SUBTOUR_SIZES}):
                sites = sorted(nearest[:size])
                inside = [(x[edge], 1) for edge in combinations(sites, 2) if edge in x]
                served = [(y[i, j], 1) for j in sites if (i, j) in y]
                name = f"{self._name('subtour', i)}_{size}"
                self.program.at_most(name, [*inside, *served, *((y[j, j], -1) for j in sites)])

    def _add_labels(self) -> None:
        if len(self._depots) == 1:
            return
        program, y = self.program, self._y
        labelled = product(self._stops, self._depots)
        t = {(i, r): program.variable(self._name("t", i, r), is_whole=False) for i, r in labelled}
        for i in self._stops:
            program.equal(self._name("label", i), [*self._leaving(t, i), (y[i, i], -1)])
        for (i, j), way in self._d.items():
            if i in self._depots or j in self._depots:
                program.at_most(self._name("home", i, j), [(way, 1), (t[max(i, j), min(i, j)], -1)])
                continue
            edge = self._x[min(i, j), max(i, j)]
            for r in self._depots:
                program.at_most(
                    self._name("same", i, j, r), [(edge, 1), (t[i, r], 1), (t[j, r], -1), (y[i, i], -1)]
                )

    def _add_limits(self) -> None:
        program, limits, y = self.program, self._limits, self._y
        for r in self._depots:
            rings = list(self._leaving(self._d, r))
            program.at_most(self._name("most_rings", r), rings, limits.max_rings.item(r))
            if limits.min_rings[r]:
                program.at_most(self._name("least_rings", r), scaled(-1, rings), -limits.min_rings.item(r))
        for j, ports in enumerate(limits.ports.tolist()):
            if ports < len(self._customers):
                spokes = [(y[i, j], 1.0) for i in self._customers if i != j and (i, j) in y]
                program.at_most(self._name("ports", j), spokes, ports)
        if limits.has_capacity:
            self._add_loads()
        if limits.ring_lengths is not None:
            self._add_lengths(limits.ring_lengths.item)
        if len(self._stops) > len(self._customers):  # a ring of candidates must serve a customer too
            served = self._add_flow(
                "served", lambda site: self._served(site, lambda _: 1), lambda _: len(self._customers)
            )
            for (tail, head), flow in served.items():
                if tail in self._depots:
                    program.at_most(self._name("useful", tail, head), [(self._d[tail, head], 1), (flow, -1)])

    def _add_loads(self) -> None:
        """In shares of the largest demand, so that another solver's tolerances mean the same in any unit."""
        limits = self._limits
        unit = float(limits.demand.max()) or 1.0
        total = float(limits.demand.sum()) / unit

        def demand(customer: int) -> float:
            return float(limits.demand[customer]) / unit

        def most(tail: int) -> float:
            capacities = limits.ring_capacity[[tail] if tail in self._depots else self._depots]
            return min(total, float(capacities.max()) / unit)

        load = self._add_flow("load", lambda site: self._served(site, demand), most)
        for r in self._depots:
            carried = [*self._leaving(load, r), *self._served(r, demand)]
            self.program.at_most(self._name("capacity", r), carried, limits.depot_capacity.item(r) / unit)

    def _add_lengths(self, length: Callable[[int, int], float]) -> None:
        """The flow into a site is what is left of its ring after that edge, in shares of the limit."""
        unit = self._limits.max_ring_length or 1.0
        most = self._limits.max_ring_length / unit

        def share(tail: int, head: int) -> float:
            return min(length(tail, head) / unit, 2.0)

        def onward(site: int) -> Terms:
            return [
                (self._d[site, j], share(site, j)) for j in range(len(self._names)) if (site, j) in self._d
            ]

        for (tail, head), flow in self._add_flow("length", onward, lambda _: most).items():
            if tail in self._depots:
                whole = [(flow, 1), (self._d[tail, head], share(tail, head))]
                self.program.at_most(self._name("longest", tail, head), whole, most)

    def _add_flow(
        self, word: str, lost_at: Callable[[int], Terms], most_from: Callable[[int], float]
    ) -> dict[tuple[int, int], int]:
        """None of it returns to a depot, so what leaves one on a ring is the sum of that ring's losses."""
        program, flow = self.program, {}
        for (tail, head), way in self._d.items():
            if head in self._stops:
                flow[tail, head] = program.variable(self._name(word, tail, head), math.inf, is_whole=False)
                program.at_most(
                    self._name(f"{word}_on", tail, head), [(flow[tail, head], 1), (way, -most_from(tail))]
                )
        for i in self._stops:
            spent = scaled(-1, [*self._leaving(flow, i), *lost_at(i)])
            program.equal(self._name(f"{word}_at", i), [*self._entering(flow, i), *spent])
        return flow

    def _served(self, site: int, amount: Callable[[int], float]) -> Terms:
        return [(self._y[i, site], amount(i)) for i in self._customers if (i, site) in self._y]

    def _leaving(self, variables: dict[tuple[int, int], int], i: int) -> Iterator[tuple[int, float]]:
        return ((variables[i, j], 1.0) for j in range(len(self._names)) if (i, j) in variables)

    def _entering(self, variables: dict[tuple[int, int], int], j: int) -> Iterator[tuple[int, float]]:
        return ((variables[i, j], 1.0) for i in range(len(self._names)) if (i, j) in variables)

"""Protected rings as a complete MIP: their fixed rows, and a flow in place of their cuts.

Each ring has a direction, and its flow counts the sites that it has visited, from its root on. A cycle
without the root would have to count up for ever, so it visits none. The count also gives each site its place
on the ring, which the rules on links need.
"""

import math
from itertools import combinations, product

import numpy as np

from instances import Instance
from instances.internal import ProtectedModel, Slot
from solver.export.program import Program, Terms, scaled, site_name


def protected_model(instance: Instance) -> Program:
    """Rings, streets and junctions go by numbers, and sites by their names."""
    model, program = ProtectedModel(instance), Program()
    sites, names = [site_name(site, k) for k, site in enumerate(instance.ids)], dict[int, str]()
    for i, r in np.argwhere(model.to_depots >= 0).tolist():
        names[model.to_depots[i, r]] = f"y_{sites[i]}_{sites[r]}"
    for k, slot in enumerate(model.slots, 1):
        names |= {number: f"street_{k}_{edge}" for edge, number in enumerate(slot.edges.tolist())}
        names |= {number: f"junction_{k}_{junction}" for junction, number in enumerate(slot.passes.tolist())}
        names[slot.exists] = f"ring_{k}_{sites[slot.depot]}"
        for i, j in np.argwhere(slot.serves >= 0).tolist():
            names[slot.serves[i, j]] = f"y_{sites[i]}_{sites[j]}_{k}"
    for number, cost in enumerate(model.costs.tolist()):
        program.variable(names[number], cost=cost)
    program.variable("unused", 0)  # a file needs a variable, and an instance without a solution may have none
    for number, row in enumerate(model.rows):
        terms = zip(row.variables.tolist(), row.coefficients.tolist(), strict=True)
        (program.equal if row.is_equation else program.at_most)(f"{row.name}_{number}", terms, row.rhs)
    for k, slot in enumerate(model.slots, 1):
        _Ring(model, program, slot, k).add_rules_on_links()
    return program


class _Ring:
    """Adds one slot's further variables and rows."""

    def __init__(self, model: ProtectedModel, program: Program, slot: Slot, number: int) -> None:
        self._model, self._program, self._slot, self._number = model, program, slot, number
        self._visit = {site: int(own) for site, own in enumerate(slot.visits) if own >= 0} | {
            slot.depot: slot.exists
        }
        self._most = len(self._visit)
        self._into, self._out = ([list[tuple[int, float]]() for _ in model.graph.vertices] for _ in range(2))
        for i, j in np.argwhere(slot.serves >= 0).tolist():
            self._at_most("hub", [(slot.serves[i, j], 1), (slot.visits[j], -1)])
        self._add_flow()

    def _add_flow(self) -> None:
        graph, slot = self._model.graph, self._slot
        leaving: list[list[tuple[int, float]]] = [[] for _ in graph.vertices]
        for edge in np.flatnonzero(slot.edges >= 0).tolist():
            ways = self._new("way"), self._new("way")
            self._equal("direct", [(slot.edges[edge], -1), *((way, 1) for way in ways)])
            for way, (tail, head) in zip(ways, (graph.ends[edge], graph.ends[edge, ::-1]), strict=True):
                count = self._new("count", math.inf, is_whole=False)
                self._at_most("counted", [(count, 1), (way, -self._most)])
                leaving[tail].append((way, 1))
                self._out[tail].append((count, 1))
                self._into[head] += [(count, 1)] if head != slot.root else []
        for junction in np.flatnonzero(slot.passes >= 0).tolist():
            self._equal("leave", [*leaving[junction], (slot.passes[junction], -1)])
            visits = [(self._visit[site], -1.0) for site in graph.sites_at[junction] if site in self._visit]
            self._equal("count", [*self._out[junction], *scaled(-1, self._into[junction]), *visits])

    def add_rules_on_links(self) -> None:
        """Two sites are neighbours if their places differ by 1, or by the number of sites less 1."""
        model, visit, big = self._model, self._visit, 2 * self._most
        place = {
            site: self._new("place", self._most) for site in sorted(model.link_rules.ruled & visit.keys())
        }
        total = [(own, 1.0) for own in visit.values()]

        def provided(terms: Terms, limit: float, *conditions: tuple[int, bool]) -> None:
            """The row holds if each of these variables has this value."""
            switches = [(variable, big if value else -big) for variable, value in conditions]
            self._at_most("link", [*terms, *switches], limit + big * sum(value for _, value in conditions))

        def apart(a: int, b: int, least: int) -> None:
            """In both directions round the ring."""
            is_later = self._new("later")
            for side, (early, late) in enumerate(((b, a), (a, b))):
                case = (is_later, bool(side)), (visit[a], True), (visit[b], True)
                provided([(place[early], 1), (place[late], -1)], -least, *case)
                provided([(place[late], 1), (place[early], -1), *scaled(-1, total)], -least, *case)

        for site, own in place.items():
            junction = model.graph.feet[site]
            provided([*self._into[junction], (own, -1)], -1, (visit[site], True))
            provided([(own, 1), *scaled(-1, self._out[junction])], 0, (visit[site], True))
        for a, b in combinations(place, 2):
            if model.graph.feet[a] == model.graph.feet[b]:
                apart(a, b, 1)
        for a, b in model.rules.pairs("forbidden"):
            if a in place and b in place:
                apart(a, b, 2)
        for a, b in model.rules.pairs("required_edges"):
            if a in place and b in place:
                cases = {self._new("next"): case for case in product((1, -1), (0, 1))}
                self._equal("required", [*((case, 1) for case in cases), (visit[b], -1)])
                for case, (sign, wraps) in cases.items():
                    step = [(place[a], sign), (place[b], -sign), *scaled(wraps, total)]
                    provided(step, 1, (case, True))
                    provided(scaled(-1, step), -1, (case, True))

    def _name(self, word: str, count: int) -> str:
        return f"{word}_{self._number}_{count}"

    def _new(self, word: str, upper: float = 1.0, *, is_whole: bool = True) -> int:
        return self._program.variable(
            self._name(word, len(self._program.variables)), upper, is_whole=is_whole
        )

    def _at_most(self, word: str, terms: Terms, limit: float = 0.0) -> None:
        self._program.at_most(self._name(word, len(self._program.rows)), terms, limit)

    def _equal(self, word: str, terms: Terms) -> None:
        self._program.equal(self._name(word, len(self._program.rows)), terms)

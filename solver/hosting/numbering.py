"""The ids of a run's sites. No twins may be merged."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from instances import Instance, Solution
from solver.jit import Floats, Ints
from solver.model import point as support
from solver.model.variables import ARC, EDGE
from solver.plugins.cut import Cut
from solver.plugins.point import Point

Term = tuple[int, int, int, float]
"""EDGE or ARC, two sites and a coefficient. A depot's edge is the paper's, which a lone ring uses twice."""

_NOISE = 1e-9


class Numbering:
    """`order` has the instance's number for each of the run's sites."""

    def __init__(self, instance: Instance, order: Ints) -> None:
        ids = instance.ids
        self.ids, self.m = [ids[site] for site in order], len(instance.depot_ids)
        self._number = {site: k for k, site in enumerate(self.ids)}
        self._candidates = self.m + len(instance.customer_ids)

    def point(self, p: support.Point) -> Point:
        """A candidate's arc to a depot only stands for not using it, and is left out."""
        ids, edges = self.ids, dict[tuple[int, int], float]()
        for a, b, value in _listed(p.edge_start, p.edge_head, p.edge_value):
            if a < b:
                edges[a, b] = value
        for depot, site in np.argwhere(p.lone_ring).tolist():
            edges[depot, site] = edges.get((depot, site), 0.0) + 2 * p.lone_ring.item(depot, site)
        arcs = _listed(p.arc_start, p.arc_head, p.arc_value)
        return Point.of(
            {(ids[a], ids[b]): _clean(value) for (a, b), value in edges.items()},
            {(ids[i], ids[j]): _clean(value) for i, j, value in arcs if j != i < self._candidates},
            {ids[site]: _clean(p.loop.item(site)) for site in np.flatnonzero(p.loop)},
        )

    def terms(self, cut: Cut) -> list[Term]:
        """Without the variables that are 0 in every solution by their definition."""
        number = self._number
        edges = [(number[a], number[b], amount) for (a, b), amount in cut.edges.items()]
        arcs = [(ARC, number[i], number[j], amount) for (i, j), amount in cut.arcs.items()]
        return [
            *(
                (EDGE, min(a, b), max(a, b), amount)
                for a, b, amount in edges
                if a != b and max(a, b) >= self.m
            ),
            *(term for term in arcs if self.m <= term[1] < self._candidates),
            *((ARC, number[site], number[site], amount) for site, amount in cut.on_ring.items()),
        ]

    def solution(self, rings: Sequence[Sequence[int]], spokes: Mapping[int, int]) -> Solution:
        """With these rings, and each other customer's server."""
        ids = self.ids
        return Solution(
            tuple(tuple(ids[site] for site in ring) for ring in rings),
            {ids[i]: ids[j] for i, j in spokes.items()},
        )

    def numbers(self, solution: Solution) -> tuple[list[list[int]], dict[int, int]]:
        """The reverse of `solution`."""
        number = self._number
        rings = [[number[site] for site in ring] for ring in solution.rings]
        return rings, {number[i]: number[j] for i, j in solution.assignments.items()}


def _listed(start: Ints, head: Ints, value: Floats) -> Iterator[tuple[int, int, float]]:
    tails, entries = np.repeat(np.arange(len(start) - 1), np.diff(start)), slice(start[0], start[-1])
    return zip(tails.tolist(), head[entries].tolist(), value[entries].tolist(), strict=True)


def _clean(value: float) -> float:
    return float(round(value)) if abs(value - round(value)) < _NOISE else value

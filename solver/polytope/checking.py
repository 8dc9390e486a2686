"""Try a user's separator against all solutions of small instances."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances import InputError, Instance, Solution
from solver.plugins.calls import Caller, cuts_off
from solver.plugins.cut import Cut
from solver.plugins.plugin import Function, Plugin
from solver.plugins.point import Point
from solver.polytope.dimension import dimension
from solver.polytope.solutions import edges, ring_stars, y_column
from solver.polytope.vertices import vertices

_SIZES = ((3, 2), (4, 2), (5, 1), (5, 2), (6, 1))
_MOST_SITES, _MOST_CUSTOMERS = 8, 7
_VERTICES, _SOLUTIONS_TRIED = 100, 300
_MOST_MEASURED = 40
"""Of the cuts at one size. A face's dimension takes some hundredths of a second."""
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class SizeCheck:
    """What a separator did at one size."""

    customers: int
    depots: int
    solutions: int
    cuts: int
    """The different ones that it gave."""
    measured: int
    """The first few of those, whose faces were measured."""
    facets: int
    """Among the measured ones."""

    def __str__(self) -> str:
        size = f"{self.customers} customers, {self.depots} depot{'s' * (self.depots > 1)}"
        size += f", {self.solutions:,} solutions"
        if not self.cuts:
            return f"{size}: no cut"
        faces = f", and {self.facets} of the {self.measured} measured define facets" if self.measured else ""
        return f"{size}: {self.cuts:,} cut{'s' * (self.cuts > 1)}{faces}"


@dataclass(frozen=True, repr=False)
class SeparatorCheck:
    """It is true only if the separator gave cuts, and all of them hold."""

    name: str
    sizes: tuple[SizeCheck, ...]
    fault: str | None = None
    """The first cut that does not hold, with a solution that it cuts off."""

    @property
    def valid(self) -> bool:
        """Whether no cut was found to be wrong."""
        return self.fault is None

    @property
    def cuts(self) -> int:
        """At all sizes."""
        return sum(size.cuts for size in self.sizes)

    @property
    def facets(self) -> int:
        """The measured cuts that define facets, at all sizes."""
        return sum(size.facets for size in self.sizes)

    def __bool__(self) -> bool:
        return self.valid and self.cuts > 0

    def __repr__(self) -> str:
        if self.fault:
            return f"Not valid: {self.fault}"
        measured = sum(size.measured for size in self.sizes)
        share = "all" if self.facets == measured else "some" if self.facets else "none"
        verdict = f"is valid on these sizes, and {share} of its measured cuts define facets"
        lines = [f"{self.name} {verdict if self.cuts else 'gave no cut, so nothing was checked'}."]
        return "\n  ".join([*lines, *map(str, self.sizes)])


def check_separator(function: Function | str, sizes: Sequence[tuple[int, int]] = _SIZES) -> SeparatorCheck:
    """Call a separator at fractional and whole points, and test each cut against every solution.

    Each size is a count of customers, "1", "2", …, and of depots, "D1", …. The facets are those of the hull
    of the solutions with at most one ring at a depot. If the function fails, this raises PluginError.
    """
    plugin, done = Plugin.of(function), list[SizeCheck]()
    for customers, depots in sizes:
        if not (0 < customers <= _MOST_CUSTOMERS and 0 < depots <= _MOST_SITES - customers):
            raise InputError(
                f"a size needs a customer and a depot, and has at most {_MOST_CUSTOMERS} customers and "
                f"{_MOST_SITES} sites, not {customers} customers and {depots} depots"
            )
    for customers, depots in sizes:
        outcome = _Hull(customers, depots).check(plugin)
        if isinstance(outcome, str):
            return SeparatorCheck(plugin.name, tuple(done), outcome)
        done.append(outcome)
    return SeparatorCheck(plugin.name, tuple(done))


class _Hull:
    def __init__(self, u: int, n: int) -> None:
        self._u, self._n, self._rng = u, n, np.random.default_rng((u, n))
        places = self._rng.uniform(0, 100, (n + u, 2))
        self._instance = Instance.from_coordinates(places[:n], places[n:])
        self._ids = (*self._instance.customer_ids, *self._instance.depot_ids)
        self._solutions = ring_stars(u, n, one_ring=True)

    def check(self, plugin: Plugin) -> SizeCheck | str:
        """Or what is wrong."""
        caller, solutions = Caller(self._instance), self._solutions
        seen, measured, facets = set[bytes](), 0, 0
        facet = dimension(solutions) - 1
        for values in self._trials():
            for cut in caller.cuts(plugin, self._point(values)):
                for row in self._rows(cut):
                    if row.tobytes() in seen:
                        continue
                    seen.add(row.tobytes())
                    used = np.flatnonzero(row[:-1])
                    slack, tolerance = (
                        row[-1] - solutions[:, used] @ row[used],
                        _TOLERANCE * np.abs(row).sum(),
                    )
                    if slack.min() < -tolerance:
                        return cuts_off(plugin, cut, self._solution(solutions[slack.argmin()]))
                    if measured < _MOST_MEASURED:
                        measured, facets = (
                            measured + 1,
                            facets + (dimension(solutions[slack <= tolerance]) == facet),
                        )
        return SizeCheck(self._u, self._n, len(solutions), len(seen), measured, facets)

    def _trials(self) -> Iterator[NDArray[Any]]:
        fractional = np.unique(list(vertices(self._u, self._n, _VERTICES, self._rng)), axis=0)
        yield from self._rng.permutation(fractional)
        yield from (fractional + self._rng.permutation(fractional)) / 2
        yield from self._rng.permutation(self._solutions)[:_SOLUTIONS_TRIED]

    def _point(self, values: NDArray[Any]) -> Point:
        u, ids, columns = self._u, self._ids, edges(self._u, self._n)
        y = values[len(columns) :].reshape(u, -1).astype(float)
        return Point.of(
            {(ids[i], ids[j]): float(values[k]) for (i, j), k in columns.items() if values[k]},
            {(ids[i], ids[j]): y.item(i, j) for i, j in np.argwhere(y).tolist() if i != j},
            {ids[i]: y.item(i, i) for i in range(u) if y[i, i]},
        )

    def _rows(self, cut: Cut) -> Iterator[NDArray[np.float64]]:
        """For each of its limits, the coefficients of an "at most", and then its right side."""
        u, n, number = self._u, self._n, self._ids.index
        row = np.zeros(self._solutions.shape[1])
        for link, amount in cut.edges.items():
            if (pair := (min(map(number, link)), max(map(number, link)))) in edges(u, n):
                row[edges(u, n)[pair]] += amount
        for (i, j), amount in [*cut.arcs.items(), *(((i, i), amount) for i, amount in cut.on_ring.items())]:
            if number(i) < u:
                row[y_column(u, n, number(i), number(j))] += amount
        for side, limit in ((1, cut.at_most), (-1, cut.at_least)):
            if limit is not None:
                yield side * np.append(row, limit) + 0.0

    def _solution(self, values: NDArray[Any]) -> Solution:
        point, rings = self._point(values), []
        for depot in self._instance.depot_ids:
            ring = [depot]
            while onward := [
                site for site in point.on_ring if site not in ring and point.edges[ring[-1], site]
            ]:
                ring.append(onward[0])
            rings += [tuple(ring)] if ring[1:] else []
        return Solution(tuple(rings), dict(iter(point.arcs)))

"""What a real layer often gets wrong: sites that it does not reach, and lines that fail to meet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from instances.errors import InputError, listing
from instances.problem.distances import Array
from instances.problem.sites import Site
from instances.problem.streets import Numbers, Streets
from instances.problem.ways import cheapest_ways
from instances.readers.streets.distances import graph_of
from instances.readers.streets.joining import Ground

_FAR_KM, _NEAR_KM = 0.2, 0.0015
"""A drop above the first is far, and a gap below the second is a near miss."""
_FAR_SHARE, _NEAR_SHARE = 0.05, 0.002
"""The same for x and y, whose unit is unknown, as shares of the layer's extent."""
_DETOUR = 10
"""In largest gaps. An end that the streets connect within so many is no miss, but a tight bend."""
_ELSEWHERE = 10
"""In extents of the layer. With no site nearer than that, it is the wrong one."""
_SHOWN = 3


class Survey:
    """Each warning has its remedy."""

    def __init__(self, streets: Streets, sites: Sequence[Site], ground: Ground) -> None:
        self._streets, self._sites, self._ground = streets, sites, ground
        self._extent = float(np.hypot(*np.ptp(ground.flat(streets.points), axis=0)))
        usual = float(np.median(streets.lengths))
        self._far, self._near = (
            max(_FAR_SHARE * self._extent, usual),
            min(_NEAR_SHARE * self._extent, usual / 10),
        )
        if ground.geographic:
            self._far, self._near = _FAR_KM, _NEAR_KM

    def check_place(self) -> None:
        """Refuse lines that are nowhere near any site."""
        if (nearest := self._streets.drops.min()) > max(self._far, _ELSEWHERE * self._extent):
            system = (
                "Are the two coordinates swapped"
                if self._ground.geographic
                else "Are both in one plane (--crs)"
            )
            raise InputError(
                f"the nearest site is {self._length(nearest)} from these lines. {system}, "
                "or is this the layer of another place?"
            )

    def warnings(self) -> Iterator[str]:
        """None for a tidy layer."""
        yield from self._pieces()
        drops = self._streets.drops
        if far := [k for k in np.argsort(-drops).tolist() if drops[k] > self._far]:
            named = [f"{self._sites[k].id!r} ({self._length(drops[k])})" for k in far[:_SHOWN]]
            yield (
                f"{len(far):,} site(s) are far from any line, and get a long straight drop: "
                f"{_some(named, len(far))}; check their positions, or add the lines that lead to them"
            )
        if misses := self._near_misses():
            named = [f"at {self._place(end)} (gap {self._length(gap)})" for end, gap in misses[:_SHOWN]]
            yield (
                f"{len(misses):,} line end(s) nearly meet another line but share no vertex with it, so they "
                f"do not connect: {_some(named, len(misses))}; snap them together in a GIS if they should"
            )

    def _pieces(self) -> Iterator[str]:
        streets = self._streets
        count, piece = connected_components(graph_of(streets), directed=False)
        if count == 1:
            return
        sites, lengths = (
            piece[streets.feet],
            np.bincount(piece[streets.segments[:, 0]], streets.lengths, count),
        )
        main, *others = np.lexsort((-lengths, -np.bincount(sites, minlength=count))).tolist()
        named = []
        for other in others[:_SHOWN]:
            ids = [self._sites[k].id for k in np.flatnonzero(sites == other).tolist()]
            where = self._place(int(np.argmax(piece == other)))
            named.append(
                f"{self._length(lengths[other])} at {where}, with {listing(ids, _SHOWN) or 'no site'}"
            )
        harm = "No link can pass between pieces" if (sites != main).any() else "All sites are on the largest"
        yield (
            f"the lines form {count:,} pieces that do not connect; apart from the largest are "
            f"{_some(named, len(others), '; ')}. {harm}. Lines connect only at a shared vertex: "
            "join the pieces in a GIS, or delete the stray ones"
        )

    def _near_misses(self) -> list[tuple[int, float]]:
        """Each dead end with its gap. Two ends that miss each other count once."""
        streets, ground = self._streets, self._ground
        ends = np.flatnonzero(np.bincount(streets.segments.ravel()) == 1)
        places, index = (
            shapely.points(ground.flat(streets.points[ends])),
            ground.index(streets.points, streets.segments),
        )
        end, segment = index.query(places, "dwithin", self._near)
        is_other = (streets.segments[segment] != ends[end, None]).all(axis=1)
        end, segment = end[is_other], segment[is_other]
        gaps: Array = shapely.distance(places[end], index.geometries[segment])
        unpriced, misses = replace(streets, factors=np.ones(len(streets.factors))), dict[int, float]()
        for k in np.argsort(gaps, kind="stable").tolist():
            start, others = int(ends[end[k]]), streets.segments[segment[k]].tolist()
            if start in misses or any(self._is_beside(start, other) for other in others if other in misses):
                continue
            if not cheapest_ways(unpriced, start, others, most=_DETOUR * self._near):
                misses[start] = gaps[k]
        return list(misses.items())

    def _is_beside(self, a: int, b: int) -> bool:
        pair: Numbers = np.array([[a], [b]])
        return bool(self._ground.lengths(*self._streets.points[pair])[0] <= self._near)

    def _length(self, length: float) -> str:
        if not self._ground.geographic:
            return f"{length:.6g}"
        return f"{length:,.1f} km" if length >= 1 else f"{1000 * length:.3g} m"

    def _place(self, vertex: int) -> str:
        x, y = self._streets.points[vertex].tolist()
        return f"lat {y:.6f}, lon {x:.6f}" if self._ground.geographic else f"({x:.10g}, {y:.10g})"


def _some(named: Sequence[str], count: int, separator: str = ", ") -> str:
    return separator.join(named) + (f" and {count - len(named):,} more" if count > len(named) else "")

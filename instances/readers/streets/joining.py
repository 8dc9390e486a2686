"""Join lines where they share a vertex, and each site to the nearest point of the nearest line."""

from dataclasses import dataclass

import numpy as np
import shapely

from instances.errors import InputError
from instances.problem.distances import Array
from instances.problem.sphere import EARTH_RADIUS_KM, cosine, paired_km
from instances.problem.streets import Numbers, Streets

_NOISE = 2.0**-48
"""Of the largest coordinate. A foot this near to a vertex, or to its own site, is that point."""


@dataclass(frozen=True)
class Ground:
    """The plane, or the Earth around some longitude."""

    geographic: bool
    centre: tuple[float, float]

    def lengths(self, starts: Array, ends: Array) -> Array:
        """Of the straight line in each row."""
        return paired_km(starts, ends) if self.geographic else np.sqrt(np.square(ends - starts).sum(axis=1))

    def offsets(self, origins: Array, points: Array) -> Array:
        """In coordinates, the short way round the Earth."""
        offsets = points - origins
        if self.geographic:
            offsets[:, 0] -= 360 * np.rint(offsets[:, 0] / 360)
        return offsets

    def scales(self, points: Array) -> Array:
        """The length of a unit of each coordinate, near each point."""
        if not self.geographic:
            return np.ones_like(points)
        return np.radians(EARTH_RADIUS_KM) * np.column_stack([cosine(points[:, 1]), np.ones(len(points))])

    def flat(self, points: Array) -> Array:
        """On a map that is true at the centre."""
        centre = np.array([self.centre])
        return self.offsets(centre, points) * self.scales(centre)

    def index(self, points: Array, segments: Numbers) -> shapely.STRtree:
        """Of the segments, on that map."""
        return shapely.STRtree(shapely.linestrings(self.flat(points)[segments]))


def joined(starts: Array, ends: Array, factors: Array, sites: Array, ground: Ground) -> Streets:
    """The streets with these segments. The order of the segments makes no difference to them."""
    points, vertex = np.unique(np.concatenate([starts, ends]) + 0.0, axis=0, return_inverse=True)
    segments, factors = _distinct(vertex.reshape(2, -1).T, factors)
    if not len(segments):
        raise InputError("each of its lines is a single point")
    nearest, share, feet = _feet(points, segments, sites, ground)
    is_inside = (share > 0) & (share < 1)
    new, first, place = np.unique(feet[is_inside], axis=0, return_index=True, return_inverse=True)
    foot = segments[nearest, (share == 1).astype(int)]
    foot[is_inside] = len(points) + place.ravel()
    # Each segment becomes a chain, from its first vertex through the feet on it to its last.
    count = np.arange(len(segments))
    owner = np.concatenate([count, count, nearest[is_inside][first]])
    along = np.concatenate([np.zeros(len(count)), np.ones(len(count)), share[is_inside][first]])
    order = np.lexsort((along, owner))
    chain = np.concatenate([*segments.T, len(points) + np.arange(len(new))])[order]
    is_piece = owner[order][:-1] == owner[order][1:]
    pieces = np.column_stack([chain[:-1], chain[1:]])[is_piece]
    segments, factors = _distinct(pieces, factors[owner[order][:-1][is_piece]])
    points = np.concatenate([points, new])
    lengths, drops = ground.lengths(*points[segments.T]), ground.lengths(sites, points[foot])
    return Streets(points, segments, lengths, factors, foot, drops)


def _distinct(segments: Numbers, factors: Array) -> tuple[Numbers, Array]:
    """Two lines between the same vertices lie in one trench, so only the cheaper counts."""
    is_segment = segments[:, 0] != segments[:, 1]
    segments, factors = np.sort(segments[is_segment], axis=1), factors[is_segment]
    order = np.lexsort((factors, segments[:, 1], segments[:, 0]))
    kept = order[np.diff(segments[order], axis=0, prepend=[[-1, -1]]).any(axis=1)]
    return segments[kept], factors[kept]


def _feet(points: Array, segments: Numbers, sites: Array, ground: Ground) -> tuple[Numbers, Array, Array]:
    """Each site's nearest segment, the share of it that lies before the nearest point, and that point.

    The index only lists segments. Our own arithmetic chooses, so that every machine gets the same instance.
    """
    index, places = ground.index(points, segments), shapely.points(ground.flat(sites))
    distances = index.query_nearest(places, return_distance=True, all_matches=False)[1]
    scales, noise = ground.scales(sites), _NOISE * max(np.abs(points).max(), np.abs(sites).max())
    stretch = np.maximum(scales[:, 0], 1e-9) / max(ground.scales(np.array([ground.centre]))[0, 0], 1e-9)
    reach = 1.001 * distances * np.maximum(stretch, 1 / stretch) + 1e3 * noise
    site, segment = index.query(places, "dwithin", reach)
    start, end = points[segments[segment].T]
    span, towards = ground.offsets(start, end), ground.offsets(start, sites[site])
    flat_span, flat_towards = span * scales[site], towards * scales[site]
    with np.errstate(invalid="ignore", divide="ignore"):
        share = np.nan_to_num((flat_span * flat_towards).sum(axis=1) / np.square(flat_span).sum(axis=1))
    size = np.abs(span).max(axis=1)
    share = np.where(share * size <= noise, 0, np.where((1 - share) * size <= noise, 1, share))
    feet = np.where(share[:, None] == 1, end, start + share[:, None] * span)
    away, is_inside = ground.offsets(feet, sites[site]), (share > 0) & (share < 1)
    order = np.lexsort((segment, is_inside, np.square(away * scales[site]).sum(axis=1), site))
    best = order[np.diff(site[order], prepend=-1) > 0]
    is_on_it = is_inside[best] & (np.abs(away[best]).max(axis=1) <= noise)
    wrapped = ground.offsets(np.zeros(2), feet[best])
    return segment[best], share[best], np.where(is_on_it[:, None], sites, wrapped) + 0.0

"""Positions that are valid, and yet unlikely to be what was meant."""

from collections.abc import Iterator, Sequence

import numpy as np

from instances.errors import listing
from instances.problem.distances import Array
from instances.problem.sites import Site
from instances.problem.sphere import great_circle_km

_FAR = 10
"""Sites are astray if they are this many times further from the middle than all of the majority."""
_FAR_IF_EXPLAINED, _KM_IF_EXPLAINED = 3, 1000
"""As much is enough if a slip of the pen would bring the site among the others."""
_FEWEST_TO_COMPARE = 3
_ICE = (-62, 81)
"""Hardly any site lies beyond these latitudes."""
_NEAR_ZERO_KM = 300
_OTHER_UNIT = 100
"""Sizes that leave a gap of this factor are in two units."""
_SLIPS = {
    "its two coordinates swapped": lambda x, y: (y, x),
    "the other sign of its longitude": lambda x, y: (-x, y),
    "the other sign of its latitude": lambda x, y: (x, -y),
}


def position_warnings(sites: Sequence[Site], *, geographic: bool) -> Iterator[str]:
    """Name the sites that seem misplaced."""
    points = np.array([site.point for site in sites], np.float64)[:, :2]
    named = np.zeros(len(sites), np.bool_)

    def names(flags: np.ndarray) -> str:
        named[flags] = True
        return listing(sites[k].id for k in np.flatnonzero(flags).tolist())

    at_zero = np.abs(points).max(axis=1) == 0
    others = points[~at_zero]
    if at_zero.all() and len(sites) >= _FEWEST_TO_COMPARE:
        yield "every site is at 0, 0, as formulas leave them that were never calculated"
    if geographic and at_zero.any() and len(others):
        nearest = great_circle_km(np.zeros((1, 2)), others).min()
        if nearest > _NEAR_ZERO_KM:
            yield f"{names(at_zero)}: latitude and longitude are 0, which often stands for a missing position"
    if not geographic and (small := _in_a_smaller_unit(points)).any():
        yield (
            f"the coordinates of {names(small if 2 * small.sum() <= len(small) else ~small)} differ in size "
            f"from the others by a factor of {_OTHER_UNIT} or more; are the units mixed?"
        )
    if geographic and not _ICE[0] < np.median(points[:, 1]) < _ICE[1]:
        yield f"the sites lie near a pole, at latitude {np.median(points[:, 1]):.0f}; is that the longitude?"
    if len(sites) < _FEWEST_TO_COMPARE:
        return
    middle = _middle(points, geographic)
    away = _distances(middle, points, geographic)
    centre = points[away.argmin()]  # a site, since the middle of two equal groups is in neither
    from_centre = _distances(centre, points, geographic)
    radius = float(np.quantile(from_centre, 0.5, method="lower"))
    far = (
        min(_FAR * radius, max(_FAR_IF_EXPLAINED * radius, _KM_IF_EXPLAINED)) if geographic else _FAR * radius
    )
    for slip, undo in _SLIPS.items() if geographic or radius < np.abs(centre).max() / _FAR else ():
        mended = _distances(centre, np.column_stack(undo(*points.T)), geographic)
        explained = (from_centre > np.maximum(far, _FAR * mended)) & (mended < _FAR * radius) & ~named
        if explained.any():
            yield f"{names(explained)}: far from the other sites, but near them with {slip}"
    if len(sites) > _FEWEST_TO_COMPARE and (astray := (away > _reach_of_the_majority(away)) & ~named).any():
        distance = f"{away[astray].min():,.0f} km" if geographic else f"{away[astray].min():.6g}"
        yield f"{names(astray)}: {distance} or more from most sites; check its position and unit"


def look_like_degrees(sites: Sequence[Site]) -> bool:
    """Whether planar x and y are more likely longitude and latitude, in either order."""
    points = np.array([site.point for site in sites], np.float64)[:, :2]
    low, high = np.quantile(points, [0.1, 0.9], axis=0, method="nearest")  # a stray site changes nothing
    smaller, larger = sorted(np.maximum(np.abs(low), np.abs(high)))
    if len(points) < 2 or smaller > 90 or larger > 180:
        return False

    def are_finer_than(step: float) -> bool:
        return bool(np.mean(np.abs(points / step - np.round(points / step)) > 1e-6) >= 0.5)

    if (high - low).max() < larger / 4:
        return are_finer_than(1)
    # Made-up instances fill a square that has a corner at the origin, or its centre.
    if ((low < 0) & (high > 0)).all():
        return are_finer_than(0.01)
    starts_at_origin = ((points.min(axis=0) >= 0) & (points.min(axis=0) < np.ptp(points, axis=0) / 4)).all()
    return are_finer_than(0.1) and not starts_at_origin


def _in_a_smaller_unit(points: Array) -> np.ndarray:
    size = np.abs(points).max(axis=1)
    sizes = np.sort(size[size > 0])
    gaps = np.flatnonzero(sizes[2:] > _OTHER_UNIT * sizes[1:-1])  # one site may just be near the origin
    return size <= sizes[gaps[-1] + 1] if len(gaps) else np.zeros(len(points), np.bool_)


def _middle(points: Array, geographic: bool) -> Array:
    x, y = points.T
    if geographic and np.std(x % 360) < np.std(x) / 2:  # on both sides of the date line
        return np.array([(np.median(x % 360) + 180) % 360 - 180, np.median(y)])
    return np.median(points, axis=0)


def _distances(origin: Array, points: Array, geographic: bool) -> Array:
    return great_circle_km(origin[None], points)[0] if geographic else np.hypot(*(points - origin).T)


def _reach_of_the_majority(away: Array) -> float:
    ranked = np.sort(away)[len(away) // 2 :]
    gaps = np.flatnonzero((ranked[1:] > _FAR * ranked[:-1]) & (ranked[:-1] > 0))
    return float(ranked[gaps[0]]) if len(gaps) else np.inf

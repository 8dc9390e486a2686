"""Whether x is the easting. Many surveyors call the northing X, and GIS tools never do."""

from typing import Any

import numpy as np

from instances.problem.distances import Array
from instances.problem.sites import SiteList
from instances.problem.sphere import great_circle_km
from instances.readers.raw.read_log import ReadLog

MARGIN = 4.0
"""Degrees. A system is often used somewhat beyond its stated area."""
_TIGHT_MARGIN = 0.1
_COMPARED_SITES = 100
_SAME_PLACE_KM = 10.0  # the degrees may have only one decimal


def is_northing_first(system: Any, as_given: Array, turned: Array, listed: SiteList, log: ReadLog) -> bool:
    """`as_given` and `turned` are the sites in degrees, under each of the two readings."""
    if listed.stated_degrees is not None:
        km = np.array([_median_km(listed.stated_degrees, degrees) for degrees in (as_given, turned)])
        if km.min() < _SAME_PLACE_KM:
            return bool(km.argmin())
        log.warn(
            f"in {system.name}, x and y are {km.min():,.0f} km from the file's own latitude and longitude; "
            "check --crs"
        )
    may_be_northing = listed.has_bare_axes and _calls_the_northing_x(system)
    if outside(system, as_given).all() and not outside(system, turned).any():
        if not may_be_northing:
            log.warn(
                f"x is read as the northing, since only so do the sites lie in the area of {system.name}; "
                "check --crs"
            )
        return True
    if not may_be_northing:
        return False
    strays, turned_strays = (outside(system, degrees, _TIGHT_MARGIN).mean() for degrees in (as_given, turned))
    if turned_strays > strays:
        return False
    is_turned = bool(strays > 0.5 and turned_strays == 0)
    x, y = (log.columns[axis] for axis in ("x", "y"))
    log.warn(
        f"{system.name} calls the northing X, but GIS tools do not, and {x!r} is read as the "
        f"{'northing' if is_turned else 'easting'}. Settle it with --columns x={y},y={x} if it is the "
        f"northing, or else with --columns x={x},y={y}"
    )
    return is_turned


def outside(system: Any, degrees: Array, margin: float = MARGIN) -> np.ndarray:
    """Which of these positions the system is not meant for."""
    is_nowhere = ~np.isfinite(degrees.sum(axis=1))
    if (area := system.area_of_use) is None:
        return is_nowhere
    longitude, latitude = np.where(is_nowhere[:, None], 0, degrees).T
    width = (area.east - area.west) % 360 or 360
    beside = (longitude - area.west + margin) % 360 > width + 2 * margin
    return is_nowhere | beside | (latitude < area.south - margin) | (latitude > area.north + margin)


def _median_km(stated: Array, degrees: Array) -> float:
    both = np.flatnonzero(np.isfinite(stated + degrees).all(axis=1))[:_COMPARED_SITES]
    return float(np.median(great_circle_km(stated[both], degrees[both]).diagonal())) if len(both) else np.inf


def _calls_the_northing_x(system: Any) -> bool:
    """Or lists it first, without calling the easting X."""
    first, second = system.axis_info[:2]
    if first.direction in ("north", "south") and second.direction in ("east", "west"):
        return first.abbrev.upper() != "Y"
    return second.abbrev.upper() == "X" and second.direction in ("north", "south")

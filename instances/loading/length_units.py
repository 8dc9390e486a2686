"""A rule's column of lengths, from the unit that its heading names to that of the distances."""

from dataclasses import replace

import numpy as np

from instances.problem.sites import SiteList
from instances.problem.sphere import great_circle_km
from instances.readers.columns.units import METRES
from instances.readers.raw.read_log import ReadLog

_OTHER_UNIT = 20
"""Roads are longer than straight lines, but not by this factor."""
_GRID_METRES = 1e5  # no map has so many kilometres


def with_column_in(unit: str | None, name: str, listed: SiteList, log: ReadLog) -> SiteList:
    """Where the distances' unit is unknown nothing is converted, and a plain mismatch gets a warning."""
    given = log.length_units[name]
    if given == unit:
        return listed
    if unit is None or unit not in METRES:
        if unit or _cannot_be_in(METRES[given], listed):
            log.warn(
                f"the heading of {name} says {given}, but it is read in "
                f"{unit or 'the unit of the distances, which seems to be another'}"
            )
        return listed
    log.converted[name] = f"{given} converted to {unit}"
    sites = tuple(
        replace(site, rules={**site.rules, name: length * METRES[given] / METRES[unit]})
        if (length := site.rules.get(name))
        else site
        for site in listed.sites
    )
    return replace(listed, sites=sites)


def _cannot_be_in(metres: float, listed: SiteList) -> bool:
    """Whether the distances are plainly not in a unit of so many metres."""
    if listed.sites[0].point is None:
        return False
    points = np.array([site.point for site in listed.sites])
    if listed.matrices is None:
        return bool(metres >= METRES["km"] and np.abs(points).max() > _GRID_METRES)
    if not listed.geographic:
        return False
    roads, straight = listed.matrices[1][0], great_circle_km(points[:1], points)[0] * METRES["km"] / metres
    known = np.isfinite(roads) & (straight > 0)
    return bool(known.any() and not 1 / _OTHER_UNIT < np.median(roads[known] / straight[known]) < _OTHER_UNIT)

"""From a known reference system to longitude and latitude."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from instances.errors import InputError, listing
from instances.problem.distances import Array
from instances.problem.sites import SiteList
from instances.readers.geography.axis_order import is_northing_first, outside
from instances.readers.geography.unlikely_positions import look_like_degrees
from instances.readers.raw.extras import gis_library
from instances.readers.raw.read_log import ReadLog

WGS_84 = "EPSG:4326"

# Degrees on WGS 84, and on ETRS89 and NAD83, which are within two metres of it.
_DEGREES = re.compile(r"(.*CRS:?84|(.*\W)?(4326|4258|4269|4979))\s*", re.I)
_DECIMALS = 9  # a tenth of a millimetre. PROJ's last bits vary between machines, and would vary the hash.
_UNDEFINED = re.compile(r'GEOG(CS|CRS)\["undefined', re.I)  # what GDAL makes of a GeoPackage's srs_id 0


def in_degrees(listed: SiteList, chosen: str | None, log: ReadLog, *, is_shared: bool = False) -> SiteList:
    """The sites in longitude and latitude, if the user or the file names their system.

    A choice that `is_shared` with a second file may be meant for that alone, where this one is in degrees.
    """
    name = chosen or listed.crs
    if name is None or not listed.sites:
        return listed
    if listed.sites[0].point is None:
        raise InputError("--crs needs coordinates, and the file has none")
    if is_undefined(listed.crs):
        if not chosen:
            return _without_a_system(listed, log)
    elif chosen and listed.crs not in (None, WGS_84) and _system(chosen) != _system(str(listed.crs)):
        log.warn(f"--crs {chosen} replaces the file's own system, {_system(str(listed.crs)).name}")
    if _DEGREES.fullmatch(name):
        log.position += ", as longitude and latitude"
        return replace(listed, geographic=True)
    system = _system(name)
    if not (system.is_projected or system.is_geographic):
        if chosen:
            raise InputError(f"--crs {chosen} ({system.name}) is neither projected nor geographic")
        log.warn(f"the system {system.name!r} has no place on Earth, so x and y stay planar; use --crs")
        return listed
    points = np.array([site.point for site in listed.sites], np.float64)[:, :2]
    if system.is_projected and (np.abs(points) <= (180, 90)).all():
        if is_shared:
            return replace(listed, geographic=True)
        raise InputError(f"{system.name} is projected, but these coordinates are degrees; use --crs {WGS_84}")
    degrees = _transformed(system, points)
    if system.is_projected:
        turned = _transformed(system, points[:, ::-1])
        if is_northing_first(system, degrees, turned, listed, log):
            degrees = turned
            log.position += ", with x as the northing"
    for site, point in zip(listed.sites, degrees, strict=True):
        if not np.isfinite(point).all():
            raise InputError(f"{site.place} ({site.id!r}): {site.point} is no position in {system.name}")
    if strays := [site.id for site, out in zip(listed.sites, outside(system, degrees), strict=True) if out]:
        log.warn(
            f"{system.name} is not meant for the place where {listing(strays, 3)} would be; "
            "check --crs, and that x is the easting"
        )
    log.position += f", converted from {system.name}"
    log.system = name
    sites = tuple(replace(s, point=tuple(p)) for s, p in zip(listed.sites, degrees.tolist(), strict=True))
    return replace(listed, sites=sites, geographic=True)


def points_in_degrees(points: Array, name: str) -> Array:
    """From the system of this name, with no checks."""
    return points if _DEGREES.fullmatch(name) else _transformed(_system(name), points)


def points_in_system(degrees: Array, name: str) -> Array:
    """The way back."""
    return _transformed(_system(name), degrees, "INVERSE")


def is_undefined(name: str | None) -> bool:
    """Whether a file names this system only because its format needs one."""
    return bool(_UNDEFINED.match(name or ""))


def _without_a_system(listed: SiteList, log: ReadLog) -> SiteList:
    """Programs write that for any layer whose system they do not know, such as a floor plan."""
    are_degrees = look_like_degrees(listed.sites)
    reading = "are taken for longitude and latitude" if are_degrees else "stay planar"
    log.warn(f"its reference system is undefined, and x and y {reading}; give it with --crs")
    return replace(listed, geographic=are_degrees, crs=None)


def _system(name: str) -> Any:
    pyproj = gis_library("pyproj", f"the reference system {listing([name])}")
    try:
        return pyproj.CRS.from_user_input(name)
    except (pyproj.exceptions.ProjError, ValueError, TypeError, RecursionError):
        raise InputError(
            f"unknown reference system {listing([name])}; give its code, as in --crs EPSG:32632"
        ) from None


def _transformed(system: Any, points: Array, direction: str = "FORWARD") -> Array:
    import pyproj

    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)  # PROJ can fetch correction grids
    try:
        transformer = pyproj.Transformer.from_crs(system, WGS_84, always_xy=True)
        return np.column_stack(transformer.transform(*points.T.tolist(), direction=direction)).round(
            _DECIMALS
        )
    except pyproj.exceptions.ProjError:
        raise InputError(f"there is no way from {system.name} to longitude and latitude") from None
    finally:
        pyproj.network.set_network_enabled(was_online)

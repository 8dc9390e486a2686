"""Our own instance file: sites with coordinates, or with cost matrices."""

from dataclasses import replace
from typing import Any

from instances.account import Account
from instances.distances import Array, check_distance
from instances.errors import InputError, naming
from instances.limits import check_site_count
from instances.readers.columns.sites import attributes
from instances.readers.columns.table import property_columns
from instances.readers.columns.unused import note_unused
from instances.readers.columns.vocabulary import find, tiers
from instances.readers.formats.other_keys import note_other_keys
from instances.readers.raw.json_values import (
    as_id,
    as_list,
    as_number,
    as_object,
    check_format,
    refuse_misspellings,
)
from instances.sites import Site, SiteList
from instances.validation import cost_matrix

_GROUPS = ("depots", "customers")
_MATRICES = ("routing_cost", "assignment_cost")
_FACTORS = ("routing_weight", "assignment_weight")
_KEYS = ("format", "name", "distance", *_GROUPS, *_MATRICES, *_FACTORS)


def read_instance_json(document: dict[str, Any], account: Account) -> SiteList:
    """The sites and costs of an instance file."""
    check_format(document)
    refuse_misspellings(document, _KEYS)
    document = {key: value for key, value in document.items() if value is not None}
    if "customers" not in document:
        kind = "a solution" if "rings" in document else "neither an instance nor GeoJSON"
        raise InputError(f"there is no 'customers' list: this is {kind}")
    check_site_count(sum(len(as_list(repr(group), document.get(group, []))) for group in _GROUPS))
    sites, geographic = _sites(document)
    sites = _with_other_keys(sites, document, account)
    note_other_keys({key: value for key, value in document.items() if key not in _KEYS}, account)
    account.id, account.role = "'id'", "the lists 'depots' and 'customers'"
    account.position = "'lat' and 'lon'" if geographic else "'x' and 'y'"
    matrices = _matrices(document, [site.id for site in sites])
    if matrices is None and sites and sites[0].point is None:
        raise InputError(
            f"{sites[0].place} has no position: give x and y, or lat and lon, or the two cost matrices"
        )
    if "distance" in document:
        check_distance(document["distance"])
        if matrices:
            raise InputError("give either 'distance' or the cost matrices, not both")
    routing, assignment = (_factor(document, key) for key in _FACTORS)
    return SiteList(sites, geographic, document.get("distance"), matrices, (routing, assignment))


def _with_other_keys(sites: tuple[Site, ...], document: dict[str, Any], account: Account) -> tuple[Site, ...]:
    """A site's other keys are like a sheet's other columns."""
    entries = [entry for group in _GROUPS for entry in document.get(group, [])]
    columns = property_columns([entry if isinstance(entry, dict) else {} for entry in entries])
    axes = ("x", "y", "longitude", "latitude")
    others = [c for c in columns if c.heading != "id" and not any(tiers(axis, [c.heading]) for axis in axes)]
    if any(column.heading == "weight" for column in others):
        account.weight = "'weight'"
    note_unused([c for c in others if c.heading != "weight"], None, account)
    given = attributes(others, [site.place for site in sites])
    return tuple(replace(site, attributes=own) for site, own in zip(sites, given, strict=True))


def _sites(document: dict[str, Any]) -> tuple[tuple[Site, ...], bool]:
    sites: list[Site] = []
    first_axes: tuple[str, ...] = ()
    for group in _GROUPS:
        for position, entry in enumerate(as_list(repr(group), document.get(group, []))):
            place = f"{group}[{position}]"
            with naming(place):
                record = {"id": entry} if isinstance(entry, str) else as_object("a site", entry)
                refuse_misspellings(record, ("id", "weight"))
                if "id" not in record:
                    raise InputError("the site has no 'id'")
                site_id = as_id("id", record["id"])
            with naming(f"{place} ({site_id!r})"):
                point = _point(record)
                if sites and tuple(point) != first_axes:
                    here, there = (" and ".join(axes) or "no position" for axes in (point, first_axes))
                    raise InputError(f"it has {here}, but {sites[0].place} has {there}")
                weight = 1.0 if record.get("weight") is None else as_number("weight", record["weight"])
            first_axes = tuple(point)
            sites.append(Site(site_id, place, tuple(point.values()) or None, group == "depots", weight))
    return tuple(sites), "latitude" in first_axes


def _point(record: dict[str, Any]) -> dict[str, float]:
    keys = [key for key, value in record.items() if value is not None]
    point = {
        axis: as_number(keys[at], record[keys[at]])
        for axis in ("x", "y", "longitude", "latitude")
        if (at := find(axis, keys)) is not None
    }
    if tuple(point) not in ((), ("x", "y"), ("longitude", "latitude")):
        raise InputError(f"give either x and y, or lat and lon, not {' and '.join(point)}")
    return point


def _matrices(document: dict[str, Any], ids: list[str]) -> tuple[Array, Array] | None:
    missing = [key for key in _MATRICES if key not in document]
    if len(missing) == len(_MATRICES):
        return None
    if missing:
        raise InputError(f"{missing[0]!r} is missing: give both cost matrices, or neither")
    routing, assignment = (_matrix(key, document[key], ids) for key in _MATRICES)
    return routing, assignment


def _matrix(key: str, value: Any, ids: list[str]) -> Array:
    rows = as_list(key, value)
    if len(rows) != len(ids):
        raise InputError(f"{key} has {len(rows)} row(s) for {len(ids)} sites, depots and then customers")
    for number, row in enumerate(rows, 1):
        if len(as_list(f"{key}: row {number}", row)) != len(ids):
            raise InputError(f"{key}: row {number} has {len(row)} number(s) for {len(ids)} sites")
        if not set(map(type, row)) <= {int, float}:  # numpy would take "3", true and null for numbers
            for column, entry in enumerate(row, 1):
                as_number(f"{key}: row {number}, column {column}", entry)
    return cost_matrix(key, rows, ids, symmetric=key == "routing_cost")


def _factor(document: dict[str, Any], key: str) -> float:
    factor = as_number(key, document.get(key, 1))
    if factor < 0:
        raise InputError(f"{key} must not be negative, but is {factor:g}")
    return factor

"""Our own instance file: sites with coordinates, or with cost matrices."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from instances.errors import InputError, listing, naming
from instances.limits import check_site_count
from instances.options.kinds import check_distance
from instances.options.reading import NETWORK_KEYS, NETWORK_SUFFIXES, ReadingOptions
from instances.options.rules import LIMITS, SITE_RULES, SITE_VALUES
from instances.problem.distances import Array
from instances.problem.sites import ROLES, Site, SiteList
from instances.problem.validation import cost_matrix, diagonal_warning, float_array
from instances.readers.columns.sites import attributes
from instances.readers.columns.table import property_columns
from instances.readers.columns.unused import note_unused
from instances.readers.columns.vocabulary import find, tiers
from instances.readers.formats.json_rules import RULE_KEYS, own_rules, shared_rules
from instances.readers.formats.other_keys import note_other_keys
from instances.readers.raw.json_values import (
    as_id,
    as_list,
    as_number,
    as_object,
    check_format,
    refuse_misspellings,
)
from instances.readers.raw.read_log import ReadLog

_GROUPS = tuple(f"{role}s" for role in ROLES)
_MATRICES = ("routing_cost", "assignment_cost")
_FACTORS = ("routing_weight", "assignment_weight")
_FIRST_KEYS = ("format", "name", "distance", "depots", "customers", *_MATRICES, *_FACTORS)
_OF_STREETS = (*NETWORK_KEYS, "protected")
_SINCE_FORMAT_3 = ("candidates", *LIMITS, *_OF_STREETS, "required_links")
_KEYS = (*_FIRST_KEYS, "candidates", *RULE_KEYS, *NETWORK_KEYS)
_ALIASES = {"require_links": "required_links"}
_SITE_KEYS = tuple(name for name in SITE_VALUES if name != "demand")


def read_instance_json(
    document: dict[str, Any], folder: Path, options: ReadingOptions, log: ReadLog
) -> SiteList:
    """The sites and costs of a file in this folder."""
    check_format(document, newest=3)
    version = document.get("format")
    if "required_links" not in document:  # the option's own name will do too
        document = {_ALIASES.get(key, key): value for key, value in document.items()}
    # Format 1 let any other key be, unless it was like one of its own.
    checked = _KEYS if version == 3 else _FIRST_KEYS
    refuse_misspellings({key: None for key in document if key in checked or key not in _KEYS}, checked)
    document = {key: value for key, value in document.items() if value is not None}
    if "customers" not in document:
        kind = "a solution" if "rings" in document else "neither an instance nor GeoJSON"
        raise InputError(f"there is no 'customers' list: this is {kind}")
    site_keys = _SITE_KEYS
    if version in (1, 2):
        document, site_keys = _without_later_keys(document, log), tuple(SITE_RULES)
    elif version is None and not options.network and not _names_a_layer(document.get("network")):
        # A file that states no format may be older than these keys, and use them for notes.
        if document.get("protected") is True:
            log.warn("'protected' is not used, since 'network' names no layer of lines")
        document = _without(document, [key for key in _OF_STREETS if key in document], log)
    check_site_count(sum(len(as_list(repr(group), document.get(group, []))) for group in _GROUPS))
    sites, geographic = _sites(document, site_keys)
    sites = _with_other_keys(sites, document, site_keys, log)
    note_other_keys({key: value for key, value in document.items() if key not in _KEYS}, log)
    groups = (
        "'depots', 'customers' and 'candidates'" if document.get("candidates") else "'depots' and 'customers'"
    )
    log.id, log.role = "'id'", f"the lists {groups}"
    log.position = "'lat' and 'lon'" if geographic else "'x' and 'y'"
    matrices = _matrices(document, [site.id for site in sites], log, not options.symmetrize)
    if matrices is None and sites and sites[0].point is None:
        raise InputError(
            f"{sites[0].place} has no position: give x and y, or lat and lon, or the two cost matrices"
        )
    if "distance" in document:
        check_distance(document["distance"])
        if matrices:
            raise InputError("give either 'distance' or the cost matrices, not both")
    routing, assignment = (_factor(document, key) for key in _FACTORS)
    rule, factors = document.get("distance"), (routing, assignment)
    for price, factor in zip(("ring_price", "spoke_price"), _FACTORS, strict=True):
        if price in document and factor in document:
            raise InputError(f"give either {price!r} or {factor!r}, not both")
    network = ReadingOptions.checked({key: document.get(key) for key in NETWORK_KEYS})
    network = replace(network, network=network.network and folder / network.network)
    return SiteList(sites, geographic, rule, matrices, factors, rules=shared_rules(document), network=network)


def _without_later_keys(document: dict[str, Any], log: ReadLog) -> dict[str, Any]:
    """In a file that states format 1 or 2, the keys that format 3 added are extras like any other."""
    later = [key for key in document if key in _SINCE_FORMAT_3]
    entries = [entry for group in _GROUPS[:2] for entry in as_list(repr(group), document.get(group, []))]
    of_sites = [key for entry in entries if isinstance(entry, dict) for key in entry if key in LIMITS]
    if later or of_sites:
        keys = listing(dict.fromkeys([*later, *of_sites]), 12)
        log.warn(
            f'not used in format {document["format"]:g}: {keys}; for candidates and limits, write "format": 3'
        )
    return _without(document, later, log)


def _names_a_layer(value: object) -> bool:
    return isinstance(value, str) and value.lower().removesuffix(".gz").endswith(NETWORK_SUFFIXES)


def _without(document: dict[str, Any], unused: list[str], log: ReadLog) -> dict[str, Any]:
    log.unused += unused
    return {key: value for key, value in document.items() if key not in unused}


def _with_other_keys(
    sites: tuple[Site, ...], document: dict[str, Any], site_keys: Sequence[str], log: ReadLog
) -> tuple[Site, ...]:
    """A site's other keys are like a sheet's other columns."""
    entries = [entry for group in _GROUPS for entry in document.get(group, [])]
    columns = property_columns([entry if isinstance(entry, dict) else {} for entry in entries])
    axes = ("x", "y", "longitude", "latitude")
    others = [c for c in columns if c.heading != "id" and not any(tiers(axis, [c.heading]) for axis in axes)]
    if any(column.heading == "weight" for column in others):
        log.weight = "'weight'"
    log.columns |= {column.heading: column.heading for column in others if column.heading in site_keys}
    if any(column.heading == "demand" and column.values for column in others):
        log.demands.source = "demand"
    note_unused([c for c in others if c.heading not in ("weight", *site_keys)], None, log)
    given = attributes(others, [site.place for site in sites])
    return tuple(replace(site, attributes=own) for site, own in zip(sites, given, strict=True))


def _sites(document: dict[str, Any], site_keys: Sequence[str]) -> tuple[tuple[Site, ...], bool]:
    sites: list[Site] = []
    first_axes: tuple[str, ...] = ()
    checked = ("id", "weight", *(SITE_VALUES if document.get("format") == 3 else ()))
    for role, group in zip(ROLES, _GROUPS, strict=True):
        for position, entry in enumerate(as_list(repr(group), document.get(group, []))):
            place = f"{group}[{position}]"
            with naming(place):
                record = {"id": entry} if isinstance(entry, str) else as_object("a site", entry)
                refuse_misspellings(record, checked)
                if "id" not in record:
                    raise InputError("the site has no 'id'")
                site_id = as_id("id", record["id"])
            with naming(f"{place} ({site_id!r})"):
                point = _point(record)
                if sites and tuple(point) != first_axes:
                    here, there = (" and ".join(axes) or "no position" for axes in (point, first_axes))
                    raise InputError(f"it has {here}, but {sites[0].place} has {there}")
                weight = 1.0 if record.get("weight") is None else as_number("weight", record["weight"])
                rules = own_rules(record, site_keys)
            first_axes, xy = tuple(point), tuple(point.values()) or None
            site = Site(site_id, place, xy, weight=weight, rules=rules).in_role(role)
            demand = record.get("demand")
            sites.append(site if demand is None else site.with_demand(partial(as_number, "demand", demand)))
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


def _matrices(
    document: dict[str, Any], ids: list[str], log: ReadLog, symmetric: bool
) -> tuple[Array, Array] | None:
    missing = [key for key in _MATRICES if key not in document]
    if len(missing) == len(_MATRICES):
        return None
    if missing:
        raise InputError(f"{missing[0]!r} is missing: give both cost matrices, or neither")
    routing, assignment = (_matrix(key, document[key], ids, log, symmetric) for key in _MATRICES)
    return routing, assignment


def _matrix(key: str, value: Any, ids: list[str], log: ReadLog, symmetric: bool) -> Array:
    rows = as_list(key, value)
    if len(rows) != len(ids):
        raise InputError(
            f"{key} has {len(rows)} row(s) for {len(ids)} sites, depots and then customers and any candidates"
        )
    for number, row in enumerate(rows, 1):
        if len(as_list(f"{key}: row {number}", row)) != len(ids):
            raise InputError(f"{key}: row {number} has {len(row)} number(s) for {len(ids)} sites")
        if not set(map(type, row)) <= {int, float, type(None)}:  # numpy would take "3" and true for numbers
            for column, entry in enumerate(row, 1):
                as_number(f"{key}: row {number}, column {column}", 0 if entry is None else entry)
    matrix = float_array(key, rows)
    is_null = np.isnan(matrix)
    # Only null forbids a link. NaN and Infinity are no JSON, and more likely a fault.
    if np.isinf(matrix).any() or is_null.sum() != sum(row.count(None) for row in rows):
        cost_matrix(key, [[entry or 0 for entry in row] for row in rows], ids, symmetric=False)
    matrix[is_null] = np.inf
    if warning := diagonal_warning(key, matrix):
        log.warn(warning)
    return cost_matrix(key, matrix, ids, symmetric=symmetric and key == "routing_cost", may_forbid=True)


def _factor(document: dict[str, Any], key: str) -> float:
    factor = as_number(key, document.get(key, 1))
    if factor < 0:
        raise InputError(f"{key} must not be negative, but is {factor:g}")
    return factor

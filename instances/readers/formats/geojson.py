"""Sites from a GeoJSON layer."""

from pathlib import Path
from typing import Any

import numpy as np

from instances.errors import InputError, listing, naming
from instances.limits import check_site_count
from instances.options.reading import ReadingOptions
from instances.options.rules import SITE_LIMITS
from instances.problem.sites import SiteList
from instances.readers.columns.sites import table_sites
from instances.readers.columns.table import Column, Feature, as_cell, layer_table
from instances.readers.formats.geojson_crs import system_name
from instances.readers.formats.geometry import points_of, shape_of
from instances.readers.formats.other_keys import note_other_keys
from instances.readers.geography.reference_systems import WGS_84, points_in_degrees
from instances.readers.raw.json_values import as_list, as_object, shown
from instances.readers.raw.read_log import ReadLog

_MEMBERS = ("type", "name", "crs", "bbox", "features", "properties")
_MOST_SYSTEMS = 20


def read_geojson(document: dict[str, Any], folder: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """The points of a FeatureCollection, from a file in this folder."""
    listed = features_of(document, log, "sites")
    check_site_count(len(listed))
    features, crs = _features(listed, document.get("crs"), folder, options, log)
    own_ids = Column(-1, "feature id", [as_cell(feature.get("id")) for feature in listed])
    members = _members(document)
    note_other_keys({k: v for k, v in members.items() if k not in _MEMBERS}, log, expects_others=True)
    if outside := sorted({key for feature in listed for key in feature} & {"role", "weight", *SITE_LIMITS}):
        log.warn(f"{listing(outside)} is not used where it stands; move it into each feature's 'properties'")
    return table_sites(layer_table(features, crs, own_ids if own_ids.values else None), options, log)


def features_of(document: dict[str, Any], log: ReadLog, what: str) -> list[Any]:
    """Those of a FeatureCollection, which are sites or lines."""
    if document.get("type") != "FeatureCollection":
        advice = (
            "; this is Esri's JSON, so ask the server for f=geojson" if "geometryType" in document else ""
        )
        raise InputError(
            f"expected a GeoJSON FeatureCollection, but 'type' is {shown(document.get('type'))}{advice}"
        )
    listed = as_list("'features'", document.get("features"))
    matched = document.get("numberMatched", document.get("totalFeatures"))
    if _members(document).get("exceededTransferLimit") or (type(matched) is int and matched > len(listed)):
        log.warn(f"the server says that it cut this layer short, so {what} are missing")
    return listed


def _members(document: dict[str, Any]) -> dict[str, Any]:
    return document | (document["properties"] if isinstance(document.get("properties"), dict) else {})


def _features(
    listed: list[Any], shared_crs: Any, folder: Path, options: ReadingOptions, log: ReadLog
) -> tuple[list[Feature], str]:
    """With the one system that they are in. The innermost `crs` counts."""
    places = [f"features[{position}]" for position in range(len(listed))]
    properties, shapes, stated = [], [], []
    for place, value in zip(places, listed, strict=True):
        feature = as_object(place, value)
        with naming(place):
            properties.append(as_object("'properties'", feature.get("properties") or {}))
            shapes.append(shape_of(geometry := as_object("'geometry'", feature.get("geometry") or {})))
            stated.append(geometry.get("crs") or feature.get("crs"))
    points = points_of(shapes, options, log)
    systems = _systems(
        {row: stated[row] or shared_crs for row, point in enumerate(points) if point}, folder, options
    )
    crs = next(iter(systems.values()), WGS_84)
    if len(set(systems.values())) > 1 and not options.crs:
        crs = WGS_84
        for system in set(systems.values()):
            rows = [row for row in systems if systems[row] == system]
            degrees = points_in_degrees(np.array([points[row] for row in rows]), system)
            for row, (longitude, latitude) in zip(rows, degrees.tolist(), strict=True):
                points[row] = longitude, latitude
    return list(map(Feature, places, points, properties)), crs


def _systems(members: dict[int, Any], folder: Path, options: ReadingOptions) -> dict[int, str]:
    """The name for each row. With `--crs`, one that cannot be read does not matter."""
    known: list[Any] = []
    names = []
    for crs in members.values():
        if crs not in known:
            if len(known) == _MOST_SYSTEMS:
                raise InputError(f"it names more reference systems than the limit of {_MOST_SYSTEMS}")
            known.append(crs)
            try:
                names.append(system_name(crs, folder) if crs else WGS_84)
            except InputError:
                if not options.crs:
                    raise
                names.append(WGS_84)
    return {row: names[known.index(crs)] for row, crs in members.items()}

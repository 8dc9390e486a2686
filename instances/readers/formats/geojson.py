"""Sites from a map layer."""

import re
from typing import Any

from instances.errors import InputError, naming
from instances.limits import check_site_count
from instances.readers.columns.numerals import Numerals
from instances.readers.columns.vocabulary import depot_flags, find
from instances.readers.raw.json_values import as_id, as_list, as_number, as_object, shown
from instances.sites import Site, SiteList

# Names that GeoJSON before RFC 7946 gives to degrees on WGS 84, and on ETRS89 and NAD83 beside it.
_DEGREES = re.compile(r"CRS:?84$|\b(4326|4258|4269|4979)$", re.I)


def read_geojson(document: dict[str, Any]) -> SiteList:
    """The points of a FeatureCollection."""
    if document.get("type") != "FeatureCollection":
        raise InputError(f"expected a GeoJSON FeatureCollection, but 'type' is {shown(document.get('type'))}")
    _check_reference_system(document.get("crs"))
    listed = as_list("'features'", document.get("features"))
    check_site_count(len(listed))
    places = [f"features[{position}]" for position in range(len(listed))]
    features = [as_object(place, feature) for place, feature in zip(places, listed, strict=True)]
    properties = [
        as_object(f"{place}: 'properties'", feature.get("properties") or {})
        for place, feature in zip(places, features, strict=True)
    ]
    role_key, roles = _property("role", properties)
    is_depot = depot_flags(role_key, ["" if role is None else str(role).strip() for role in roles], places)
    weights = _property("weight", properties)[1]
    numerals = Numerals({"weight": [weight for weight in weights if isinstance(weight, str)]}, ",")
    sites = []
    for k, (place, given_id) in enumerate(zip(places, _ids(features, properties), strict=True)):
        with naming(place):
            point = _point(features[k].get("geometry"))
            if given_id is None:
                raise InputError("the feature has no id or name")
            weight = 1.0 if is_depot[k] else _weight(weights[k], numerals)
            sites.append(Site(as_id("id", given_id), place, point, is_depot[k], weight))
    return SiteList(tuple(sites), geographic=True)


def _check_reference_system(crs: Any) -> None:
    if crs:
        details = as_object("'crs': 'properties'", as_object("'crs'", crs).get("properties"))
        name = str(details.get("name", details.get("code")))
        if not _DEGREES.search(name):
            raise InputError(
                f"the layer's 'crs' is {name!r}, not longitude and latitude; "
                "export it as WGS 84 (EPSG:4326), or as CSV with x and y"
            )


def _property(field: str, properties: list[dict[str, Any]]) -> tuple[str, list[Any]]:
    """The property that stands for a field, and each feature's value of it. Case may vary between them."""
    records = [
        {key.strip().lower(): value for key, value in p.items() if value is not None} for p in properties
    ]
    keys = list(dict.fromkeys(key for record in records for key in record))
    with naming("properties"):
        position = find(field, keys)
    if position is None:
        return field, [None] * len(records)
    return keys[position], [record.get(keys[position]) for record in records]


def _ids(features: list[dict[str, Any]], properties: list[dict[str, Any]]) -> list[Any]:
    key, values = _property("id", properties)
    own = [feature.get("id") for feature in features]
    if all(value is None for value in values):
        return own
    # GIS tools number the features as they export them. Such numbers yield to a name.
    row_numbers = any(list(map(str, own)) == [str(k + first) for k in range(len(own))] for first in (0, 1))
    return values if key.endswith("id") or None in own or row_numbers else own


def _point(geometry: Any) -> tuple[float, float]:
    geometry = as_object("'geometry'", geometry)
    kind, position = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(position, list) and len(position) == 1:
        kind, position = "Point", position[0]
    if kind != "Point":
        raise InputError(f"the geometry is {shown(kind)}, but each site must be one Point")
    if len(as_list("'coordinates'", position)) < 2:
        raise InputError("'coordinates' must hold a longitude and then a latitude")
    return as_number("longitude", position[0]), as_number("latitude", position[1])


def _weight(value: Any, numerals: Numerals) -> float:
    if value is None or value == "":
        return 1.0
    return numerals.read("weight", value) if isinstance(value, str) else as_number("weight", value)

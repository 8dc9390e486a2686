"""Sites from a GeoJSON layer."""

from typing import Any

from instances.account import Account
from instances.errors import InputError, naming
from instances.limits import check_site_count
from instances.options import Options
from instances.readers.columns.sites import table_sites
from instances.readers.columns.table import Column, Feature, as_cell, layer_table
from instances.readers.raw.json_values import as_list, as_number, as_object, shown
from instances.reference import WGS_84
from instances.sites import SiteList


def read_geojson(document: dict[str, Any], options: Options, account: Account) -> SiteList:
    """The points of a FeatureCollection."""
    if document.get("type") != "FeatureCollection":
        raise InputError(f"expected a GeoJSON FeatureCollection, but 'type' is {shown(document.get('type'))}")
    listed = as_list("'features'", document.get("features"))
    check_site_count(len(listed))
    features = [_feature(f"features[{position}]", feature) for position, feature in enumerate(listed)]
    own_ids = Column(-1, "feature id", [as_cell(feature.get("id")) for feature in listed])
    if any(
        isinstance(part, dict) and part.get("exceededTransferLimit")
        for part in (document, document.get("properties"))
    ):
        account.warn("the server cut this layer short ('exceededTransferLimit'), so sites are missing")
    table = layer_table(features, _reference_system(document.get("crs")), own_ids if own_ids.values else None)
    return table_sites(table, options, account)


def _reference_system(crs: Any) -> str:
    """GeoJSON before RFC 7946 could name one, and GIS tools still do."""
    if not crs:
        return WGS_84
    details = as_object("'crs': 'properties'", as_object("'crs'", crs).get("properties"))
    return str(details.get("name", details.get("code")))


def _feature(place: str, value: Any) -> Feature:
    feature = as_object(place, value)
    with naming(place):
        properties = as_object("'properties'", feature.get("properties") or {})
        return Feature(place, _point(feature.get("geometry")), properties)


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

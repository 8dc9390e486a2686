"""Sites from a GeoJSON layer."""

from typing import Any

from instances.account import Account
from instances.errors import InputError, listing, naming
from instances.limits import check_site_count
from instances.options import Options
from instances.readers.columns.sites import table_sites
from instances.readers.columns.table import Column, Feature, as_cell, layer_table
from instances.readers.formats.other_keys import note_other_keys
from instances.readers.raw.json_values import as_list, as_number, as_object, shown
from instances.reference import WGS_84
from instances.sites import SiteList

_MEMBERS = ("type", "name", "crs", "bbox", "features", "properties")


def read_geojson(document: dict[str, Any], options: Options, account: Account) -> SiteList:
    """The points of a FeatureCollection."""
    if document.get("type") != "FeatureCollection":
        advice = (
            "; this is Esri's JSON, so ask the server for f=geojson" if "geometryType" in document else ""
        )
        raise InputError(
            f"expected a GeoJSON FeatureCollection, but 'type' is {shown(document.get('type'))}{advice}"
        )
    listed = as_list("'features'", document.get("features"))
    check_site_count(len(listed))
    features = [_feature(f"features[{position}]", feature) for position, feature in enumerate(listed)]
    own_ids = Column(-1, "feature id", [as_cell(feature.get("id")) for feature in listed])
    members = document | (document["properties"] if isinstance(document.get("properties"), dict) else {})
    matched = document.get("numberMatched", document.get("totalFeatures"))
    if members.get("exceededTransferLimit") or (type(matched) is int and matched > len(listed)):
        account.warn("the server says that it cut this layer short, so sites are missing")
    note_other_keys({k: v for k, v in members.items() if k not in _MEMBERS}, account, expects_others=True)
    if outside := sorted({key for feature in listed for key in feature} & {"role", "weight"}):
        account.warn(
            f"{listing(outside)} is not used where it stands; move it into each feature's 'properties'"
        )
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


def _point(geometry: Any) -> tuple[float, float] | None:
    geometry = as_object("'geometry'", geometry or {})
    kind, position = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(position, list) and len(position) == 1:
        kind, position = "Point", position[0]
    if kind != "Point" or position == []:
        return None
    if len(as_list("'coordinates'", position)) < 2:
        raise InputError("'coordinates' must hold a longitude and then a latitude")
    return as_number("longitude", position[0]), as_number("latitude", position[1])

"""Sites from a GPS device's GPX file."""

from pathlib import Path
from xml.etree.ElementTree import Element

from instances.errors import InputError, naming
from instances.limits import check_site_count
from instances.options.reading import ReadingOptions
from instances.problem.sites import SiteList
from instances.readers.columns.numerals import decimal
from instances.readers.columns.sites import table_sites
from instances.readers.columns.table import Feature, layer_table
from instances.readers.formats.choice import first_part, named_part
from instances.readers.geography.reference_systems import WGS_84
from instances.readers.raw.files import read_bytes
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.xml_tree import read_tree

# By GDAL's names.
_LAYERS = {"waypoints": "wpt", "route_points": "rte/rtept", "track_points": "trk/trkseg/trkpt"}


def read_gpx(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """The waypoints, or the points of the layer that the user names."""
    data = read_bytes(path)
    if not options.layer:
        check_site_count(data.count(b"<wpt "))  # long before the tree is built
    root = read_tree(data, "gpx")
    layers = {name: points for name, tags in _LAYERS.items() if (points := root.findall(tags))}
    if not layers:
        raise InputError("the file has no waypoint")
    if options.layer:
        layer = named_part("layer", options.layer, list(layers))
    elif suitable := [name for name in layers if name != "track_points"]:
        layer = first_part("layer", suitable, log)
    else:
        raise InputError(
            "the file has only a track; to take each of its points for a site, use --layer track_points"
        )
    check_site_count(len(layers[layer]))
    log.unused += [name for name in layers if name != layer]
    log.format += f", layer {layer!r}"
    features = [_feature(f"point {number}", point) for number, point in enumerate(layers[layer], 1)]
    return table_sites(layer_table(features, WGS_84), options, log)


def _feature(place: str, point: Element) -> Feature:
    with naming(place):
        position = decimal("lon", point.get("lon", "")), decimal("lat", point.get("lat", ""))
    texts: dict[str, list[str]] = {}
    own = {child.tag for child in point}  # these come before their namesakes in extensions and links
    for element in (*point, *(e for child in point for e in child.iter() if e.tag not in own)):
        if text := (element.text or "").strip():
            texts.setdefault(element.tag, []).append(text)
    properties = {tag: "; ".join(values) for tag, values in texts.items()}
    return Feature(place, position, properties)

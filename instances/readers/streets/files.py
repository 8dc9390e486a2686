"""The lines of each kind of map file."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from instances.errors import InputError, listing, naming
from instances.limits import MAX_NETWORK_BYTES, MAX_SEGMENTS
from instances.options.reading import NETWORK_SUFFIXES as SUFFIXES
from instances.readers.columns.numerals import decimal
from instances.readers.formats import gis_layer, kml
from instances.readers.formats.geojson import features_of
from instances.readers.formats.geojson_crs import system_name
from instances.readers.raw.files import read_bytes, without_gz
from instances.readers.raw.json_shape import JsonCount
from instances.readers.raw.json_values import as_list, as_number, as_object, parse_object
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.text import read_text
from instances.readers.streets.lines import Lines, check_segment_count

_PARTS_PER_SEGMENT = 16
"""A segment that is a feature of its own takes fewer JSON containers or XML tags than this."""
_LINE_KINDS = ("LineString", "Curve", "Unknown", "GeometryCollection")


def read_lines(path: Path, layer: str | None, encoding: str | None, log: ReadLog) -> Lines:
    """By the file's suffix."""
    suffix = without_gz(path).suffix.lower()
    if os.path.isdir(path):
        raise InputError("this is a folder, not a file")
    if suffix not in SUFFIXES:
        raise InputError(f"--network needs a layer of lines, whose name ends in one of {', '.join(SUFFIXES)}")
    if layer and suffix in (".geojson", ".json", ".shp"):
        raise InputError("--network-layer does not apply to this format, which has only one layer")
    if suffix in (".geojson", ".json"):
        lines = _geojson(path, encoding, log)
    elif suffix in (".kml", ".kmz"):
        lines = _kml(path, layer, log)
    else:
        with gis_layer.opened(path, layer, encoding, log, _LINE_KINDS, MAX_NETWORK_BYTES) as source:
            lines = _gis(source, log)
    lines.check(log)
    return lines


class _Shape(JsonCount):
    def __call__(self, piece: bytes) -> None:
        super().__call__(piece)
        if self.containers > _PARTS_PER_SEGMENT * MAX_SEGMENTS // 2:
            raise InputError(f"the file has too many lists for the limit of {MAX_SEGMENTS:,} segments")


def _geojson(path: Path, encoding: str | None, log: ReadLog) -> Lines:
    document = parse_object(read_text(path, MAX_NETWORK_BYTES, _Shape(), encoding=encoding, log=log))
    parts, properties, systems = [], [], []
    listed = [document] if document.get("type") == "Feature" else features_of(document, log, "lines")
    for number, value in enumerate(listed, 1):
        with naming(f"feature {number}"):
            feature = as_object("it", value)
            geometry = as_object("'geometry'", feature.get("geometry") or {})
            properties.append(as_object("'properties'", feature.get("properties") or {}))
            parts.append([list(map(_position, as_list("a line", line))) for line in _lines_in(geometry)])
        if (
            parts[-1]
            and (crs := geometry.get("crs") or feature.get("crs") or document.get("crs")) not in systems
        ):
            systems.append(crs)
            if systems[1:]:
                raise InputError(f"feature {number}: its 'crs' is not that of the lines before it")
    return Lines.of(parts, properties, system_name(systems[0], path.parent) if any(systems) else None)


def _lines_in(geometry: dict[str, Any]) -> Iterator[Any]:
    kind = geometry.get("type")
    if kind == "LineString":
        yield geometry.get("coordinates")
    elif kind == "MultiLineString":
        yield from as_list("'coordinates'", geometry.get("coordinates"))
    elif kind == "GeometryCollection":
        for part in as_list("'geometries'", geometry.get("geometries")):
            yield from _lines_in(as_object("each of 'geometries'", part))


def _position(given: Any) -> tuple[float, float]:
    if len(as_list("a position", given)) < 2:
        raise InputError("a position must hold two coordinates")
    return as_number("a coordinate", given[0]), as_number("a coordinate", given[1])


def _kml(path: Path, layer: str | None, log: ReadLog) -> Lines:
    document = kml.main_document(read_bytes(path, MAX_NETWORK_BYTES), log, MAX_NETWORK_BYTES)
    parts, properties = [], []
    placemarks = kml.placemarks_of(document, layer, log, _PARTS_PER_SEGMENT * MAX_SEGMENTS)
    for number, (placemark, folders) in enumerate(placemarks, 1):
        texts = (line.findtext("coordinates") or "" for line in placemark.iter("LineString"))
        with naming(f"feature {number}"):
            parts.append([list(map(_kml_position, _without_gaps(text).split())) for text in texts])
        properties.append(kml.properties_of(placemark, folders))
    return Lines.of(parts, properties, "EPSG:4326")


def _without_gaps(text: str) -> str:
    """Google Earth also takes spaces around a position's commas."""
    return ",".join(part.strip() for part in text.split(","))


def _kml_position(text: str) -> tuple[float, float]:
    if len(numbers := text.split(",")) not in (2, 3):
        raise InputError(f"{listing([text])} is not longitude,latitude or longitude,latitude,altitude")
    return decimal("longitude", numbers[0]), decimal("latitude", numbers[1])


def _gis(source: gis_layer.Layer, log: ReadLog) -> Lines:
    import shapely

    shapes, properties, crs = source.read(check_segment_count, MAX_SEGMENTS, log)
    try:
        parts, feature = shapely.from_wkb(shapes), np.arange(len(shapes))
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise InputError(f"a geometry is damaged: {' '.join(str(error).split())}") from None
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, owner = shapely.get_parts(parts, return_index=True)
        feature = feature[owner]
    is_line = shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING
    points, line = shapely.get_coordinates(parts[is_line], return_index=True)
    return Lines(points, line, feature[is_line][line], properties, crs)

"""One reader for each kind of file, chosen by the file's suffix."""

import os
from collections.abc import Callable
from pathlib import Path

from instances.errors import InputError
from instances.options.kinds import flag
from instances.options.reading import ReadingOptions
from instances.problem.sites import SiteList
from instances.readers.formats import gis_layer
from instances.readers.formats.bundled import BUNDLED
from instances.readers.formats.cordeau import is_cordeau, read_cordeau
from instances.readers.formats.geojson import read_geojson
from instances.readers.formats.gpx import read_gpx
from instances.readers.formats.instance_json import read_instance_json
from instances.readers.formats.json_file import read_document
from instances.readers.formats.kml import read_kml
from instances.readers.formats.sheet_csv import read_csv
from instances.readers.formats.solomon import is_solomon, read_solomon
from instances.readers.formats.tsplib import read_tsplib
from instances.readers.formats.tsplib_outline import TsplibSize, is_tsplib
from instances.readers.formats.xlsx import read_xlsx
from instances.readers.raw.files import LineLimits, read_head, without_gz
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.text import read_text

_Reader = Callable[[Path, ReadingOptions, ReadLog], SiteList]

_OF_TABLES = ("columns", "depots_where", "candidates_where", "crs", "skip_unplaced")
_OF_LAYERS = (*_OF_TABLES, "layer")


def instance_name(path: Path) -> str:
    """The file's name without its suffix, as text that any format can hold."""
    return without_gz(path).stem.encode("utf-8", "replace").decode()


def read_sites(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """The sites of a file."""
    if os.path.isdir(path):
        raise InputError("this is a folder, not a file")
    if (suffix := without_gz(path).suffix.lower()) in _READERS:
        return _READERS[suffix](path, options, log)
    if not os.path.exists(path):
        raise InputError(f"no such file, and not one of the bundled instances {', '.join(BUNDLED)}")
    if _is_routing_file(path):  # Cordeau's have no suffix
        return _routing(path, options, log)
    advice = "; save the sheet as .xlsx or CSV" if suffix in (".xls", ".xlsb", ".ods", ".numbers") else ""
    raise InputError(f"unknown kind of file: its name must end in one of {', '.join(_READERS)}{advice}")


def files_of(path: Path) -> list[Path]:
    """Every file that reading this one opens."""
    return list(gis_layer.shapefile_parts(path).values()) if path.suffix.lower() == ".shp" else [path]


def begin(name: str, takes: tuple[str, ...], options: ReadingOptions, log: ReadLog) -> None:
    """Note the format, and refuse an option that would have no effect on it."""
    log.format = name
    if options.vrp and "vrp" not in takes:
        raise InputError(f"--vrp needs a routing file, in TSPLIB's or Cordeau's format, and this is {name}")
    for option in (*_OF_LAYERS, "sheet"):
        if getattr(options, option) and option not in takes:
            raise InputError(f"{flag(option)} does not apply to this format, {name}")


def _format(name: str, takes: tuple[str, ...], read: _Reader) -> _Reader:
    def checked(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
        begin(name, takes, options, log)
        return read(path, options, log)

    return checked


def _csv(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    begin("CSV", _OF_TABLES, options, log)
    return read_csv(read_text(path, watch=LineLimits(), encoding=options.encoding, log=log), options, log)


def _txt(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    return (_routing if os.path.isfile(path) and _is_routing_file(path) else _csv)(path, options, log)


def _json(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    is_layer = without_gz(path).suffix.lower() == ".geojson"
    document = read_document(path, options.encoding, log, may_have_matrices=not is_layer)
    if is_layer or ("features" in document and "customers" not in document):
        begin("GeoJSON", _OF_TABLES, options, log)
        return read_geojson(document, path.parent, options, log)
    begin("instance JSON", ("crs",), options, log)
    return read_instance_json(document, path.parent, options, log)


def _routing(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    text = read_text(path, TsplibSize.MOST, TsplibSize(), only_ascii_matters=True)
    if is_cordeau(text):
        begin("Cordeau's", ("vrp",), options, log)
        return read_cordeau(text, log, vrp=options.vrp)
    if is_solomon(text):
        if options.vrp:
            raise InputError("--vrp cannot honour a file in Solomon's format: time windows are not modelled")
        begin("Solomon's", (), options, log)
        return read_solomon(text, log)
    begin("TSPLIB", ("vrp",), options, log)
    return read_tsplib(text, options, log)


def _is_routing_file(path: Path) -> bool:
    start = (
        read_head(path, TsplibSize.MOST)
        .decode("latin-1")
        .replace("\0", "")
        .replace("\r", "\n")
        .lstrip("ï»¿ÿþ")
    )
    return is_cordeau(start) or is_solomon(start) or is_tsplib(start)


_READERS: dict[str, _Reader] = {
    ".csv": _csv,
    ".tsv": _csv,
    ".txt": _txt,
    ".xlsx": _format("Excel", (*_OF_TABLES, "sheet"), read_xlsx),
    ".xlsm": _format("Excel", (*_OF_TABLES, "sheet"), read_xlsx),
    ".geojson": _json,
    ".json": _json,
    ".kml": _format("KML", _OF_LAYERS, read_kml),
    ".kmz": _format("KMZ", _OF_LAYERS, read_kml),
    ".gpx": _format("GPX", _OF_LAYERS, read_gpx),
    ".gpkg": _format("GeoPackage", _OF_LAYERS, gis_layer.read_layer),
    ".shp": _format("shapefile", _OF_TABLES, gis_layer.read_layer),
    ".zip": _format("zipped shapefile", _OF_LAYERS, gis_layer.read_layer),
    ".tsp": _routing,
    ".atsp": _routing,
    ".vrp": _routing,
}

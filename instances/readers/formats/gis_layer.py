"""Sites from a GeoPackage or a shapefile, read by GDAL through pyogrio.

GDAL chooses a driver by a file's content, and some drivers open further files and URLs. It also reads a
meaning into parts of a path. So it gets a name of ours in a private folder, and only a file of the kind that
the suffix names.
"""

import math
import tempfile
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from instances.errors import InputError, listing, naming
from instances.limits import MAX_BYTES, MAX_SITES, check_site_count, check_size
from instances.options.kinds import ENCODING_ADVICE
from instances.options.reading import ReadingOptions
from instances.problem.sites import SiteList
from instances.readers.columns.sites import table_sites
from instances.readers.columns.table import Feature, check_column_count, layer_table
from instances.readers.formats.choice import first_part, named_part
from instances.readers.formats.geometry import points_of, shape_of
from instances.readers.raw.archive import Archive
from instances.readers.raw.dbase import text_decoding
from instances.readers.raw.extras import gis_library
from instances.readers.raw.files import read_bytes, read_head
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.wkb import read_wkb

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE_START = b"\0\0\x27\x0a"  # its zeros also end the search of each driver that looks for text
_SQLITE_START = b"SQLite format 3\0"
_SITE_KINDS = ("Point", "Unknown", "Polygon")
_MAX_GEOPACKAGE_BYTES = 4 * MAX_BYTES  # it may hold many layers


def read_geopackage(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """The layer that the user names, or else the first of points."""
    if not read_head(path, _MAX_GEOPACKAGE_BYTES).startswith(_SQLITE_START):
        raise InputError("this is not a GeoPackage")
    with tempfile.TemporaryDirectory(prefix="mdrsp-") as folder:
        link = Path(folder, "sites.gpkg")
        link.symlink_to(path.absolute())
        source = f"GPKG:{link}"  # the prefix names the driver
        kinds = dict(_call("list_layers", source).tolist())
        if options.layer:
            layer = named_part("layer", options.layer, list(kinds))
        else:
            tiers = ([name for name, kind in kinds.items() if word in str(kind)] for word in _SITE_KINDS)
            if not (suitable := next(filter(None, tiers), None)):
                raise InputError(f"no layer holds points: there are {listing(kinds) or 'none'}")
            layer = first_part("layer", suitable, log)
        log.format += f", layer {layer!r}"
        with naming(f"layer {layer!r}"):
            return _layer_sites(source, layer, options, log)


def shapefile_parts(path: Path) -> dict[str, Path]:
    """The files that make up a shapefile, by suffix."""
    spellings = (
        (suffix, path.with_suffix(s)) for suffix in _SHAPEFILE_PARTS[1:] for s in (suffix.upper(), suffix)
    )
    return {".shp": path} | {suffix: part for suffix, part in spellings if part.is_file()}


def read_shapefile(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """With the files beside it."""
    parts = {}
    for suffix, part in shapefile_parts(path).items():
        parts[suffix] = read_bytes(part)
        check_size(sum(map(len, parts.values())), MAX_BYTES, "with its parts, the shapefile")
    return _shapefile_sites(parts, options, log)


def read_zipped_shapefile(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """As portals offer them. Each shapefile in the archive is a layer."""
    archive = Archive(read_bytes(path), "a zip archive")
    shapes = {name[:-4]: name for name in archive.names if name.lower().endswith(".shp")}
    if not shapes:
        raise InputError(
            f"the archive holds no shapefile; unpack it and give one of {listing(archive.names)}"
        )
    if options.layer:
        short = {PurePosixPath(stem).name: stem for stem in shapes}
        layer = (
            options.layer
            if options.layer in shapes
            else short[named_part("layer", options.layer, list(short))]
        )
    else:
        layer = first_part("layer", list(shapes), log)
    log.format += f", layer {layer!r}"
    members = archive.read(n for n in archive.names if n[:-4] == layer and n[-4:].lower() in _SHAPEFILE_PARTS)
    return _shapefile_sites({name[-4:].lower(): data for name, data in members.items()}, options, log)


def _shapefile_sites(parts: Mapping[str, bytes], options: ReadingOptions, log: ReadLog) -> SiteList:
    if not parts[".shp"].startswith(_SHAPEFILE_START):
        raise InputError("this is not a shapefile")
    if ".shx" not in parts:
        raise InputError("the shapefile's .shx file is missing; keep its parts together")
    recode: Callable[[str], str] = str
    if ".dbf" not in parts:
        log.warn("the shapefile's .dbf file is missing, and with it every id, role and weight")
    else:
        code_page, recode = text_decoding(parts, options.encoding, log)
        parts = {**parts, ".cpg": code_page} if code_page else parts
    with tempfile.TemporaryDirectory(prefix="mdrsp-") as folder:
        for suffix, data in parts.items():
            Path(folder, "sites" + suffix).write_bytes(data)
        return _layer_sites(str(Path(folder, "sites.shp")), None, options, log, recode)


def _layer_sites(
    source: str, layer: str | None, options: ReadingOptions, log: ReadLog, recode: Callable[[str], str] = str
) -> SiteList:
    info = _call("read_info", source, layer=layer)
    check_site_count(info["features"])
    check_column_count(len(info["fields"]))
    if info["geometry_type"] is None:
        raise InputError("it has no geometry")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        meta, fids, shapes, fields = _call(
            "read",
            source,
            layer=layer,
            max_features=MAX_SITES + 1,
            return_fids=True,
            force_2d=True,
            datetime_as_string=True,
        )
    for warning in caught:
        if issubclass(warning.category, RuntimeWarning):
            log.warn("GDAL says: " + " ".join(str(warning.message).split()))
    check_site_count(len(shapes))
    columns = {info["fid_column"]: fids.tolist()} if info["fid_column"] else {}
    for name, cells in zip(meta["fields"], map(_cells, fields, meta["dtypes"]), strict=True):
        columns[recode(name)] = [recode(cell) if isinstance(cell, str) else cell for cell in cells]
    points = points_of([shape_of(read_wkb(shape or b"")) for shape in shapes], options, log)
    features = [
        Feature(f"feature {row + 1}", point, {name: cells[row] for name, cells in columns.items()})
        for row, point in enumerate(points)
    ]
    if meta["crs"] is None and options.crs is None:
        log.warn("it names no reference system, so x and y stay planar; give it with --crs, or a .prj file")
    return table_sites(layer_table(features, meta["crs"]), options, log)


def _call(function: str, source: str, **arguments: Any) -> Any:
    module = gis_library("pyogrio.raw" if function == "read" else "pyogrio", "this kind of file")
    try:
        return getattr(module, function)(source, **arguments)
    except (RuntimeError, ValueError, LookupError, OverflowError) as error:  # pyogrio's own are RuntimeErrors
        cause = " ".join(str(error).replace(source, "the file").split())
        advice = f"; {ENCODING_ADVICE}" if isinstance(error, UnicodeError) else ""
        raise InputError(f"GDAL cannot read it: {cause}{advice}") from None


def _cells(values: Any, kind: str) -> list[Any]:
    """pyogrio makes floats of any numbers or truths that have a null among them."""
    cells = [float(str(value)) for value in values] if kind == "float32" else values.tolist()
    known = [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells]
    return [cell if cell is None or kind != "bool" else bool(cell) for cell in known]

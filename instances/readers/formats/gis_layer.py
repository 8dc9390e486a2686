"""A layer of a GeoPackage or a shapefile, read by GDAL through pyogrio.

GDAL chooses a driver by a file's content, and some drivers open further files and URLs. It also reads a
meaning into parts of a path. So it gets a name of ours in a private folder, and only a file of the kind that
the suffix names.
"""

import math
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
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
from instances.readers.raw.files import read_bytes, read_head, without_gz
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.wkb import read_wkb

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE_START = b"\0\0\x27\x0a"  # its zeros also end the search of each driver that looks for text
_SQLITE_START = b"SQLite format 3\0"
_SITE_KINDS = ("Point", "Unknown", "Polygon")
_GEOPACKAGE_ROOM = 4  # times that of other files, since it may hold many layers


@dataclass(frozen=True)
class Layer:
    """One that is ready for GDAL."""

    source: str
    name: str | None = None
    recode: Callable[[str], str] = str

    def read(
        self, check_count: Callable[[int], None], most: int, log: ReadLog
    ) -> tuple[Any, list[dict[str, Any]], str | None]:
        """Each feature's geometry in well-known binary, its properties, and the layer's reference system."""
        info = _call("read_info", self.source, layer=self.name)
        check_count(info["features"])
        check_column_count(len(info["fields"]))
        if info["geometry_type"] is None:
            raise InputError("it has no geometry")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            meta, fids, shapes, fields = _call(
                "read",
                self.source,
                layer=self.name,
                max_features=most + 1,
                return_fids=True,
                force_2d=True,
                datetime_as_string=True,
            )
        for warning in caught:
            if issubclass(warning.category, RuntimeWarning):
                log.warn("GDAL says: " + " ".join(str(warning.message).split()))
        check_count(len(shapes))
        columns = {info["fid_column"]: fids.tolist()} if info["fid_column"] else {}
        for name, cells in zip(meta["fields"], map(_cells, fields, meta["dtypes"]), strict=True):
            columns[self.recode(name)] = [self.recode(c) if isinstance(c, str) else c for c in cells]
        rows = [{name: cells[row] for name, cells in columns.items()} for row in range(len(shapes))]
        return shapes, rows, meta["crs"]


def read_layer(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """The sites of the layer that the user names, or else of the first that has points."""
    with opened(path, options.layer, options.encoding, log, _SITE_KINDS, MAX_BYTES) as layer:
        shapes, rows, crs = layer.read(check_site_count, MAX_SITES, log)
        points = points_of([shape_of(read_wkb(shape or b"")) for shape in shapes], options, log)
        features = [Feature(f"feature {k + 1}", point, rows[k]) for k, point in enumerate(points)]
        if crs is None and options.crs is None:
            log.warn(
                "it names no reference system, so x and y stay planar; give it with --crs, or a .prj file"
            )
        return table_sites(layer_table(features, crs), options, log)


@contextmanager
def opened(
    path: Path, name: str | None, encoding: str | None, log: ReadLog, kinds: Sequence[str], most: int
) -> Iterator[Layer]:
    """The layer of this name, or else one with the first of these kinds of geometry that there is."""
    suffix = without_gz(path).suffix.lower()
    with tempfile.TemporaryDirectory(prefix="mdrsp-") as folder:
        if suffix == ".gpkg":
            layer = _of_geopackage(path, Path(folder), name, log, kinds, _GEOPACKAGE_ROOM * most)
            with naming(f"layer {layer.name!r}"):
                yield layer
        else:
            parts = _zipped_parts(path, name, log, most) if suffix == ".zip" else _parts_beside(path, most)
            yield _of_shapefile(parts, Path(folder), encoding, log)


def shapefile_parts(path: Path) -> dict[str, Path]:
    """The files that make up a shapefile, by suffix."""
    spellings = (
        (suffix, path.with_suffix(s)) for suffix in _SHAPEFILE_PARTS[1:] for s in (suffix.upper(), suffix)
    )
    return {".shp": path} | {suffix: part for suffix, part in spellings if part.is_file()}


def _of_geopackage(
    path: Path, folder: Path, name: str | None, log: ReadLog, kinds: Sequence[str], most: int
) -> Layer:
    if not read_head(path, most).startswith(_SQLITE_START):
        raise InputError("this is not a GeoPackage")
    link = folder / "sites.gpkg"
    link.symlink_to(path.absolute())
    source = f"GPKG:{link}"  # the prefix names the driver
    layers = dict(_call("list_layers", source).tolist())
    if name:
        name = named_part("layer", name, list(layers))
    else:
        tiers = ([layer for layer, kind in layers.items() if word in str(kind)] for word in kinds)
        if not (suitable := next(filter(None, tiers), None)):
            wanted = "points" if "Point" in kinds else "lines"
            raise InputError(f"no layer holds {wanted}: there are {listing(layers) or 'none'}")
        name = first_part("layer", suitable, log)
    log.format += f", layer {name!r}"
    return Layer(source, name)


def _parts_beside(path: Path, most: int) -> dict[str, bytes]:
    parts = {}
    for suffix, part in shapefile_parts(path).items():
        parts[suffix] = read_bytes(part, most)
        check_size(sum(map(len, parts.values())), most, "with its parts, the shapefile")
    return parts


def _zipped_parts(path: Path, name: str | None, log: ReadLog, most: int) -> dict[str, bytes]:
    """As portals offer them. Each shapefile in the archive is a layer."""
    archive = Archive(read_bytes(path, most), "a zip archive")
    shapes = [member[:-4] for member in archive.names if member.lower().endswith(".shp")]
    if not shapes:
        raise InputError(
            f"the archive holds no shapefile; unpack it and give one of {listing(archive.names)}"
        )
    if not name:
        name = first_part("layer", list(dict.fromkeys(shapes)), log)
    elif name not in shapes:
        short = {PurePosixPath(stem).name: stem for stem in shapes}
        name = short[named_part("layer", name, list(short))]
    log.format += f", layer {name!r}"
    members = (m for m in archive.names if m[:-4] == name and m[-4:].lower() in _SHAPEFILE_PARTS)
    return {member[-4:].lower(): data for member, data in archive.read(members, most).items()}


def _of_shapefile(parts: Mapping[str, bytes], folder: Path, encoding: str | None, log: ReadLog) -> Layer:
    if not parts[".shp"].startswith(_SHAPEFILE_START):
        raise InputError("this is not a shapefile")
    if ".shx" not in parts:
        raise InputError("the shapefile's .shx file is missing; keep its parts together")
    recode: Callable[[str], str] = str
    if ".dbf" not in parts:
        log.warn("the shapefile's .dbf file is missing, and with it every id, role and weight")
    else:
        code_page, recode = text_decoding(parts, encoding, log)
        parts = {**parts, ".cpg": code_page} if code_page else parts
    for suffix, data in parts.items():
        (folder / f"sites{suffix}").write_bytes(data)
    return Layer(str(folder / "sites.shp"), recode=recode)


def _call(function: str, source: str, **arguments: Any) -> Any:
    module = gis_library("pyogrio.raw" if function == "read" else "pyogrio", "this kind of file")
    try:
        with warnings.catch_warnings():
            # GDAL wants to write a GeoPackage's metadata beside it, and cannot under the name that it gets.
            warnings.filterwarnings("ignore", "Unable to save auxiliary information")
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

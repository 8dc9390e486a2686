"""The rows of a sheet or a layer that `--out` wrote, as they stand after an edit."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from instances.errors import InputError, listing, naming
from instances.limits import MAX_BYTES, MAX_NETWORK_BYTES, MAX_SITES, check_site_count
from instances.readers.formats import gis_layer
from instances.readers.formats.geojson import features_of
from instances.readers.formats.named_rows import Headings, Row, cell_text
from instances.readers.formats.required_links import LINK_HEADINGS
from instances.readers.raw.files import read_bytes, read_head
from instances.readers.raw.json_shape import JsonCount
from instances.readers.raw.json_values import as_object, parse_object
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.text import read_text
from instances.readers.raw.workbook import Workbook

AXES = ("x", "y", "longitude", "latitude")
_SITES = Headings(
    ("id", "ring", "position", "assigned_to"),
    ("role", "cost", "ring_numbers", "serving_depot", "route", *AXES),
)
_SHEETS, _BOOKS = (".csv", ".tsv", ".txt"), (".xlsx", ".xlsm")


@dataclass(frozen=True)
class PlanRows:
    """One for each site."""

    rows: list[Row]
    objective: float | None = None
    """If the file states it apart from the rows."""
    spokes: set[tuple[str, str]] | None = None
    """Those of its lines, or of its sheet of links, if it has these too."""
    edges: set[tuple[str, str]] | None = None
    """The ring edges of its sheet of links."""
    loops: list[list[Any]] | None = None
    """The positions of each ring's line."""


def has_rows(path: Path) -> bool:
    """Whether it is a sheet or a layer, and not a solution in JSON. A solution may have any other name."""
    suffix = path.suffix.lower()
    if not os.path.isfile(path):  # a pipe can be read only once
        return False
    with naming(path):
        head = read_head(path, MAX_NETWORK_BYTES).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
        if suffix in (".kml", ".kmz", ".xls", ".ods") and not head.startswith(b"{"):
            raise InputError(
                "a plan must be .json, or a .csv, .xlsx, .geojson or .gpkg file that --out wrote"
            )
    if head.startswith(b"{"):
        return bool(re.search(rb'"features"\s*:\s*\[', head)) and b'"assignments"' not in head[:1000]
    return suffix in (*_SHEETS, *_BOOKS, ".gpkg", ".geojson")


def read_plan_rows(path: Path, encoding: str | None, log: ReadLog) -> PlanRows:
    """By the file's suffix."""
    suffix = path.suffix.lower()
    if suffix in _SHEETS:
        return PlanRows(_SITES.read(path, encoding, log))
    if suffix in _BOOKS:
        return _of_workbook(Workbook(read_bytes(path)), log)
    if suffix == ".gpkg":
        with gis_layer.opened(path, None, encoding, log, ("Point",), MAX_BYTES) as layer:
            return PlanRows(_of_features(enumerate(layer.read(check_site_count, MAX_SITES, log)[1], 1)))
    return _of_geojson(
        parse_object(read_text(path, MAX_NETWORK_BYTES, JsonCount(), encoding=encoding, log=log)), log
    )


def _of_workbook(book: Workbook, log: ReadLog) -> PlanRows:
    rows = _SITES.in_workbook(book, log)
    cells = book.rows("summary") if "summary" in book.sheets else ()
    objective = _amount({str(row[0]): row[-1] for _, row in cells}.get("objective"))
    try:
        links = [row.cells for row in LINK_HEADINGS.in_workbook(book, ReadLog())]
    except InputError:
        return PlanRows(rows, objective)
    spokes = {(own["from"], own["to"]) for own in links if own["kind"] == "spoke"}
    edges = {(own["from"], own["to"]) for own in links if own["kind"] == "ring"}
    return PlanRows(rows, objective, spokes, edges)


def _of_geojson(document: dict[str, Any], log: ReadLog) -> PlanRows:
    sites, lines, loops = [], [], []
    for number, value in enumerate(features_of(document, log, "sites"), 1):
        with naming(f"feature {number}"):
            feature = as_object("it", value)
            own = as_object("'properties'", feature.get("properties") or {})
            geometry = as_object("'geometry'", feature.get("geometry") or {})
        if own.get("role") in ("ring", "assignment") or "LineString" in str(geometry.get("type")):
            lines.append(own)
            if own.get("role") != "assignment" and isinstance(geometry.get("coordinates"), list):
                loops.append(geometry["coordinates"])
        else:
            is_point = geometry.get("type") == "Point" and isinstance(geometry.get("coordinates"), list)
            place = dict(zip(AXES, 2 * geometry["coordinates"][:2], strict=False)) if is_point else {}
            sites.append((number, {"id": feature.get("id")} | own | place))
    ends = ((cell_text(own.get("customer")), cell_text(own.get("assigned_to"))) for own in lines)
    rows, objective = _of_features(sites), _amount(document.get("objective"))
    return (
        PlanRows(rows, objective, set(filter(all, ends)), loops=loops) if lines else PlanRows(rows, objective)
    )


def _of_features(features: Iterable[tuple[int, Mapping[str, Any]]]) -> list[Row]:
    """A GIS may leave out a property that has no value."""
    numbered = list(features)
    known = {key for _, own in numbered for key in own}
    if "id" not in known or not known & {"ring", "assigned_to"}:
        raise InputError(f"this is no plan: its points lack the properties {listing(_SITES.needed)}")
    names = [*_SITES.needed, *(name for name in _SITES.optional if name in known)]
    return [
        Row(f"feature {number}", {name: cell_text(own.get(name)) for name in names})
        for number, own in numbered
    ]


def _amount(value: Any) -> float | None:
    return float(value) if type(value) in (int, float) and 0 <= value < 1e300 else None

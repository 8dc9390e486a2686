"""A plan as a GeoPackage, with layers of sites, rings and spokes in the reference system of its input."""

import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from instances import InputError
from instances.internal import WGS_84, gis_library, points_in_system
from reports.exports.plan import Line, Plan

_OWN_COLUMNS = ("fid", "geom")
_WITHOUT_FEATURES = {
    "rings": {"role": "", "ring": 0, "depot": "", "cost": 0.0, "length": 0.0},
    "spokes": {"role": "", "customer": "", "assigned_to": "", "cost": 0.0, "length": 0.0, "ring": 0},
}
"""A sample row, so that an empty layer has its columns."""
_WHOLE_COLUMNS = ("ring", "position", "serving_ring")


def gdal() -> Any:
    """The module that writes it, or InputError with the command that installs that."""
    return gis_library("pyogrio.raw", "a GeoPackage")


def as_geopackage(plan: Plan) -> bytes:
    """Sites that were read as x and y, in no named system, are written in none."""
    import shapely

    own = plan.draft.reading.log.system
    crs = own or (WGS_84 if plan.instance.geographic else None)
    rows = zip(plan.sites, plan.routes(), plan.other_columns(beside=_OWN_COLUMNS), strict=True)
    sites = [Line([plan.position[site["id"]]], site | route | more) for site, route, more in rows]
    layers = {"sites": sites, "rings": list(plan.rings()), "spokes": list(plan.spokes())}
    with tempfile.TemporaryDirectory(prefix="mdrsp-") as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        path = Path(folder, "plan.gpkg")
        for name, features in layers.items():
            points = np.array([point for feature in features for point in feature.points]).reshape(-1, 2)
            points = points_in_system(points, own) if own and features else points
            parts = np.split(points, np.cumsum([len(feature.points) for feature in features]))[:-1]
            kind = shapely.Point if name == "sites" else shapely.LineString
            shapes = np.array([kind(part).wkb for part in parts], object)
            records = [feature.properties for feature in features]
            try:
                gdal().write(
                    str(path),
                    shapes,
                    **_columns(records or [_WITHOUT_FEATURES[name]], len(records)),
                    layer=name,
                    driver="GPKG",
                    geometry_type=kind.__name__,
                    crs=crs,
                    dataset_options={"VERSION": "1.2"},  # older programs warn of a later one
                    dataset_metadata={key: _text(str(value)) for key, value in plan.outcome.items()},
                )
            except RuntimeError as error:
                raise InputError(f"GDAL cannot write the GeoPackage: {error}") from None
        return path.read_bytes()


def _columns(rows: Sequence[Mapping[str, Any]], count: int) -> dict[str, Any]:
    """SQLite takes names that differ only in their letter case for one."""
    names, data, masks = list[str](), [], []
    for heading in rows[0]:
        name, cells = _text(heading) or "column", [row[heading] for row in rows]
        while name.casefold() in map(str.casefold, names):
            name += "_"
        names.append(name)
        masks.append(np.array([cell is None for cell in cells])[:count])
        kinds = {type(cell) for cell in cells if cell is not None} or {int if name in _WHOLE_COLUMNS else str}
        if str in kinds:
            data.append(
                np.array([None if cell is None else _text(str(cell)) for cell in cells], object)[:count]
            )
        else:
            data.append(
                np.array([cell or 0 for cell in cells], np.int64 if kinds == {int} else np.float64)[:count]
            )
    return {"fields": names, "field_data": data, "field_mask": masks}


def _text(text: str) -> str:
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\x00")

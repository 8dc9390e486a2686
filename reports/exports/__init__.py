"""One solve's result as the bytes of a file, by the file's suffix."""

from collections.abc import Callable

from reports.exports.geojson import as_geojson, json_bytes
from reports.exports.geopackage import as_geopackage
from reports.exports.kml import as_kml
from reports.exports.plan import Plan
from reports.exports.sheets import as_csv, as_xlsx

EXPORTS: dict[str, Callable[[Plan], bytes]] = {
    ".json": lambda plan: json_bytes(plan.document),
    ".csv": as_csv,
    ".xlsx": as_xlsx,
    ".geojson": as_geojson,
    ".kml": as_kml,
    ".gpkg": as_geopackage,
}

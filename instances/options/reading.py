"""The options that say how a file is to be read. They do not vary within a sweep."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from instances.errors import InputError
from instances.options.columns import Where, conditions, named_columns
from instances.options.kinds import DISTANCE, ENCODING, FILE, IDS, NAME, SWITCH, SYMMETRY, Kind
from instances.options.option import OptionGroup, option

NETWORK_KEYS = ("network", "network_layer", "price_factor")
NETWORK_SUFFIXES = (".geojson", ".json", ".kml", ".kmz", ".gpkg", ".shp", ".zip")

_CONDITIONS = Kind(list, conditions)
_COLUMNS = Kind(list, lambda _, given: named_columns(given)[0])


@dataclass(frozen=True)
class ReadingOptions(OptionGroup):
    """In `columns`, an empty heading says that no column has that field."""

    depot_ids: tuple[str, ...] = option(IDS, "ID,ID", "Turn these sites into depots.", ())
    depots_where: tuple[Where, ...] = option(
        _CONDITIONS, "COLUMN=VALUE[,VALUE]", "Turn the sites with one of these values into depots.", ()
    )
    depots_file: Path | None = option(FILE, "FILE", "Add the sites of this file as depots.")
    depots_layer: str | None = option(NAME, "NAME", "The sheet or layer of that file.")
    candidates_where: tuple[Where, ...] = option(
        _CONDITIONS,
        "COLUMN=VALUE[,VALUE]",
        "Turn the sites with one of these values into candidates, which need no service.",
        (),
    )
    candidates_file: Path | None = option(FILE, "FILE", "Add the sites of this file as candidates.")
    candidates_layer: str | None = option(NAME, "NAME", "The sheet or layer of that file.")
    vrp: bool = option(
        SWITCH,
        None,
        "Apply a routing file's demands, capacity and route length, with every customer on a ring.",
    )
    distance: str | None = option(
        DISTANCE, "RULE", "euclidean, rounded, ceil, haversine or tsplib; by default the file's own."
    )
    columns: Mapping[str, str] = option(
        _COLUMNS,
        "FIELD=NAME,...",
        "The columns of id, label, role, weight, demand, x, y, lat, lon, position, a rule or a limit.",
        {},
    )
    skip_unplaced: bool = option(SWITCH, None, "Leave out the rows that have no position.")
    crs: str | None = option(NAME, "CODE", "The reference system of x and y, such as EPSG:32632.")
    encoding: str | None = option(
        ENCODING, "NAME", "Of a CSV or a shapefile that does not say, such as cp1250 or shift_jis."
    )
    sheet: str | None = option(NAME, "NAME", "The sheet of a workbook.")
    layer: str | None = option(NAME, "NAME", "The layer of a map file, or the folder of a KML file.")
    matrix: Path | None = option(
        FILE, "FILE", "Distances: a square or a long table, or a router's saved reply."
    )
    symmetrize: str | None = option(
        SYMMETRY, "mean|max|min", "A ring edge's length, where the matrix's two directions differ."
    )
    network: Path | None = option(
        FILE, "FILE", "Streets or ducts, as a layer of lines. Links run along them."
    )
    network_layer: str | None = option(NAME, "NAME", "The layer or folder of that file.")
    price_factor: str | None = option(
        NAME, "PROPERTY", "Holds a line's price relative to new trench, such as 0.2 for a duct."
    )
    warnings: tuple[str, ...] = ()
    """About the options themselves."""
    optional_columns: tuple[str, ...] = ()
    """The fields in `columns` that this file may lack, since another file may have them."""

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        options = super().checked(given)
        if options.depots_layer and not options.depots_file:
            raise InputError("--depots-layer is a part of --depots-file, so it needs that")
        if options.candidates_layer and not options.candidates_file:
            raise InputError("--candidates-layer is a part of --candidates-file, so it needs that")
        if options.distance and options.matrix:
            raise InputError("give either --distance or --matrix, not both")
        if options.network and options.matrix:
            raise InputError("give either --network or --matrix, not both")
        return replace(options, warnings=named_columns(given.get("columns") or {})[1])

    @property
    def choose_depots(self) -> bool:
        """Whether they say which sites are depots."""
        return bool(self.depot_ids or self.depots_where or self.depots_file)

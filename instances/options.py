"""The options that say how a file is to be read, checked once."""

import csv
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from instances.distances import check_distance
from instances.errors import InputError
from instances.validation import id_tuple

SITE_RULES = ("hub_cost", "ring_cost", "on_ring", "max_spoke")
FIELDS = (
    "id",
    "label",
    "role",
    "weight",
    "x",
    "y",
    "lat",
    "lon",
    "position",
    "lat_lon",
    "lon_lat",
    *SITE_RULES,
)
SYMMETRIES = ("mean", "max", "min")

_SAME_FIELD = {"latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon", "wkt": "position"}
_POSITIONS: tuple[set[str], ...] = (set(), {"x", "y"}, {"lat", "lon"}, {"position"}, {"lat_lon"}, {"lon_lat"})


@dataclass(frozen=True)
class Where:
    """The rows that have one of these values in this column."""

    heading: str
    values: tuple[str, ...]
    whole: str
    """All of them as they were typed, which may be one value with a comma."""


@dataclass(frozen=True)
class Options:
    """Those of `instances.load` that do not vary within a sweep."""

    distance: str | None = None
    depot_ids: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    """A heading for some of FIELDS. An empty one says that no column has that field."""
    depots_where: Where | None = None
    depots_file: Path | None = None
    depots_layer: str | None = None
    """The sheet or layer of that file."""
    skip_unplaced: bool = False
    crs: str | None = None
    sheet: str | None = None
    layer: str | None = None
    matrix: Path | None = None
    symmetrize: str | None = None

    @classmethod
    def checked(cls, **given: Any) -> Self:
        """From the values as a user gives them. None is an option that was not given."""
        options = cls(
            **{name: _CHECKS[name](name, value) for name, value in given.items() if value is not None}
        )
        if options.symmetrize and not options.matrix:
            raise InputError("--symmetrize evens out a matrix, so it needs --matrix")
        if options.depots_layer and not options.depots_file:
            raise InputError("--depots-layer is a part of --depots-file, so it needs that")
        if options.distance and options.matrix:
            raise InputError("give either --distance or --matrix, not both")
        return options

    @property
    def choose_depots(self) -> bool:
        """Whether they say which sites are depots."""
        return bool(self.depot_ids or self.depots_where or self.depots_file)


def flag(name: str) -> str:
    """An option as the command line spells it."""
    return "--" + name.replace("_", "-")


def split_list(text: str) -> list[str]:
    """Items as one row of CSV, so that one with a comma can be quoted."""
    try:
        return [cell.strip() for cell in next(csv.reader([text], skipinitialspace=True)) if cell.strip()]
    except csv.Error:
        return []


def _columns(name: str, given: object) -> dict[str, str]:
    pairs: list[Any] = []
    if isinstance(given, str):
        pairs = [item.split("=", 1) for item in split_list(given)]
    elif isinstance(given, Mapping) and not (pairs := list(given.items())):
        return {}
    if not pairs or any(len(pair) != 2 or not all(isinstance(part, str) for part in pair) for pair in pairs):
        raise InputError(f"{flag(name)} needs pairs such as id=ASSET,x=POINT_X,y=POINT_Y, not {given!r}")
    columns = {}
    for key, heading in pairs:
        named = _SAME_FIELD.get(key.strip().lower(), key.strip().lower())
        if named not in FIELDS:
            raise InputError(f"{flag(name)}: unknown field {key!r}; choose from {', '.join(FIELDS)}")
        if named in columns:
            raise InputError(f"{flag(name)} gives {named} twice")
        columns[named] = heading.strip()
    position = {key: heading for key, heading in columns.items() if any(key in keys for keys in _POSITIONS)}
    if set(position) not in _POSITIONS or len(set(filter(None, position.values()))) < len(position):
        raise InputError(f"{flag(name)}: name two columns as x and y, or as lat and lon, or one as position")
    return columns


def _where(name: str, given: object) -> Where:
    heading, listed, values = "", "", []
    if isinstance(given, str):
        heading, _, listed = given.partition("=")
        values = split_list(listed)
    elif isinstance(given, Mapping) and len(given) == 1:
        ((heading, wanted),) = given.items()
        values = list(map(str, wanted if isinstance(wanted, list | tuple | set) else [wanted]))
    if not (isinstance(heading, str) and heading.strip() and values):
        raise InputError(f"{flag(name)} needs a column and its values, such as type=Exchange, not {given!r}")
    return Where(heading.strip(), tuple(values), listed or ",".join(values))


def _text(name: str, given: object) -> str:
    if type(given) not in (str, int) or not str(given).strip():
        raise InputError(f"{flag(name)} needs a name, not {given!r}")
    return str(given)


def switch(name: str, given: object) -> bool:
    """The value, if it is true or false."""
    if not isinstance(given, bool):
        raise InputError(f"{name} must be true or false, not {given!r}")
    return given


def _path(name: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike) or not os.fspath(given):
        raise InputError(f"{flag(name)} needs the path of a file, not {given!r}")
    return Path(given)


def _distance(_: str, given: str) -> str:
    check_distance(given)
    return given


def _symmetry(name: str, given: str) -> str:
    if given not in SYMMETRIES:
        raise InputError(f"{flag(name)} must be mean, max or min, not {given!r}")
    return given


def _ids(name: str, given: Iterable[str]) -> tuple[str, ...]:
    return id_tuple(name, given)


_CHECKS: dict[str, Any] = {
    "distance": _distance,
    "depot_ids": _ids,
    "columns": _columns,
    "depots_where": _where,
    "depots_file": _path,
    "depots_layer": _text,
    "skip_unplaced": switch,
    "crs": _text,
    "sheet": _text,
    "layer": _text,
    "matrix": _path,
    "symmetrize": _symmetry,
}

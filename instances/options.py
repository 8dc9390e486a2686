"""The options that say how a file is to be read, checked once."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from instances.code_pages import codec_name
from instances.column_options import Where, depot_conditions, named_columns
from instances.distances import check_distance
from instances.errors import InputError
from instances.validation import id_tuple

SYMMETRIES = ("mean", "max", "min")


@dataclass(frozen=True)
class Options:
    """Those of `instances.load` that do not vary within a sweep."""

    distance: str | None = None
    depot_ids: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    """A heading for some of FIELDS. An empty one says that no column has that field."""
    depots_where: tuple[Where, ...] = ()
    depots_file: Path | None = None
    depots_layer: str | None = None
    """The sheet or layer of that file."""
    encoding: str | None = None
    """Of each text file and shapefile that does not say."""
    skip_unplaced: bool = False
    crs: str | None = None
    sheet: str | None = None
    layer: str | None = None
    matrix: Path | None = None
    symmetrize: str | None = None
    doubts: tuple[str, ...] = ()
    """About the options themselves."""

    @classmethod
    def checked(cls, columns: object = None, **given: Any) -> Self:
        """From the values as a user gives them. None is an option that was not given."""
        checked = {name: _CHECKS[name](name, value) for name, value in given.items() if value is not None}
        named, doubts = named_columns({} if columns is None else columns)
        options = cls(columns=named, doubts=doubts, **checked)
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
    "depots_where": lambda _, given: depot_conditions(given),
    "depots_file": _path,
    "depots_layer": _text,
    "encoding": lambda name, given: codec_name(_text(name, given)),
    "skip_unplaced": switch,
    "crs": _text,
    "sheet": _text,
    "layer": _text,
    "matrix": _path,
    "symmetrize": _symmetry,
}
READING_OPTIONS = ("columns", *_CHECKS)

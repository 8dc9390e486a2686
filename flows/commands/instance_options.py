"""The options that say which instance is meant, declared once for every command that reads one."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from typing import Annotated, Any

import typer

from flows.display import one_line, say
from instances import BUNDLED, InputError
from instances.column_options import split_list
from instances.draft import Draft
from instances.options import flag

_SOURCE_HELP = (
    "A sheet (.csv, .xlsx), a map layer (.geojson, .kml, .kmz, .gpx, .gpkg, .shp), an instance (.json), "
    f"a routing file (.tsp, .vrp), or one of {', '.join(BUNDLED)}."
)


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@dataclass(frozen=True)
class InstanceOptions:
    """Each is an argument of `instances.load`. One that is a list may be repeated."""

    source: Annotated[str, typer.Argument(metavar="SOURCE", help=_SOURCE_HELP)]
    depots: Annotated[
        int | None, _option("N", "Add N random depots. A bundled name without --seed gets the paper's.")
    ] = None
    seed: Annotated[int | None, _option("K", "Draw the depots from this seed; a file's default is 0.")] = None
    depot_ids: Annotated[list[str] | None, _option("ID,ID", "Turn these sites into depots.")] = None
    depots_where: Annotated[
        list[str] | None,
        _option("COLUMN=VALUE[,VALUE]", "Turn the sites with one of these values into depots."),
    ] = None
    depots_file: Annotated[str | None, _option("FILE", "Add the sites of this file as depots.")] = None
    depots_layer: Annotated[str | None, _option("NAME", "The sheet or layer of that file.")] = None
    alpha: Annotated[
        float | None, _option("A", "A unit of distance costs A on a ring and 10 - A as an assignment.")
    ] = None
    distance: Annotated[
        str | None,
        _option("RULE", "euclidean, rounded, ceil, haversine or tsplib; by default the file's own."),
    ] = None
    columns: Annotated[
        list[str] | None,
        _option(
            "FIELD=NAME,...", "The columns of id, label, role, weight, x, y, lat, lon, position or a rule."
        ),
    ] = None
    skip_unplaced: Annotated[
        bool, typer.Option("--skip-unplaced", help="Leave out the rows that have no position.")
    ] = False
    crs: Annotated[str | None, _option("CODE", "The reference system of x and y, such as EPSG:32632.")] = None
    encoding: Annotated[
        str | None, _option("NAME", "Of a CSV or a shapefile that does not say, such as cp1250 or shift_jis.")
    ] = None
    sheet: Annotated[str | None, _option("NAME", "The sheet of a workbook.")] = None
    layer: Annotated[str | None, _option("NAME", "The layer of a map file, or the folder of a KML file.")] = (
        None
    )
    matrix: Annotated[
        str | None, _option("FILE", "Distances: a square or a long table, or a router's saved reply.")
    ] = None
    symmetrize: Annotated[
        str | None, _option("mean|max|min", "A ring edge's length, where the matrix's two directions differ.")
    ] = None
    ring_price: Annotated[float | None, _option("P", "The price of a unit of ring, in place of --alpha.")] = (
        None
    )
    spoke_price: Annotated[float | None, _option("Q", "The price of a unit of spoke.")] = None
    currency: Annotated[str | None, _option("TEXT", "What to call the money, such as EUR.")] = None
    hub_cost: Annotated[float | None, _option("C", "What a customer costs if it is on a ring.")] = None
    ring_cost: Annotated[float | None, _option("C", "What a depot costs if it has a ring.")] = None
    max_spoke: Annotated[
        float | None, _option("LENGTH", "The longest spoke, in the unit of the distances.")
    ] = None
    require: Annotated[list[str] | None, _option("ID,ID", "These customers must be on a ring.")] = None
    forbid: Annotated[list[str] | None, _option("ID,ID", "These customers must not be on a ring.")] = None
    forbid_links: Annotated[
        list[str] | None, _option("FILE", "A CSV of pairs of sites that may not be linked.")
    ] = None
    no_lone_rings: Annotated[
        bool, typer.Option("--no-lone-rings", help="A ring needs two or more customers.")
    ] = False

    def read(self) -> Draft:
        """Read the source. Raises InputError."""
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        for name in ("depot_ids", "require", "forbid"):
            if given[name] is not None:
                given[name] = _ids(name, given[name])
        return Draft.of(**given)


def _ids(name: str, repeats: list[str]) -> list[str]:
    ids: list[str] = []
    for text in repeats:
        if not (listed := split_list(text)):
            raise InputError(f"{flag(name)} needs ids separated by commas, not {text!r}")
        ids += [site for site in listed if site not in ids]
    return ids


def with_instance_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each field of InstanceOptions, in place of the command's first parameter."""
    shared = inspect.signature(InstanceOptions).parameters
    own = list(inspect.signature(command).parameters.values())[1:]

    @wraps(command)
    def run(**given: Any) -> None:
        command(InstanceOptions(**{name: given.pop(name) for name in shared}), **given)

    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*shared.values(), *own)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def warn_of_doubts(draft: Draft) -> None:
    """A line on standard error for each."""
    for doubt in draft.warnings:
        say(f"Warning: {one_line(doubt)}")

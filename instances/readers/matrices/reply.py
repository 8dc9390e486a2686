"""A router's saved reply: OSRM's table, openrouteservice's matrix, or Valhalla's sources_to_targets."""

from typing import Any, NamedTuple, TypeGuard

import numpy as np

from instances.errors import InputError, naming
from instances.limits import check_site_count
from instances.problem.distances import Array
from instances.problem.sphere import great_circle_km
from instances.readers.matrices.locations import better_order
from instances.readers.matrices.matrix import Matrix
from instances.readers.raw.json_values import as_list, as_number, as_object, parse_shrinking, shown
from instances.readers.raw.read_log import ReadLog

_UNITS = {"m": "metres", "km": "km", "kilometers": "km", "mi": "miles", "miles": "miles"}
_SAME_PLACE = 1e-3  # degrees; a router may snap a start and an end to two sides of a road


class _Pair(NamedTuple):
    """What counts of an entry of Valhalla's verbose form. All its keys would take five times the memory."""

    distance: Any
    origin: Any
    target: Any


def read_reply(text: str, log: ReadLog) -> Matrix:
    """Its distances, or else its durations. A bare list of rows is read too."""
    document = parse_shrinking(text, _shrunk)
    if isinstance(document, list):
        return Matrix(_numbers("the matrix", document), "a list of rows")
    reply = as_object("the file", document)
    if reply.get("code", "Ok") != "Ok" or "error" in reply:
        fault = reply.get("error") or reply.get("message") or reply.get("code")
        message = fault.get("message") if isinstance(fault, dict) else fault
        raise InputError(f"the router reports an error: {shown(message)}")
    tables = reply
    router, unit = ("OSRM", "m") if "code" in reply else ("a router", None)
    if "sources_to_targets" in reply:
        tables, router, unit = _valhalla(reply["sources_to_targets"]), "Valhalla", reply.get("units", "km")
    elif isinstance(reply.get("metadata"), dict):
        query = reply["metadata"].get("query")
        router, unit = "openrouteservice", query.get("units", "m") if isinstance(query, dict) else "m"
    if reply.get("fallback_speed_cells"):
        log.warn("the router found no road for some pairs, and gave their straight distance")
    key = next((key for key in ("distances", "durations") if tables.get(key) is not None), None)
    if key is None:
        raise InputError("this is no reply of OSRM, openrouteservice or Valhalla: it has no 'distances'")
    if key == "durations":
        log.warn("it has no distances, so its durations are used; ask the router for distances")
    values = _numbers(key, tables[key])
    origins, targets = (
        _locations(reply.get(k)) for k in ("sources", "targets" if router == "Valhalla" else "destinations")
    )
    if origins is not None and targets is not None:
        values = _with_columns_as_rows(values, origins, targets)
    locations = origins if origins is not None and len(origins) == len(values) else None
    measure = "seconds" if key == "durations" else _UNITS.get(str(unit))
    lists = (reply.get(key) for key in ("ids", "names", "labels", "sites", "nodes"))
    ids = next(([str(name) for name in names] for names in lists if _are_ids(names, len(values))), None)
    return Matrix(values, f"a reply of {router}", ids, ids, measure, locations)


def _with_columns_as_rows(values: Array, origins: Array, targets: Array) -> Array:
    """A request may list its destinations in another order than its sources."""
    if origins.shape == targets.shape:
        can_differ = len(origins) == len(values) and (origins != targets).any()
        if can_differ and (order := better_order(great_circle_km(targets, origins))) is not None:
            values, targets = values[:, order], targets[order]
        if np.abs(origins - targets).max() <= _SAME_PLACE:
            return values
    raise InputError("its sources and its destinations are not the same places")


def _are_ids(names: Any, count: int) -> TypeGuard[list[str | int]]:
    return isinstance(names, list) and len(names) == count and all(type(name) in (str, int) for name in names)


def _shrunk(record: dict[str, Any]) -> Any:
    return _pair(record) if "to_index" in record else record


def _pair(record: dict[str, Any]) -> _Pair:
    return _Pair(record.get("distance"), record.get("from_index"), record.get("to_index"))


def _valhalla(table: Any) -> dict[str, Any]:
    """The verbose form has an object for each pair, which says where it belongs."""
    if isinstance(table, dict):
        return table
    rows = as_list("'sources_to_targets'", table)
    check_site_count(len(rows))
    distances: list[list[Any]] = [[None] * len(rows) for _ in rows]
    for i, row in enumerate(rows):
        with naming(f"sources_to_targets[{i}]"):
            for j, entry in enumerate(_square_row("it", row, len(rows))):
                pair = entry if isinstance(entry, _Pair) else _pair(as_object("an entry", entry or {}))
                at = i if pair.origin is None else pair.origin, j if pair.target is None else pair.target
                if not all(type(index) is int and 0 <= index < len(rows) for index in at):
                    raise InputError(f"entry {j} has no valid from_index and to_index")
                distances[at[0]][at[1]] = pair.distance
    return {"distances": distances}


def _numbers(key: str, table: Any) -> Array:
    rows = as_list(repr(key), table)
    check_site_count(len(rows))
    values = np.empty((len(rows), len(rows)))
    for i, row in enumerate(rows):
        entries = _square_row(f"{key}: row {i + 1}", row, len(rows))
        if not set(map(type, entries)) <= {float, type(None)}:
            place = f"{key}: row {i + 1}, each entry"
            entries = [None if entry is None else as_number(place, entry) for entry in entries]
        values[i] = np.array(entries, np.float64)
    return np.where(np.isnan(values), np.inf, values)


def _square_row(what: str, row: Any, size: int) -> list[Any]:
    if len(entries := as_list(what, row)) != size:
        raise InputError(f"{what} has {len(entries)} entries, and the matrix {size} rows; it must be square")
    return entries


def _locations(places: Any) -> Array | None:
    """They serve only as a check, so any that cannot be read are left out."""
    try:
        places = (
            places[0] if isinstance(places[0], list) else places
        )  # as older versions of Valhalla nest them
        points = np.array(
            [p["location"] if "location" in p else (p["lon"], p["lat"]) for p in places], np.float64
        )
    except (TypeError, LookupError, ValueError, OverflowError):
        return None
    return (
        points if points.ndim == 2 and points.shape[1] == 2 and (np.abs(points) <= (180, 90)).all() else None
    )

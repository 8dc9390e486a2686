"""One solve's result as the bytes of a JSON, CSV or GeoJSON file."""

import csv
import io
import json
from collections.abc import Callable, Iterator
from typing import Any, Protocol

import instances
from instances import Instance, Solution

_OUTCOME_KEYS = ("status", "objective", "bound", "gap", "error")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")


class Result(Protocol):
    """What the writers need of a `solver.Result`, which this package may not import."""

    @property
    def solution(self) -> Solution: ...

    def to_dict(self) -> dict[str, Any]: ...


def as_json(instance: Instance, result: Result) -> bytes:
    """The solution file."""
    return _json_bytes(result.to_dict())


def as_csv(instance: Instance, result: Result) -> bytes:
    """A row for each site. The byte-order mark tells a spreadsheet that the text is UTF-8."""
    rows = list(_site_records(instance, result.solution))
    if instance.coordinates is not None:
        for row, (x, y) in zip(rows, instance.coordinates.tolist(), strict=True):
            row |= {"latitude": y, "longitude": x} if instance.geographic else {"x": x, "y": y}
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows({column: _inert(cell) for column, cell in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig")


def as_geojson(instance: Instance, result: Result) -> bytes:
    """A point for each site, and a line for each ring and each assignment."""
    assert instance.coordinates is not None, "checked before the solve"
    position = dict(zip(instance.ids, instance.coordinates.tolist(), strict=True))
    sites = list(_site_records(instance, result.solution))
    features = [_feature("Point", position[site["id"]], site) for site in sites]
    for number, ring in enumerate(result.solution.rings, 1):
        cost = instances.check(instance, Solution((ring,), {})).routing_cost
        properties = {"role": "ring", "ring": number, "depot": ring[0], "cost": cost}
        features.append(_feature("LineString", [position[site] for site in (*ring, ring[0])], properties))
    for site in sites:
        if (server := site["assigned_to"]) is not None:
            properties = {
                "role": "assignment",
                "customer": site["id"],
                "assigned_to": server,
                "cost": site["cost"],
            }
            features.append(_feature("LineString", [position[site["id"]], position[server]], properties))
    outcome = {key: value for key, value in result.to_dict().items() if key in _OUTCOME_KEYS}
    return _json_bytes({"type": "FeatureCollection", "name": instance.name, **outcome, "features": features})


EXPORTS: dict[str, Callable[[Instance, Result], bytes]] = {
    ".json": as_json,
    ".csv": as_csv,
    ".geojson": as_geojson,
}


def _site_records(instance: Instance, solution: Solution) -> Iterator[dict[str, Any]]:
    """Each site's part in the solution. `cost` is that of the link that leaves it, so the costs add up."""
    index = {site: position for position, site in enumerate(instance.ids)}
    stops = {
        site: (number, position, ring[(position + 1) % len(ring)])
        for number, ring in enumerate(solution.rings, 1)
        for position, site in enumerate(ring)
    }
    for row, site in enumerate(instance.ids):
        role = "depot" if row < len(instance.depot_ids) else "customer"
        record = {"id": site, "role": role, "ring": None, "position": None, "assigned_to": None, "cost": 0.0}
        if site in stops:
            number, position, following = stops[site]
            record |= {
                "ring": number,
                "position": position,
                "cost": instance.routing_cost.item(row, index[following]),
            }
        elif site in solution.assignments:
            server = solution.assignments[site]
            record |= {"assigned_to": server, "cost": instance.assignment_cost.item(row, index[server])}
        yield record


def _inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula, behind an apostrophe."""
    if isinstance(cell, str) and (
        cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS)
    ):
        return "'" + cell
    return cell


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def _json_bytes(document: dict[str, Any]) -> bytes:
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode()

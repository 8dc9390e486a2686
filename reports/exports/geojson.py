"""A plan as a map layer."""

import json
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from reports.exports.plan import Plan

Points = Sequence[Sequence[float]]


def as_geojson(plan: Plan) -> bytes:
    """A point for each site, and a line for each ring and each assignment."""
    sites = zip(plan.sites, plan.routes(), plan.other_columns(), strict=True)
    features = [_feature("Point", plan.position[own["id"]], own | route | more) for own, route, more in sites]
    for line in (*plan.rings(), *plan.spokes()):
        parts = _cut_at_the_antimeridian(line.points) if plan.instance.geographic else [line.points]
        kind, coordinates = ("MultiLineString", parts) if parts[1:] else ("LineString", parts[0])
        features.append(_feature(kind, coordinates, line.properties))
    return json_bytes(
        {"type": "FeatureCollection", "name": plan.instance.name, **plan.outcome, "features": features}
    )


def json_bytes(document: Mapping[str, Any]) -> bytes:
    """Indented UTF-8. Half of a surrogate pair, which only JSON can bring, becomes JSON's escape again."""
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="backslashreplace")


def _cut_at_the_antimeridian(points: Points) -> list[Points]:
    """As RFC 7946 asks, since a map would draw the link the long way round the world."""
    parts = [[points[0]]]
    for (x, y), (to_x, to_y) in pairwise(points):
        if abs(to_x - x) > 180:
            edge = math.copysign(180, x)
            width = to_x + 2 * edge - x
            crossing = y + (to_y - y) * (edge - x) / width if width else y
            parts[-1] += [[edge, crossing]] if x != edge else []
            parts.append([[-edge, crossing]] if to_x != -edge or not width else [])
        parts[-1].append([to_x, to_y])
    return [part for part in parts if part[1:]]  # a site may lie on the antimeridian itself


def _feature(kind: str, coordinates: Sequence[Any], properties: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }

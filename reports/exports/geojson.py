"""A plan as a map layer."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from reports.exports.plan import Plan


def as_geojson(plan: Plan) -> bytes:
    """A point for each site, and a line for each ring and each assignment."""
    sites = zip(plan.sites, plan.other_columns(), strict=True)
    features = [_feature("Point", plan.position[site["id"]], site | others) for site, others in sites]
    features += [
        _feature("LineString", line.points, line.properties) for line in (*plan.rings(), *plan.spokes())
    ]
    return json_bytes(
        {"type": "FeatureCollection", "name": plan.instance.name, **plan.outcome, "features": features}
    )


def json_bytes(document: Mapping[str, Any]) -> bytes:
    """Indented UTF-8. Half of a surrogate pair, which only JSON can bring, becomes JSON's escape again."""
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="backslashreplace")


def _feature(kind: str, coordinates: Sequence[Any], properties: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }

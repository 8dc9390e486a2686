"""The position of a feature: its point, or the centre of a small outline such as a building's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from instances.errors import InputError
from instances.limits import MAX_COST
from instances.options.reading import ReadingOptions
from instances.problem.distances import Array
from instances.readers.raw.json_values import as_list, as_number
from instances.readers.raw.read_log import ReadLog

Point = tuple[float, float]

_WIDEST_DEGREES, _WIDEST_METRES = 0.02, 2000.0
"""A wider outline is a district, and no one place."""
_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Outline:
    """Its centre of area, and the corners of its box."""

    centre: Point
    low: Array
    high: Array


def shape_of(geometry: Mapping[str, Any]) -> Point | Outline | None:
    """Of a geometry as GeoJSON has it."""
    kind, position = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(position, list) and len(position) == 1:
        kind, position = "Point", position[0]
    if kind == "LineString":  # OpenStreetMap's tools may give a building as a closed line
        kind, position = "Polygon", [position]
    if kind in ("Polygon", "MultiPolygon"):
        return _outline([position] if kind == "Polygon" else position)
    if kind != "Point" or position == []:
        return None
    coordinates = as_list("'coordinates'", position)
    if len(coordinates) < 2:
        raise InputError("'coordinates' must hold a longitude and then a latitude")
    return as_number("longitude", coordinates[0]), as_number("latitude", coordinates[1])


def points_of(
    shapes: Sequence[Point | Outline | None], options: ReadingOptions, log: ReadLog
) -> list[Point | None]:
    """None for a feature that is no one place. `--skip-unplaced` leaves out all that are not points."""
    centres = [shape.centre if isinstance(shape, Outline) else shape for shape in shapes]
    known = np.array([centre for centre in centres if centre]).reshape(-1, 2)
    widest = _WIDEST_DEGREES if (np.abs(known) <= (180, 90)).all() else _WIDEST_METRES

    def is_a_site(outline: Outline) -> bool:
        """The edge of a study area may be small too, but it surrounds the sites."""
        others = ((outline.low <= known) & (known <= outline.high)).all(axis=1).sum() - 1
        return (outline.high - outline.low).max() <= widest and 2 * others < len(known)

    points = [
        None if isinstance(shape, Outline) and (options.skip_unplaced or not is_a_site(shape)) else centre
        for shape, centre in zip(shapes, centres, strict=True)
    ]
    log.outlines = sum(
        isinstance(shape, Outline) and point is not None for shape, point in zip(shapes, points, strict=True)
    )
    return points


def _outline(polygons: Any) -> Outline | None:
    try:
        # The first ring of each polygon is its edge, and the others are holes.
        rings = [
            (np.array([corner[:2] for corner in ring], np.float64), -1 if at else 1)
            for polygon in polygons
            for at, ring in enumerate(polygon)
        ]
        corners = np.concatenate([ring for ring, _ in rings])
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    if corners.shape[1:] != (2,) or not (np.abs(corners) <= MAX_COST).all():
        return None
    area, moment = 0.0, np.zeros(2)
    for ring, sign in rings:
        if (ring[0] != ring[-1]).any():
            return None
        start, end = ring[:-1] - corners[0], ring[1:] - corners[0]  # small numbers keep their digits
        twice = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
        twice *= sign * np.sign(twice.sum())
        area, moment = area + twice.sum(), moment + ((start + end) * twice[:, None]).sum(axis=0)
    if not area > 0:
        return None
    x, y = (round(float(value), _DECIMALS) for value in corners[0] + moment / (3 * area))
    return Outline((x, y), corners.min(axis=0), corners.max(axis=0))

"""Distance rules by name: the ones that users choose, and TSPLIB's own."""

from collections.abc import Callable, Iterator
from functools import partial, reduce

import numpy as np
from numpy.typing import NDArray

from instances.problem.sphere import great_circle_km

Array = NDArray[np.float64]


GEOGRAPHIC_RULES = ("haversine", "geo")

_ROWS_AT_ONCE = 64  # keeps a rule's temporaries in cache, and their memory far below the matrix's


def distance_matrix(rule: str, points: Array) -> Array:
    """The distance between each pair of points, with a zero diagonal."""
    name, _, scale = rule.partition("*")
    measure = partial(_ROUNDED[name], scale=int(scale or 1)) if name in _ROUNDED else _RULES[rule]
    matrix = np.empty((len(points), len(points)))
    for first in range(0, len(points), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        matrix[rows] = measure(points[rows], points)
    np.fill_diagonal(matrix, 0)
    return matrix


def scaled(rule: str, scale: int) -> str:
    """The rule with LKH's SCALE, which multiplies a distance before it is rounded, if it takes one."""
    rule = "rounded" if rule == "thousandths" else rule
    return f"{rule}*{scale}" if rule in _ROUNDED and scale != 1 else rule


def _offsets(origins: Array, targets: Array) -> Iterator[Array]:
    for axis in range(origins.shape[1]):
        yield np.abs(origins[:, axis, None] - targets[:, axis])


def _squared(origins: Array, targets: Array) -> Array:
    return reduce(np.add, map(np.square, _offsets(origins, targets)))


def _nearest_integer(values: Array) -> Array:
    """TSPLIB's nint: halves go up, where numpy's go to the even neighbour."""
    return np.floor(values + 0.5)


def _geo(origins: Array, targets: Array) -> Array:
    """TSPLIB's GEO, with its own π and radius, on decimal degrees."""
    (longitude, latitude), (to_longitude, to_latitude) = (3.141592 * p.T / 180 for p in (origins, targets))
    q1 = np.cos(np.abs(longitude[:, None] - to_longitude))
    q2 = np.cos(np.abs(latitude[:, None] - to_latitude))
    q3 = np.cos(latitude[:, None] + to_latitude)
    return np.floor(6378.388 * np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1)) + 1)


def _xray(origins: Array, targets: Array, speeds: tuple[float, float, float]) -> Array:
    """The time that a diffractometer's slowest motor takes; the first may turn either way."""
    phi, chi, two_theta = _offsets(origins, targets)
    turns = (np.minimum(phi, np.abs(phi - 360)), chi, two_theta)
    return _nearest_integer(100 * reduce(np.maximum, map(np.divide, turns, speeds)))


_ROUNDED: dict[str, Callable[..., Array]] = {
    "rounded": lambda a, b, scale: _nearest_integer(scale * np.sqrt(_squared(a, b))),
    "ceil": lambda a, b, scale: np.ceil(scale * np.sqrt(_squared(a, b))),
    "floor": lambda a, b, scale: np.floor(scale * np.sqrt(_squared(a, b))),
    "manhattan": lambda a, b, scale: _nearest_integer(scale * reduce(np.add, _offsets(a, b))),
    "maximum": lambda a, b, scale: _nearest_integer(scale * reduce(np.maximum, _offsets(a, b))),
    "att": lambda a, b, scale: np.ceil(scale * np.sqrt(_squared(a, b) / 10)),
}
_RULES: dict[str, Callable[[Array, Array], Array]] = {
    "euclidean": lambda a, b: np.sqrt(_squared(a, b)),
    "thousandths": partial(_ROUNDED["rounded"], scale=1000),
    "haversine": great_circle_km,
    "geo": _geo,
    "xray1": lambda a, b: _xray(a, b, (1.0, 1.0, 1.0)),
    "xray2": lambda a, b: _xray(a, b, (1.25, 1.5, 1.15)),
}

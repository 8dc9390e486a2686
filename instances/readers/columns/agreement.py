"""Whether two pairs of columns give the same places."""

import math
from contextlib import suppress

import numpy as np

from instances.errors import InputError
from instances.problem.distances import Array
from instances.readers.columns.angles import read_angle
from instances.readers.columns.numerals import Numerals
from instances.readers.columns.table import Table
from instances.readers.columns.vocabulary import GLOBE, Pair

_SAME_DEGREES = 1e-3
_PROJECTION_LIKENESS = 0.9
_METRES_PER_DEGREE = 6378137 * math.pi / 180  # along the equator
_SAME_METRES = 1000  # degrees may be given to two decimals


def numbers(table: Table, pair: Pair) -> Array:
    """A row for each axis, with NaN for a cell that is no number."""
    columns = [table.columns[at] for at in pair.positions]
    numerals = Numerals({"x": [cell for column in columns for cell in column.cells]}, table.delimiter)

    def number(axis: str, text: str) -> float:
        with suppress(InputError):
            return angle if (angle := read_angle(axis, text)) is not None else numerals.read("x", text)
        return math.nan

    return np.array(
        [[number(axis, text) for text in c.texts] for axis, c in zip(GLOBE, columns, strict=True)]
    )


def say_the_same(table: Table, one: Pair, other: Pair) -> bool:
    """Wherever both have a number."""
    a, b = numbers(table, one), numbers(table, other)
    known = np.isfinite(a) & np.isfinite(b)
    return bool(known.any() and np.abs(a[known] - b[known]).max() <= _SAME_DEGREES)


def are_same_places(table: Table, globe: Pair, plane: Pair) -> bool:
    """As in a GIS export that repeats the position, in degrees or projected."""
    if say_the_same(table, globe, plane):
        return True
    _, metres = _known(table, globe, plane)
    return bool(metres.size and np.abs(metres).min() > 180 and have_one_shape(table, globe, plane))


def have_one_shape(table: Table, globe: Pair, plane: Pair) -> bool | None:
    """Whether the distances from the first site rise together. None if too few rows have both."""
    degrees, metres = _known(table, globe, plane)
    if degrees.shape[1] < 3:
        return None
    flattened = degrees * [[math.cos(math.radians(degrees[1, 0]))], [1]]
    spans = [np.hypot(*(points - points[:, :1])) for points in (flattened, metres)]
    return bool(min(map(np.std, spans)) > 0 and np.corrcoef(spans[0], spans[1])[0, 1] > _PROJECTION_LIKENESS)


def is_world_map(longitudes: Array, x: Array) -> bool:
    """As Mercator's is, whose x is the longitude in metres of the equator, so that it stretches distances."""
    known = (np.abs(longitudes) <= 180) & (np.abs(x) < 1e9)
    if not known.any() or np.abs(x[known]).max() < 10 * _SAME_METRES:
        return False
    return bool(np.median(np.abs(x[known] - _METRES_PER_DEGREE * longitudes[known])) < _SAME_METRES)


def _known(table: Table, globe: Pair, plane: Pair) -> tuple[Array, Array]:
    degrees, metres = numbers(table, globe), numbers(table, plane)
    known = (np.abs(degrees) <= 180).all(axis=0) & (np.abs(metres) < 1e9).all(axis=0)
    return degrees[:, known], metres[:, known]

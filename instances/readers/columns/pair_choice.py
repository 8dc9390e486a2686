"""Which two columns are the coordinates, where a table may give the position several times."""

import math

import numpy as np

from instances.distances import Array
from instances.errors import InputError, listing
from instances.options import Options
from instances.readers.columns.angles import read_angle
from instances.readers.columns.table import Table
from instances.readers.columns.vocabulary import GLOBE, PLANE, Pair

KEYS = {PLANE: ("x", "y"), GLOBE: ("lon", "lat")}
"""In `--columns`."""

_SAME_DEGREES = 1e-3
_PROJECTION_LIKENESS = 0.9


def choose_pair(table: Table, pairs: list[Pair], options: Options, *, are_plain: bool) -> Pair:
    """Plain x and y beside latitude and longitude yield to them only if they are the same places."""
    globes, planes = ([pair for pair in pairs if pair.axes == axes] for axes in (GLOBE, PLANE))
    if len(globes) > 1:  # others may be the degrees alone, or all of it in seconds
        globes = [pair for pair in globes if _are_decimal_degrees(_numbers(table, pair))] or globes
    if globes and planes:
        if options.crs or options.distance:
            pairs = globes if options.distance == "haversine" and not options.crs else planes
        elif not are_plain or any(_are_same_places(table, globes[0], plane) for plane in planes):
            pairs = globes
            if _say_the_same(table, globes[0], planes[0]) and _digits(table, planes[0]) > _digits(
                table, globes[0]
            ):
                return Pair(GLOBE, planes[0].positions)
        else:
            raise InputError(
                "the columns are ambiguous: there are both x and y, and latitude and longitude; remove one "
                "pair, or choose with --distance euclidean or --distance haversine"
            )
    else:
        pairs = globes or planes
    for rival in pairs[1:]:
        if not _say_the_same(table, pairs[0], rival):
            first, second = (
                listing(table.headings[at] for at in pair.positions) for pair in (pairs[0], rival)
            )
            x, y = KEYS[rival.axes]
            raise InputError(f"the position could be {first} or {second}; choose with --columns {x}=A,{y}=B")
    return pairs[0]


def _numbers(table: Table, pair: Pair) -> Array:
    """A row for each axis, with NaN for a cell that is no number."""
    columns = zip(GLOBE, pair.positions, strict=True)
    return np.array(
        [[read_angle(axis, text) for text in table.columns[at].texts] for axis, at in columns], float
    )


def _digits(table: Table, pair: Pair) -> int:
    return sum(len(text.rstrip("0")) for at in pair.positions for text in table.columns[at].texts)


def _are_decimal_degrees(numbers: Array) -> bool:
    known = numbers[np.isfinite(numbers)]
    return bool((np.abs(known) <= 180).all() and (known % 1).any())


def _say_the_same(table: Table, one: Pair, other: Pair) -> bool:
    """Wherever both have a number."""
    a, b = _numbers(table, one), _numbers(table, other)
    known = np.isfinite(a) & np.isfinite(b)
    return bool(known.any() and np.abs(a[known] - b[known]).max() <= _SAME_DEGREES)


def _are_same_places(table: Table, globe: Pair, plane: Pair) -> bool:
    """As in a GIS export that repeats the position, in degrees or projected."""
    if _say_the_same(table, globe, plane):
        return True
    degrees, metres = _numbers(table, globe), _numbers(table, plane)
    known = (np.abs(degrees) <= 180).all(axis=0) & (np.abs(metres) < 1e9).all(axis=0)
    if known.sum() < 3 or np.abs(metres[:, known]).min() <= 180:
        return False
    spans = []
    for points in (
        degrees[:, known] * [[math.cos(math.radians(degrees[1, known][0]))], [1]],
        metres[:, known],
    ):
        spans.append(np.hypot(*(points - points[:, :1])))
    return bool(min(map(np.std, spans)) > 0 and np.corrcoef(spans[0], spans[1])[0, 1] > _PROJECTION_LIKENESS)

"""Headings can mislead, so the numbers below them, and any second position in the table, are heard too."""

from collections.abc import Sequence

import numpy as np

from instances.errors import listing
from instances.options.reading import ReadingOptions
from instances.problem.distances import Array
from instances.readers.columns.agreement import (
    are_same_places,
    have_one_shape,
    is_world_map,
    numbers,
    say_the_same,
)
from instances.readers.columns.joint_position import two_angles, wkt_point
from instances.readers.columns.languages import may_be_a_size
from instances.readers.columns.table import Column, Table
from instances.readers.columns.units import length_unit
from instances.readers.columns.vocabulary import GLOBE, PLANE, Pair
from instances.readers.raw.read_log import ReadLog

_ONE_REGION = 1.3
"""The highest latitude of one country's sites, over the lowest. Widths vary by more."""
_LOWEST_LATITUDE = 20  # of nearly all the countries whose languages have such words
_GRID_SIZE = 1e4  # a national grid's coordinates are larger, and most other numbers are not


def could_be_degrees(table: Table, pair: Pair) -> bool:
    """In most rows that have a number."""
    longitude, latitude = np.abs(found := numbers(table, pair))
    return 2 * ((longitude <= 180) & (latitude <= 90)).sum() > np.isfinite(found).all(axis=0).sum()


def holds_sizes(table: Table, pair: Pair, pairs: Sequence[Pair], has_other: bool, log: ReadLog) -> bool:
    """Whether columns such as Länge and Breite are a length and a width.

    `has_other` says that the sites can do without any of these pairs.
    """
    columns = [table.columns[at] for at in pair.positions]
    if pair.axes != GLOBE or not all(may_be_a_size(column.title) for column in columns):
        return False
    rivals = [rival for rival in pairs if rival != pair]
    values = numbers(table, pair)
    values = values[:, np.isfinite(values).all(axis=0)]
    if (
        not values.size
        or values.min() > _GRID_SIZE
        or any(are_same_places(table, pair, rival) for rival in rivals)
    ):
        return False
    has_other = has_other or bool(rivals)
    if any(length_unit(column.title) for column in columns) or (
        has_other and not could_be_degrees(table, pair)
    ):
        return True
    if values.min() < 0 or (values.round(3 if has_other else 2) != values).any():
        return False
    is_scattered = not _LOWEST_LATITUDE <= values[1].max() <= _ONE_REGION * values[1].min()
    names = listing(column.name for column in columns)
    on_a_grid = any(np.nanmin(np.abs(numbers(table, rival)), initial=np.inf) > _GRID_SIZE for rival in rivals)
    if has_other and not is_scattered and not on_a_grid:
        log.warn(f"{names} are taken for sizes; if they are degrees, use --columns lat=A,lon=B")
    elif is_scattered and not has_other:
        log.warn(f"{names} are read as degrees, but look like sizes; name the position with --columns")
    return has_other


def truer_pair(
    table: Table, plane: Pair, globes: Sequence[Pair], options: ReadingOptions, log: ReadLog
) -> Pair:
    """x and y yield to degrees under a less usual heading where they repeat or stretch those."""
    if not _may_yield(plane, options):
        return plane
    for globe in globes:
        if say_the_same(table, globe, plane):
            return Pair(GLOBE, plane.positions)
        if say_the_same(table, globe, Pair(PLANE, plane.positions[::-1])):
            return Pair(GLOBE, plane.positions[::-1])
        if is_world_map(numbers(table, globe)[0], numbers(table, plane)[0]):
            if (np.isfinite(numbers(table, globe)) >= np.isfinite(numbers(table, plane))).all():
                return globe
            log.warn("x and y are Mercator's, which stretches distances; use --crs EPSG:3857")
    return plane


def stretches(table: Table, plane: Pair, joint: Column, options: ReadingOptions) -> bool:
    """Whether x and y are a world map's of the degrees that this one column gives in every row."""
    if not _may_yield(plane, options):
        return False
    points = [
        found[0] if (found := wkt_point(text)) and found[1] else two_angles(text) for text in joint.texts
    ]
    if not all(points):
        return False
    x = numbers(table, plane)[0]
    return any(is_world_map(angles, x) for angles in np.array(points).T)


def _may_yield(plane: Pair, options: ReadingOptions) -> bool:
    is_settled = options.crs or options.matrix or options.distance not in (None, "haversine")
    return plane.axes == PLANE and not is_settled


def stated_degrees(table: Table, plane: Pair, globes: Sequence[Pair]) -> Array | None:
    """Each row's longitude and latitude, or NaN, if other columns give the places of x and y so."""
    same = (
        globe for globe in globes if could_be_degrees(table, globe) and have_one_shape(table, globe, plane)
    )
    return next((numbers(table, globe).T for globe in same), None)

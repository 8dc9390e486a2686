"""Which two columns are the coordinates, where a table may give the position several times."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from instances.errors import InputError, listing
from instances.options.reading import ReadingOptions
from instances.problem.distances import Array
from instances.readers.columns.agreement import are_same_places, have_one_shape, numbers, say_the_same
from instances.readers.columns.second_opinion import could_be_degrees, holds_sizes, stated_degrees, truer_pair
from instances.readers.columns.table import Table
from instances.readers.columns.vocabulary import GLOBE, PLANE, Pair, prefixed_pairs, rare_pairs, usual_pairs
from instances.readers.raw.read_log import ReadLog

KEYS = {PLANE: ("x", "y"), GLOBE: ("lon", "lat")}
"""In `--columns`."""

_MOST_COMPARED = 6  # pairs of one kind; the work grows with its square


@dataclass(frozen=True, eq=False)
class Choice:
    """The coordinates' columns, and the degrees that other columns give for the same x and y."""

    pair: Pair
    degrees: Array | None


def find_pair(table: Table, options: ReadingOptions, log: ReadLog, *, has_joint: bool) -> Choice | None:
    """The surest kind of heading wins. A whole position in one column comes before the less sure kinds."""
    usual = usual_pairs(table.headings)
    prefixed = _filled(table, prefixed_pairs(table.headings))
    rare = [
        pair
        for pair in _filled(table, rare_pairs(table.headings))[:_MOST_COMPARED]
        if pair not in prefixed and _could_be_a_position(table, pair, options)
    ]
    if not (pairs := _filled(table, usual)):
        found = [*prefixed[:_MOST_COMPARED], *rare]
        # Beside a matrix, the sites need no position.
        needless = found if has_joint else rare if options.matrix else []
        sizes = [pair for pair in found if holds_sizes(table, pair, found, pair in needless, log)]
        prefixed, rare = ([pair for pair in kind if pair not in sizes] for kind in (prefixed, rare))
        if _are_no_places(table, prefixed, rare, has_joint=has_joint) and not options.crs:
            prefixed = []
        pairs = prefixed or ([] if has_joint else rare or usual[:1])
    if not pairs:
        return None
    pair = _choose_pair(table, pairs, options, are_plain=pairs[0] in usual)
    globes = [other for other in (*usual, *prefixed, *rare) if other.axes == GLOBE][:_MOST_COMPARED]
    pair = truer_pair(table, pair, globes, options, log)
    return Choice(pair, stated_degrees(table, pair, globes) if options.crs and pair.axes == PLANE else None)


def _filled(table: Table, pairs: list[Pair]) -> list[Pair]:
    return [pair for pair in pairs if any(table.columns[at].values for at in pair.positions)]


def _could_be_a_position(table: Table, pair: Pair, options: ReadingOptions) -> bool:
    if pair.axes == PLANE or options.crs:
        return bool(np.isfinite(numbers(table, pair)).mean() > 0.5)
    return could_be_degrees(table, pair)


def _are_no_places(table: Table, prefixed: Sequence[Pair], rare: Sequence[Pair], *, has_joint: bool) -> bool:
    """pandas calls any two merged columns _x and _y."""
    if any(pair.axes == GLOBE for pair in prefixed):
        return False
    likeness = {
        have_one_shape(table, g, plane)
        for g in rare
        if g.axes == GLOBE
        for plane in prefixed[:_MOST_COMPARED]
    }
    return has_joint or likeness == {False}


def _choose_pair(table: Table, pairs: list[Pair], options: ReadingOptions, *, are_plain: bool) -> Pair:
    """Plain x and y beside latitude and longitude yield to them only if they are the same places."""
    globes, planes = ([pair for pair in pairs if pair.axes == axes] for axes in (GLOBE, PLANE))
    if len(globes) > 1:  # others may be the degrees alone, or all of it in seconds
        globes = [pair for pair in globes if _are_decimal_degrees(numbers(table, pair))] or globes
    if globes and planes:
        if options.crs or options.distance:
            pairs = globes if options.distance == "haversine" and not options.crs else planes
        elif not are_plain or any(are_same_places(table, globes[0], plane) for plane in planes):
            pairs = globes
            if say_the_same(table, globes[0], planes[0]) and _digits(table, planes[0]) > _digits(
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
        if not say_the_same(table, pairs[0], rival):
            first, second = (
                listing(table.headings[at] for at in pair.positions) for pair in (pairs[0], rival)
            )
            x, y = KEYS[rival.axes]
            raise InputError(f"the position could be {first} or {second}; choose with --columns {x}=A,{y}=B")
    return pairs[0]


def _digits(table: Table, pair: Pair) -> int:
    return sum(len(text.rstrip("0")) for at in pair.positions for text in table.columns[at].texts)


def _are_decimal_degrees(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool((np.abs(known) <= 180).all() and (known % 1).any())

"""Hemispheres that stand in columns of their own."""

import re
from collections.abc import Collection, Mapping, Sequence

from instances.errors import listing
from instances.readers.columns.angles import read_angle
from instances.readers.columns.languages import angle_in_english
from instances.readers.columns.table import Column
from instances.readers.columns.vocabulary import HEMISPHERE, is_part, plain, words
from instances.readers.raw.read_log import ReadLog

SIGNS = {
    "latitude": dict.fromkeys(("n", "north", "nord", "norte"), 1)
    | dict.fromkeys(("s", "south", "sud", "sur", "sul"), -1),
    "longitude": dict.fromkeys(("e", "east", "est", "este", "ost"), 1)
    | dict.fromkeys(("w", "west", "ouest", "oeste", "ovest"), -1),
}

_HEADING = re.compile(r"hemi\w*|n(or)?s(indicator)?|e(or)?[wo](indicator)?|northsouth|eastwest|quadrant")
# O is ouest and oeste, but also Ost and oost. V is väst, and Z is zuid.
_UNCLEAR = {"latitude": {"z"}, "longitude": {"o", "v"}}
_O_IS_EAST = re.compile("lae?nge|lengte")
_NOTATION = re.compile(r"[/+±]|[(\[ ][-−]|neg|minus|\b(or|ou|o|oder|m|mm|min)\W+\w", re.I)
_SIGNED = re.compile(r"^-|^[NSEW]|[NSEW]$|^\d+ ?[NSEW] ?\d", re.I)
_NEAR_THE_LINE = 3.0
"""Sites on both sides of the equator or of a meridian come within so many degrees of it."""


def is_hemisphere_heading(heading: str) -> bool:
    """Whatever the axis."""
    return bool(_HEADING.fullmatch(plain(heading)))


def hemisphere_columns(
    angles: Mapping[str, Sequence[Column]], free: Sequence[Column], log: ReadLog
) -> dict[str, Column]:
    """By axis. `angles` has the columns of each axis, with the degrees first."""

    def is_beside(column: Column, axis: str) -> bool:
        return any(abs(column.position - own.position) == 1 for own in angles[axis])

    def is_named(column: Column, axis: str) -> bool:
        return is_part(column.heading, axis, HEMISPHERE) or is_hemisphere_heading(column.heading)

    lettered = {axis: [c for c in free if all(plain(v) in SIGNS[axis] for v in c.values)] for axis in angles}
    # A street's side or a bus's direction has the same letters.
    likely = {
        axis: [c for c in lettered[axis] if is_named(c, axis) or not _would_scatter(c, axis, angles[axis][0])]
        for axis in angles
    }
    both_beside = all(any(is_beside(c, axis) for c in likely[axis]) for axis in angles)
    found = {}
    for axis in angles:
        if chosen := [c for c in likely[axis] if is_named(c, axis) or (both_beside and is_beside(c, axis))]:
            found[axis] = next((c for c in chosen if is_beside(c, axis)), chosen[0])
        elif not is_headed_negative(axis, angles):
            of_either = [column for columns in lettered.values() for column in columns]
            unread = [column for column in free if column not in of_either and is_named(column, axis)]
            _warn_of_the_sign(axis, angles[axis][0], likely[axis], unread, log)
    return found


def is_headed_negative(axis: str, angles: Mapping[str, Sequence[Column]]) -> bool:
    """Whether the heading ends in south or west, as `Longitude (°W)` does, above numbers without a sign."""
    last = _last_words(degrees := angles[axis][0])
    # The s of lat_s and lon_s is no hemisphere.
    others = [_last_words(columns[0]) for other, columns in angles.items() if other != axis]
    return (
        any(SIGNS[axis].get(word) == -1 for word in last) and last not in others and not _has_signs(degrees)
    )


def _last_words(degrees: Column) -> list[str]:
    """The one that may be a hemisphere, unless the heading describes a notation, as N/S and D M S do."""
    if _NOTATION.search(degrees.title[-40:]):
        return []
    return [word for word in words(degrees.title) if word not in ("deg", "degrees", "positive")][-1:]


def _has_signs(degrees: Column) -> bool:
    return any(_SIGNED.search(angle_in_english(text)) for text in degrees.values)


def _would_scatter(letters: Column, axis: str, degrees: Column) -> bool:
    sizes = [abs(size) for text in degrees.values if (size := read_angle(axis, text)) is not None]
    is_mixed = len({SIGNS[axis][plain(value)] for value in letters.values}) > 1
    is_local = bool(sizes) and max(sizes) - min(sizes) < _NEAR_THE_LINE
    return is_mixed and is_local and min(sizes) > _NEAR_THE_LINE and max(sizes) < 180 - _NEAR_THE_LINE


def _warn_of_the_sign(
    axis: str, degrees: Column, lettered: Collection[Column], unread: Collection[Column], log: ReadLog
) -> None:
    if _has_signs(degrees):
        is_mixed = not all(map(_SIGNED.search, map(angle_in_english, degrees.values)))
        if is_mixed and any(SIGNS[axis].get(word) == -1 for word in _last_words(degrees)):
            log.warn(f"only some of {degrees} have a sign, and the others are read as positive")
        return
    negative = {name for name, sign in SIGNS[axis].items() if sign < 0}
    suspects = [*(column for column in lettered if negative & set(map(plain, column.values))), *unread]
    is_unclear = set(_last_words(degrees)) & _UNCLEAR[axis] and not _O_IS_EAST.search(plain(degrees.heading))
    if negative & set(words(degrees.title)) or is_unclear:
        suspects.append(degrees)
    if suspects:
        log.warn(
            f"{listing([suspects[0].title or suspects[0].name])} may give the hemisphere, but each {axis} is "
            "read as positive; write those to the south or west with a minus sign"
        )

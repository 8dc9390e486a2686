"""Minutes, seconds and hemispheres that stand in columns of their own."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from instances.errors import InputError, listing
from instances.readers.columns.angles import joined, read_angle
from instances.readers.columns.hemispheres import SIGNS, hemisphere_columns, is_headed_negative
from instances.readers.columns.numerals import Numerals
from instances.readers.columns.table import Column, Table
from instances.readers.columns.vocabulary import GLOBE, MINUTES, PLANE, SECONDS, is_part, plain, words
from instances.readers.raw.read_log import ReadLog

_PART = re.compile(r"[0-5]?\d([.,]\d+)?|60")


@dataclass(frozen=True)
class Angle:
    """The columns of one axis."""

    axis: str
    degrees: Column
    minutes: Column | None = None
    seconds: Column | None = None
    hemisphere: Column | None = None
    is_negative: bool = False
    """Whether its heading says south or west."""

    @property
    def columns(self) -> list[Column]:
        """Those that it has."""
        return [column for column in (self.degrees, self.minutes, self.seconds, self.hemisphere) if column]

    def __str__(self) -> str:
        sign = " (negated)" if self.is_negative and not self.hemisphere else ""
        return f"{self.axis} from {' + '.join(map(str, self.columns))}{sign}"

    def read(self, row: int, numerals: Numerals) -> float:
        """Signed degrees."""
        angle = numerals.read(self.axis, self.degrees.cells[row])
        if self.minutes:
            texts = [part.texts[row].strip(" '′\"″") if part else "" for part in (self.minutes, self.seconds)]
            minutes, seconds = (read_angle(self.axis, text or "0") for text in texts)
            size = None if minutes is None or seconds is None else joined(angle, minutes, seconds)
            if size is None or (angle % 1 and any(texts)):
                raise InputError(f"{angle:g} and {listing(texts)} are not degrees, minutes and seconds")
            angle = math.copysign(size, angle) if any(texts) else angle
        if self.hemisphere:
            letter = self.hemisphere.texts[row]
            sign = SIGNS[self.axis].get(plain(letter))
            if (sign is None and angle > 0) or (sign == 1 and angle < 0):
                raise InputError(f"{self.axis} {angle:g} does not go with {letter!r} in {self.hemisphere}")
            angle = math.copysign(angle, sign or -1)
        elif self.is_negative:
            angle = -angle
        return angle


def split_angles(table: Table, degrees: Sequence[Column], log: ReadLog) -> list[Angle]:
    """The longitude and the latitude, each with whatever columns complete it."""
    free = [column for column in table.columns if column.values and column not in degrees]
    angles = [_with_parts(Angle(axis, column), free) for axis, column in zip(GLOBE, degrees, strict=True)]
    if not all(angle.minutes for angle in angles):
        _warn_of_whole_degrees(angles, free, log)
        angles = [Angle(angle.axis, angle.degrees) for angle in angles]
    elif not any(angle.seconds for angle in angles):
        _doubt_whole_minutes(angles, free, log)
    by_axis = {angle.axis: angle.columns for angle in angles}
    hemispheres = hemisphere_columns(by_axis, free, log)
    return [
        replace(
            angle, hemisphere=hemispheres.get(angle.axis), is_negative=is_headed_negative(angle.axis, by_axis)
        )
        for angle in angles
    ]


def _with_parts(angle: Angle, free: Sequence[Column]) -> Angle:
    def part(names: set[str], previous: Column) -> Column | None:
        own = [c for c in free if is_part(c.heading, angle.axis, names) and re.search(r"\d", c.values[0])]
        beside = [
            c
            for c in free
            if c.position == previous.position + 1
            and (names & set(words(c.heading)) or not c.heading)
            and all(map(_PART.fullmatch, c.values))
        ]
        return min(beside or own, key=lambda c: abs(c.position - previous.position), default=None)

    # Beside decimal degrees, `lat_min` is the edge of a box, or says the same again.
    minutes = part(MINUTES, angle.degrees) if _share_whole(angle) > 0.5 else None
    return replace(angle, minutes=minutes, seconds=minutes and part(SECONDS, minutes))


def _share_whole(angle: Angle) -> float:
    sizes = [
        size for text in angle.degrees.texts if (size := read_angle(angle.axis, text.strip())) is not None
    ]
    return sum(size % 1 == 0 for size in sizes) / max(1, len(sizes))


def _warn_of_whole_degrees(angles: Sequence[Angle], free: Sequence[Column], log: ReadLog) -> None:
    parts = [angle.minutes for angle in angles if angle.minutes]
    if all(_share_whole(angle) == 1 for angle in angles):
        numbers = [
            c for c in free if plain(c.heading) not in (*PLANE, "id") and all(map(_PART.fullmatch, c.values))
        ]
        parts = numbers if numbers[1:] else parts
    if parts:
        log.warn(
            f"the positions are whole degrees. If {listing(c.name for c in parts)} hold their minutes or "
            "seconds, call those columns lat_min, lat_sec, lon_min and lon_sec"
        )


def _doubt_whole_minutes(angles: Sequence[Angle], free: Sequence[Column], log: ReadLog) -> None:
    following = {angle.columns[-1].position + 1 for angle in angles}
    parts = [c.name for c in free if c.position in following and all(map(_PART.fullmatch, c.values))]
    if parts[1:]:
        log.warn(f"if {listing(parts)} hold the positions' seconds, call them lat_sec and lon_sec")

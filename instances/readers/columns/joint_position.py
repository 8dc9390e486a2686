"""A whole position in one cell: `POINT (8.56 47.49)`, or `47.49, 8.56`."""

import re
from typing import Any

from instances.readers.columns.angles import read_angle
from instances.readers.columns.languages import angle_in_english
from instances.readers.columns.vocabulary import plain, words
from instances.readers.raw.wkb import read_wkb

_NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_WKT = re.compile(
    rf"(?:SRID=(?P<srid>\d+); ?)?(?:MULTI)?POINT ?Z?M? ?\( ?(?:\( ?)?(?P<x>{_NUMBER}) (?P<y>{_NUMBER})"
    rf"(?: {_NUMBER}){{0,2}} ?\)(?: ?\))?",
    re.I,
)
_BRACKETED = re.compile(r"(?:.*\s)?[(\[]([^()\[\]]*)[)\]]")  # some portals put the address before it
_SEPARATORS = tuple(map(re.compile, (" ?[;/] ?", " ?, ", ",", r"(?<=[NSns]) ", r" (?=[EWew])", " ")))
_ABOUT_POSITION = re.compile(
    r"coord|koord|location|position|lat.*(lon|lng)|(lon|lng).*lat|gps|geo|point|^xy$|координат|[坐座][標标]|位置"
)
_GEOMETRY = re.compile(
    rf"""\{{(?=.*["'](?:Multi)?Point["']).*["']coordinates["'] ?: ?"""
    rf"\[ ?\[? ?(?P<x>{_NUMBER}) ?, ?(?P<y>{_NUMBER})[^][]*\] ?\]?[^][]*"
)
_OF_R = re.compile(rf"c\((?P<x>{_NUMBER}),? (?P<y>{_NUMBER})\)")
_HEXADECIMAL = re.compile(r"(\\x|0x)?0[01]([0-9a-f]{2}){20,}", re.I)
_LONGEST = 400


def wkt_point(text: str) -> tuple[tuple[float, float], str | None] | None:
    """The x and y of a point in well-known text or binary, GeoJSON or R, and the system that it names."""
    text = " ".join(text.split()) if len(text) <= _LONGEST else ""
    if is_binary(text):
        return _binary_point(read_wkb(bytes.fromhex(text.lower().removeprefix("\\x").removeprefix("0x"))))
    if not (found := _WKT.fullmatch(text) or _OF_R.fullmatch(text) or _GEOMETRY.fullmatch(text)):
        return None
    srid = "4326" if found.re is _GEOMETRY else found.groupdict().get("srid")
    return (float(found["x"]), float(found["y"])), srid and f"EPSG:{srid}"


def is_binary(text: str) -> bool:
    """Whether it could be well-known binary in hexadecimal, as PostGIS exports it."""
    return len(text) <= _LONGEST and bool(_HEXADECIMAL.fullmatch(text))


def _binary_point(geometry: dict[str, Any]) -> tuple[tuple[float, float], str | None] | None:
    points = {"Point": [geometry.get("coordinates")], "MultiPoint": geometry.get("coordinates")}.get(
        geometry.get("type", "")
    )
    if not points or points[1:] or not points[0]:
        return None
    return (points[0][0], points[0][1]), f"EPSG:{geometry['srid']}" if geometry["srid"] else None


def two_angles(text: str, axes: tuple[str, str] = ("latitude", "longitude")) -> tuple[float, float] | None:
    """The two numbers of a cell, in its order."""
    text = " ".join(angle_in_english(text).split()) if len(text) <= _LONGEST else ""
    if inner := _BRACKETED.fullmatch(text):
        text = inner[1].strip()
    for separator in _SEPARATORS:
        if len(parts := separator.split(text)) == 2:
            first, second = (read_angle(axis, part) for axis, part in zip(axes, parts, strict=True))
            if first is not None and second is not None:
                return first, second
    return None


def holds_two_angles(heading: str, text: str) -> bool:
    """Whether a cell is a position, and not a number with a decimal comma, or two cells of a wider row."""
    if not re.search(r"\d[.°]|,\d+[; ]", angle_in_english(text[:_LONGEST])):
        return False
    if not (two_angles(text) or two_angles(text, ("longitude", "latitude"))):
        return False
    return is_about_position(heading) or ("," not in heading and len(re.findall(r"\.\d{3}", text)) == 2)


def is_about_position(heading: str) -> bool:
    """Whether a heading such as `coordinates` says so."""
    return bool(_ABOUT_POSITION.search(plain(heading)) or _ABOUT_POSITION.search("".join(words(heading))))


def says_longitude_first(heading: str) -> bool | None:
    """As `lon, lat` and `X_Y` do. None if it names no order."""
    parts = words(heading)
    if order := re.search(r"(?P<turned>(lon|lng).*lat)|lat.*(lon|lng)", "".join(parts)):
        return bool(order["turned"])
    return {"xy": True, "yx": False}.get("".join(word for word in parts if word in ("x", "y", "xy", "yx")))

"""Well-known binary, as GDAL gives it and PostGIS extends it."""

import math
import struct
from typing import Any

_KINDS = {1: "Point", 2: "LineString", 3: "Polygon", 4: "MultiPoint", 6: "MultiPolygon"}
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self._order = data, "<"
        self.at = self.srid = 0

    def geometry(self, only: str | None = None) -> tuple[str, list[Any]]:
        self._order = {0: ">", 1: "<"}[self._take("B")[0]]
        (code,) = self._take("I")
        if code & _HAS_SRID:
            (self.srid,) = self._take("I")
        thousands, number = divmod(code & (_HAS_SRID - 1), 1000)  # ISO's way to say Z, M or both
        kind, size = _KINDS[number], (2, 3, 3, 4)[thousands] + bool(code & _HAS_Z) + bool(code & _HAS_M)
        if only not in (None, kind):
            raise LookupError(kind)
        if kind == "Point":
            point = self._take(f"{size}d")[:2]
            return kind, [] if math.isnan(point[0]) else point
        if kind == "LineString":
            return kind, self._line(size)
        parts = range(self._take("I")[0])
        if kind == "Polygon":
            return kind, [self._line(size) for _ in parts]
        return kind, [self.geometry(kind.removeprefix("Multi"))[1] for _ in parts]

    def _line(self, size: int) -> list[list[float]]:
        return [self._take(f"{size}d")[:2] for _ in range(self._take("I")[0])]

    def _take(self, layout: str) -> list[Any]:
        values = struct.unpack_from(self._order + layout, self._data, self.at)
        self.at += struct.calcsize(self._order + layout)
        return list(values)


def read_wkb(data: bytes) -> dict[str, Any]:
    """A geometry as GeoJSON has it, with its `srid` or 0. It is empty if it is damaged, or can be no site."""
    reader = _Reader(data)
    try:
        kind, coordinates = reader.geometry()
    except (struct.error, LookupError):
        return {}
    return {"type": kind, "coordinates": coordinates, "srid": reader.srid} if reader.at == len(data) else {}

"""The same sites in each kind of map layer."""

import struct

import numpy as np
import pytest

from tests.instances.valley import (
    DEGREES,
    NAMES,
    PLACES,
)


def placemarks(places, inner=lambda p: ""):
    return "".join(
        f"<Placemark><name>{p.name}</name>{inner(p)}<Point><coordinates>\n {p.lon}, {p.lat},0 \n"
        "</coordinates></Point></Placemark>"
        for p in places
    )


def kml(body):
    return (
        f'<?xml version="1.0"?><kml xmlns="http://earth.google.com/kml/2.1"><Document>{body}</Document></kml>'
    )


def gpx(more=""):
    points = (
        f'<wpt lat="{p.lat}" lon="{p.lon}"><name>{p.name}</name><type>{p.role}</type></wpt>' for p in PLACES
    )
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1">{"".join(points)}{more}</gpx>'


def written_by_gdal(path, points=DEGREES, crs="EPSG:4326", count=None, **options):
    raw = pytest.importorskip("pyogrio.raw")
    shapes = np.array([point and struct.pack("<BIdd", 1, 1, *point) for point in points.tolist()], object)
    fields = [np.array(values, object)[:count] for values in (NAMES, [place.role for place in PLACES])]
    raw.write(path, shapes[:count], fields, ["name", "role"], geometry_type="Point", crs=crs, **options)
    return path

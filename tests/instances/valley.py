"""Eight invented sites south-west of Greenwich, and ways to write them down."""

import csv
import io
import json
import zipfile
from dataclasses import dataclass

import numpy as np
import pytest


@dataclass(frozen=True)
class Place:
    name: str
    role: str
    lat: float
    lon: float


# Whole seconds of arc, so that every notation holds them exactly.
PLACES = [
    Place("Río Alto", "depot", -33.4125, -70.6275),
    Place("Harbour", "depot", -33.5350, -70.7150),
    Place("Kiln", "customer", -33.3675, -70.5525),
    Place("Orchard", "customer", -33.4750, -70.5075),
    Place("Weir", "customer", -33.5925, -70.6050),
    Place("Forge", "customer", -33.4400, -70.7825),
    Place("Chapel", "customer", -33.3225, -70.6900),
    Place("Tannery", "customer", -33.6175, -70.7475),
]
NAMES = tuple(place.name for place in PLACES)
DEPOTS = list(NAMES[:2])
DEGREES = np.array([(place.lon, place.lat) for place in PLACES])
UTM = "EPSG:32719"


def text_of(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def sheet(header="lat,lon", cells=lambda p: (p.lat, p.lon), *, delimiter=",", more=()):
    """With the columns name and role before these."""
    rows = [("name", "role", *header.split(",")), *((p.name, p.role, *cells(p)) for p in PLACES), *more]
    return text_of(rows, delimiter)


def layer(properties, points=DEGREES, **members):
    features = [
        {
            "type": "Feature",
            "properties": properties(k, p),
            "geometry": {"type": "Point", "coordinates": list(xy)},
        }
        for k, (p, xy) in enumerate(zip(PLACES, points, strict=True))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def parts(angle):
    """Degrees, minutes and seconds, without the sign."""
    seconds = round(abs(angle) * 3600)
    return seconds // 3600, seconds // 60 % 60, seconds % 60


def projected():
    pyproj = pytest.importorskip("pyproj")
    return np.column_stack(pyproj.Transformer.from_crs(4326, UTM, always_xy=True).transform(*DEGREES.T))


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def assert_is_the_valley(instance, ids=NAMES):
    assert (instance.ids, len(instance.depot_ids), instance.geographic) == (tuple(ids), 2, True)
    assert instance.coordinates == pytest.approx(DEGREES, abs=1e-8)
    assert instance.routing_cost[0, 1] == pytest.approx(15.856, abs=1e-3)

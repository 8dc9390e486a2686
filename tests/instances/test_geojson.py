import json

import pytest

from instances import load

SHEET = "id,role,lat,lon,weight\nCafé,depot,52.5,13.4,\n7,customer,52.6,13.5,2.5\n"


def feature(properties, coordinates=(13.5, 52.6), kind="Point", **members):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry, **members}


def layer(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def crs(name):
    return {"type": "name", "properties": {"name": name}}


HUB = feature({"id": "Café", "role": "depot"}, (13.4, 52.5))


@pytest.mark.parametrize("name", ["s.geojson", "s.json"])
@pytest.mark.parametrize(
    "text",
    [
        layer(HUB, feature({"id": "7", "role": "customer", "weight": 2.5, "name": "Mill"})),
        layer(HUB, feature({"ID": 7, "Role": "Customer", "Weight": "2,5"}, (13.5, 52.6, 34))),
        layer(
            HUB,
            feature({"id": 7, "weight": 2.5}, [(13.5, 52.6)], "MultiPoint"),
            crs=crs("urn:ogc:def:crs:OGC:1.3:CRS84"),
        ),
        layer(
            feature({"type": "depot", "name": "A"}, (13.4, 52.5), id="Café"),
            feature({"weight": 2.5, "name": "B"}, id=7),
        ),
        layer(
            feature({"type": "depot", "name": "Café"}, (13.4, 52.5), id=0),
            feature({"weight": 2.5, "name": "7"}, id=1),
        ),
    ],
)
def test_a_layer_reads_as_the_same_sheet(write, name, text):
    assert load(write(name, text)).content_hash == load(write("s.csv", SHEET)).content_hash


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps(HUB), "expected a GeoJSON FeatureCollection"),
        (layer(), "no customer"),
        (
            layer(HUB, crs=crs("urn:ogc:def:crs:EPSG::27700")),
            "is projected, but these coordinates are degrees",
        ),
        (
            layer(HUB, feature({"id": "a"}, [(0, 0), (1, 1)], "LineString")),
            "features[1]: the geometry is not one point",
        ),
        (layer(HUB, {"properties": {"id": "a"}, "geometry": None}), "use --skip-unplaced"),
        (
            layer(HUB, feature({"id": "a"}, (35.7, 139.7))),
            "features[1] ('a'): latitude 139.7 is out of range",
        ),
        (layer(HUB, feature({"id": "a"}, (1,))), "a longitude and then a latitude"),
        (layer(HUB, feature({"id": "a", "role": "pump"})), "features[1]: role is 'pump'"),
        (layer(HUB, feature({"id": "a", "weight": -1})), "weight -1"),
        (layer(HUB, HUB), "id 'Café' is repeated"),
    ],
)
def test_faults_are_named_with_their_place(refusal, text, message):
    assert message in refusal("s.geojson", text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (layer(HUB, feature({"id": "a"}), capacity=4, timeStamp=1), "the key 'capacity' is not used"),
        (layer(HUB, feature({"id": "a"}, weight=2)), "'weight' is not used where it stands"),
        (layer(HUB, feature({"id": "a"}), numberMatched=500), "cut this layer short"),
        (layer(feature({"id": "a", "lat": 13.5, "lon": 52.6}), feature(HUB["properties"])), "latitude first"),
    ],
)
def test_doubts_are_named(doubted, text, warning):
    assert warning in doubted("s.geojson", text)[1]

"""Reference systems: which axis is which, where a file names its system, and outlines in place of points."""

import json
import sqlite3
import struct

import numpy as np
import pytest

from instances import InputWarning, load
from tests.instances.layers import written_by_gdal
from tests.instances.valley import DEGREES, NAMES, UTM, assert_is_the_valley, layer, projected, text_of

pyproj = pytest.importorskip("pyproj")

AROUND = (DEGREES - DEGREES.mean(axis=0)) / 3


def grid(code, middle, header):
    """Sites round a place, with the columns that the header names in the order east, north, lon, lat."""
    degrees = AROUND + middle
    east, north = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(*degrees.T)
    rows = np.column_stack([east, north, degrees])[:, : len(header)].tolist()
    return text_of([header, *rows]), degrees


@pytest.mark.parametrize(
    ("code", "middle", "header"),
    [
        (31468, (11.6, 48.1), ("Y", "X")),
        (31468, (11.6, 48.1), ("X", "Y")),
        (3006, (18.0, 59.3), ("Y", "X")),
        (2178, (21.0, 52.2), ("Y", "X")),
        (4547, (114.0, 30.5), ("Y", "X")),
        (21781, (7.4, 46.9), ("Y", "X")),
        (2180, (17.0, 53.0), ("easting", "northing")),
        (2180, (17.0, 53.0), ("POINT_X", "POINT_Y")),
        (2180, (17.0, 53.0), ("Y", "X", "lon", "lat")),
        (6677, (139.7, 35.7), ("Y座標", "X座標", "経度", "緯度")),
        (6677, (139.7, 35.7), ("X", "Y", "経度", "緯度")),
        (3035, (10.0, 55.0), ("X", "Y")),
    ],
)
def test_the_order_of_the_axes_is_found_where_it_is_certain(write, code, middle, header):
    text, degrees = grid(code, middle, header)
    assert load(write("s.csv", text), crs=code, depot_ids=["1"]).coordinates == pytest.approx(
        degrees, abs=1e-6
    )


@pytest.mark.parametrize(("code", "middle"), [(2180, (17.0, 53.0)), (6677, (139.7, 35.7))])
def test_where_both_orders_fit_a_warning_asks_and_columns_settle_it(write, doubted, code, middle):
    text, degrees = grid(code, middle, ("Y", "X"))
    assert "--columns x=Y,y=X if it is the northing" in doubted("s.csv", text, crs=code, depot_ids=["1"])[1]
    settled = load(write("s.csv", text), crs=code, depot_ids=["1"], columns="x=Y,y=X")
    assert settled.coordinates == pytest.approx(degrees, abs=1e-6)


def test_a_system_that_contradicts_the_files_own_degrees_is_doubted(doubted):
    text, _ = grid(25832, (9.0, 50.0), ("x", "y", "lon", "lat"))
    assert "km from the file's own latitude" in doubted("s.csv", text, crs=25833, depots=1)[1]


def valley(points=DEGREES, **members):
    return json.loads(layer(lambda _, p: {"name": p.name, "role": p.role}, points, **members))


def test_each_feature_or_geometry_may_name_its_system(write):
    document, metres = valley(), valley(projected())
    named = {"type": "name", "properties": {"name": UTM}}
    document["features"][1] = metres["features"][1] | {"crs": named}
    document["features"][2]["geometry"] = metres["features"][2]["geometry"] | {"crs": named}
    assert_is_the_valley(load(write("s.geojson", json.dumps(document))))


def test_a_link_to_a_system_is_read_only_from_its_code_or_a_file_beside_it(write, refusal):
    def linking(href):
        return json.dumps(valley(projected(), crs={"type": "link", "properties": {"href": href}}))

    definition = write("utm.prj", pyproj.CRS(UTM).to_wkt())
    for href in ("utm.prj", "https://example.invalid/ref/epsg/32719/proj4/"):
        assert_is_the_valley(load(write("s.geojson", linking(href))))
    for href in (str(definition), f"../{definition.parent.name}/utm.prj", "lost.prj"):
        assert "'crs' is a link to" in refusal("s.geojson", linking(href))
        assert_is_the_valley(load(write("s.geojson", linking(href)), crs=UTM))


@pytest.mark.parametrize(
    ("points", "geographic"), [(DEGREES, True), (np.round(90 * (AROUND + 0.1), 1), False)]
)
def test_an_undefined_system_is_named(tmp_path, points, geographic):
    path = written_by_gdal(tmp_path / "s.gpkg", points)
    with sqlite3.connect(path) as database:
        database.executescript("UPDATE gpkg_contents SET srs_id=0; UPDATE gpkg_geometry_columns SET srs_id=0")
    database.close()
    with pytest.warns(InputWarning, match="undefined"):
        assert load(path).geographic == geographic
    assert load(path, crs=4326).geographic


def box(x, y, half):
    return [[x + half * dx, y + half * dy] for dx, dy in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]


def test_a_small_outline_is_a_site_at_its_centre(write, refusal, doubted):
    document = valley()
    boxes = [box(*point, 1e-4) for point in DEGREES.tolist()]
    boxes[0].insert(1, np.mean(boxes[0][:2], axis=0).tolist())  # a corner more moves no centre of area
    shapes = {
        "Polygon": [boxes[0]],
        "MultiPolygon": [[boxes[1], box(*DEGREES[1], 1e-5)]],
        "LineString": boxes[2],
    }
    for feature, (kind, coordinates) in zip(document["features"], shapes.items(), strict=False):
        feature["geometry"] = {"type": kind, "coordinates": coordinates}
    assert_is_the_valley(load(write("s.geojson", json.dumps(document))))
    assert doubted("s.geojson", json.dumps(document), skip_unplaced=True, depots=1)[0].ids[1:] == NAMES[3:]
    document["features"][0]["geometry"]["coordinates"] = [box(*DEGREES[0], 0.03)]
    assert "features[0]: the geometry is not one point" in refusal("s.geojson", json.dumps(document))


def test_the_edge_of_a_small_study_area_is_no_site(refusal):
    document = valley(AROUND / 100 + 40)
    document["features"][7]["geometry"] = {"type": "Polygon", "coordinates": [box(40, 40, 0.002)]}
    assert "features[7]: the geometry is not one point" in refusal("s.geojson", json.dumps(document))


@pytest.mark.parametrize("name", ["s.gpkg", "s.shp"])
def test_a_layer_of_buildings_is_read(tmp_path, name):
    raw = pytest.importorskip("pyogrio.raw")
    shapes = [struct.pack("<BIII10d", 1, 3, 1, 5, *np.ravel(box(*point, 9))) for point in projected()]
    fields = [np.array(NAMES, object)]
    raw.write(tmp_path / name, np.array(shapes, object), fields, ["name"], geometry_type="Polygon", crs=UTM)
    assert_is_the_valley(load(tmp_path / name, depot_ids=NAMES[:2]))

"""KML, GPX, GeoPackage, shapefiles and projected GeoJSON. GDAL writes the samples that it can."""

import sys

import numpy as np
import pytest

from instances import InputError, InputWarning, load
from tests.instances.layers import gpx, kml, placemarks, written_by_gdal
from tests.instances.valley import (
    DEGREES,
    DEPOTS,
    NAMES,
    PLACES,
    UTM,
    assert_is_the_valley,
    layer,
    projected,
    zipped,
)

PATH = "<Placemark><name>Road</name><LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>"


@pytest.mark.parametrize(
    "inner",
    [
        lambda p: f'<ExtendedData><Data name="role"><value>{p.role}</value></Data></ExtendedData>',
        lambda p: (
            f"<description><![CDATA[<table><tr><td>Role</td><td>{p.role}</td></tr></table>]]></description>"
        ),
    ],
)
def test_a_placemarks_data_are_its_columns(write, inner):
    text = kml(placemarks(PLACES, inner))
    assert_is_the_valley(load(write("s.kml", text)))
    assert_is_the_valley(load(write("s.kmz", zipped({"files/icon.png": "", "doc.kml": text}))))


def test_folders_choose_the_depots_or_the_sites_and_other_shapes_are_named(write, doubted):
    folders = {"Hubs": placemarks(PLACES[:2]), "Homes": placemarks(PLACES[2:]), "Roads": PATH}
    text = kml("".join(f"<Folder><name>{name}</name>{body}</Folder>" for name, body in folders.items()))
    instance, warning = doubted("s.kml", text, depots_where="folder=Hubs")
    assert_is_the_valley(instance)
    assert "not points are left out: 'Road'" in warning
    assert load(write("s.kml", text), layer="Homes", depots=1).customer_ids == NAMES[2:]


def test_waypoints_are_the_sites_and_a_route_is_named(write, doubted):
    assert_is_the_valley(load(write("s.gpx", gpx())))
    text = gpx('<trk><trkseg><trkpt lat="1" lon="2"/><trkpt lat="3" lon="4"/></trkseg></trk>')
    assert (
        "not 'route_points'"
        in doubted("s.gpx", text.replace("</gpx>", '<rte><rtept lat="1" lon="2"/></rte></gpx>'))[1]
    )
    assert load(write("s.gpx", text), layer="track_points", depot_ids=["1"]).coordinates[1].tolist() == [4, 3]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("s.kml", kml(PATH), "no placemark is a point"),
        ("s.kml", kml("<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"), "are not followed"),
        ("s.kml", kml(placemarks(PLACES).replace(",0 ", ",0 1,1")), "placemark 1 ('Río Alto')"),
        ("s.kml", kml(placemarks(PLACES))[:-9], "not valid XML"),
        ("s.kml", gpx(), "this is not KML"),
        ("s.kmz", zipped({"a.txt": ""}), "holds no .kml file"),
        ("s.gpx", gpx().replace('lat="-33.4125"', ""), "point 1: lat '' is not a finite number"),
        ("s.gpx", '<gpx><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>', "only a track"),
        ("s.zip", zipped({"stops.txt": ""}), "unpack it and give one of 'stops.txt'"),
    ],
    ids=range(9),
)
def test_faults_are_named(refusal, name, content, message):
    assert message in refusal(name, content, depots=1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_entity_is_resolved(write, refusal, encoding):
    private = write("private.txt", "Río Alto")
    body = kml(placemarks(PLACES)).partition("?>")[2].replace("Río Alto", "&a;")
    for doctype in (f'[<!ENTITY a SYSTEM "{private.as_uri()}">]', '[<!ENTITY a "b">]', f'SYSTEM "{private}"'):
        assert "DOCTYPE" in refusal("s.kml", f"<!DOCTYPE kml {doctype}>{body}".encode(encoding), depots=1)


@pytest.mark.parametrize("name", ["s.gpkg", "s.shp", "s.geojson"])
def test_a_projected_layer_is_converted(tmp_path, name):
    folder = tmp_path / "plain"
    folder.mkdir()
    written_by_gdal(folder / name, projected(), UTM)
    assert_is_the_valley(load(folder.rename(tmp_path / 'a.zip!b?c:"d') / name))


def test_gdals_own_kml_is_read(tmp_path):
    assert_is_the_valley(load(written_by_gdal(tmp_path / "s.kml", driver="KML"), depot_ids=DEPOTS))


def test_a_shapefile_is_read_from_an_archive_or_in_capitals(tmp_path, write):
    written_by_gdal(tmp_path / "s.shp", projected(), UTM)
    parts = list(tmp_path.glob("s.*"))
    assert_is_the_valley(
        load(write("a.zip", zipped({f"in/{part.name}": part.read_bytes() for part in parts})))
    )
    for part in parts:
        part.rename(part.with_name(part.name.upper()))
    assert_is_the_valley(load(tmp_path / "S.SHP"))


def test_a_shapefiles_missing_parts_are_named(tmp_path):
    path = written_by_gdal(tmp_path / "s.shp", projected(), UTM)
    path.with_suffix(".prj").unlink()
    with pytest.warns(InputWarning, match="stay planar"):
        assert not load(path).geographic
    assert_is_the_valley(load(path, crs=UTM))
    path.with_suffix(".dbf").write_bytes(path.with_suffix(".dbf").read_bytes()[:-200])
    with pytest.raises(InputError, match="GDAL cannot read it"):
        load(path, crs=UTM)
    path.with_suffix(".dbf").unlink()
    with pytest.warns(InputWarning, match=".dbf file is missing"):
        load(path, crs=UTM, depots=1)
    path.with_suffix(".shx").unlink()
    with pytest.raises(InputError, match=r"\.shx file is missing"):
        load(path)


def test_of_several_layers_the_first_is_read_with_a_warning(tmp_path):
    written_by_gdal(tmp_path / "s.gpkg", layer="few", count=3)
    path = written_by_gdal(tmp_path / "s.gpkg", layer="all")
    with pytest.warns(InputWarning, match="only layer 'few' is read, and not 'all'"):
        assert len(load(path).ids) == 3
    assert_is_the_valley(load(path, layer="all"))


def test_a_feature_without_a_position_is_refused(tmp_path):
    points = np.array([None, *DEGREES[1:].tolist()], object)
    with pytest.raises(InputError, match="feature 1: the geometry is not one point"):
        load(written_by_gdal(tmp_path / "s.gpkg", points))


@pytest.mark.parametrize("name", ["s.gpkg", "s.shp"])
def test_a_file_of_another_driver_is_not_opened(tmp_path, write, refusal, name):
    other = written_by_gdal(tmp_path / "other.geojson")
    write("s.shx", "")
    link = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    pointer = f"<OGRVRTDataSource>{link}</OGRVRTDataSource>"
    for content in (pointer, other.read_bytes()):
        assert "this is not a" in refusal(name, content)
    start = b"SQLite format 3\0" if name == "s.gpkg" else b"\0\0\x27\x0a"
    assert "GDAL cannot read it" in refusal(name, start + pointer.encode())


def test_a_plain_sqlite_database_is_no_geopackage(tmp_path, refusal):
    database = written_by_gdal(tmp_path / "s.sqlite", driver="SQLite")
    assert "GDAL cannot read it" in refusal("s.gpkg", database.read_bytes())


def test_without_the_extra_its_install_command_is_given(write, refusal, monkeypatch):
    for name in ("pyogrio", "pyproj"):
        monkeypatch.setitem(sys.modules, name, None)
    text = layer(lambda _, p: {"name": p.name, "role": p.role}, crs={"properties": {"name": UTM}})
    for name, content in (("s.geojson", text), ("s.gpkg", b"SQLite format 3\0")):
        assert "pip install -e '.[gis]'" in refusal(name, content)
    assert_is_the_valley(load(write("s.geojson", text.replace(UTM, "EPSG:4326"))))


def test_utf_8_is_recognised_in_a_shapefile_that_does_not_say_so(tmp_path):
    path = written_by_gdal(tmp_path / "s.shp")
    path.with_suffix(".cpg").unlink()
    assert_is_the_valley(load(path))

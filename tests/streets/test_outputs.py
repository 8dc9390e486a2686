"""What is handed on of a plan along streets. GDAL opens each file."""

import json
from pathlib import Path

import openpyxl
import pyogrio
import pyogrio.raw
import pyproj
import pytest
import shapely

from tests.command_line import mdrsp
from tests.streets.grids import grid_lines, layer


def features(path, layer=None):
    meta, _, shapes, fields = pyogrio.raw.read(path, layer=layer)
    rows = [dict(zip(meta["fields"], cells, strict=True)) for cells in zip(*fields, strict=True)]
    return rows, [] if shapes is None else list(shapely.from_wkb(shapes)), meta["crs"]


def test_the_layers_follow_the_streets_and_give_each_length(village):
    assert mdrsp("solve", *village, "--protected", "--out", "p.gpkg", "--out", "p.geojson").status == 0
    assert pyogrio.list_layers("p.gpkg").tolist() == [
        ["sites", "Point"],
        ["rings", "LineString"],
        ["spokes", "LineString"],
    ]
    ((ring,), (loop,), crs), ((spoke,), (way,), _) = features("p.gpkg", "rings"), features("p.gpkg", "spokes")
    assert (ring["ring"], ring["length"], ring["shared_length"], loop.length, crs) == (1, 90, 0, 90, None)
    assert (spoke["customer"], spoke["ring"], spoke["length"], spoke["cost"]) == ("shed", 1, 20, 200)
    assert list(way.coords) == [(34, 10), (30, 10), (20, 10), (20, 5), (21, 5)]
    sites = features("p.gpkg", "sites")[0]
    assert [site["id"] for site in sites] == ["base", "007", "=mill", "farm", "shed"] and sites[1][
        "note"
    ] == "=1+1"
    assert sum(site["link_length"] for site in sites) == 110 and sum(site["cost"] for site in sites) == 290
    assert features("p.geojson")[1][-2:] == [loop, way]


def test_the_bill_counts_the_trench_once_and_warns_of_a_ring_that_shares_it(village):
    ducts = [{"duct": 0.5 if line[0][1] == line[1][1] == 0 else None} for line in grid_lines(3, 3)]
    Path("streets.geojson").write_text(
        json.dumps(layer([*grid_lines(3, 3), ((20, 10), (30, 10))], [*ducts, {}]))
    )
    run = mdrsp("solve", *village, "--price-factor", "duct", "--out", "p.xlsx", "--out", "p.csv")
    assert "Warning: ring 1 shares 10.00 units of trench with itself" in run.err
    assert (
        "Trench  99.00 units of trench (79.00 units at the full price), for 118.00 units of cable" in run.out
    )
    bill = {row[2]: row for row in openpyxl.load_workbook("p.xlsx")["bill"].values}
    assert bill["Ring of 4 sites"][3:] == (118, None, 108, 1, 108) and bill["Total"][-1] == 108
    assert bill["Trench, counted once"][3] == 99 and bill["Trench that the ring shares with itself"][3] == 10
    links = features("p.xlsx", "links")[0]
    assert (sum(link["length"] for link in links), sum(link["cost"] for link in links)) == (118, 108)
    assert sum(float(site["link_length"]) for site in features("p.csv")[0]) == 118
    rebuilt = mdrsp("solve", *village[:3], "--require-links", "p.xlsx", "--json")
    assert json.loads(rebuilt.out)["objective"] == 118


def test_a_geopackage_is_in_the_system_of_its_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.csv").write_text(
        "id,role,x,y,fid,Note,note,GEOM\nd,depot,500000,5000000,a,b,c,d\na,customer,500300,5000400,,,,\n"
    )
    assert mdrsp("solve", "s.csv", "--crs", "EPSG:32632", "--out", "p.gpkg", "--out", "p.kml").status == 0
    sites, points, crs = features("p.gpkg", "sites")
    assert pyproj.CRS(crs) == pyproj.CRS("EPSG:32632") and points[1].coords[0] == pytest.approx(
        (500300, 5000400), abs=1e-3
    )
    assert [sites[0][name] for name in ("input_fid", "Note", "note_", "input_GEOM")] == list("abcd")
    assert features("p.gpkg", "rings")[0] == [] and features("p.gpkg", "spokes")[1][
        0
    ].length == pytest.approx(500, abs=0.01)
    assert float(features("p.kml", "Assignments")[0][0]["length"]) == pytest.approx(0.5, abs=0.002)

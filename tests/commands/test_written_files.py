"""Result files that a program reads back."""

import json

import pytest

from instances import load
from tests.command_line import mdrsp


def solved(folder, sites, name, *options):
    depot, *customers = sites
    (folder / "s.json").write_text(json.dumps({"depots": [depot], "customers": customers}))
    assert mdrsp("solve", folder / "s.json", "--out", folder / name, *options).status == 0
    return folder / name


def test_a_workbook_keeps_text_that_looks_like_an_escape(tmp_path):
    ids = ("a_x000D_b", "c\r\nd", "_x005F_x0041_", "e_x0041\rf", "x005F_")
    path = solved(tmp_path, [{"id": name, "x": 100 * k, "y": 0} for k, name in enumerate(ids)], "plan.xlsx")
    with pytest.warns(match="'cost'"):
        assert load(path).ids == ids


@pytest.mark.parametrize(
    ("start", "end", "geometry"),
    [
        (179, -177, ("MultiLineString", [[[179, 10], [180, 11]], [[-180, 11], [-177, 14]]])),
        (-179, 177, ("MultiLineString", [[[-179, 10], [-180, 11]], [[180, 11], [177, 14]]])),
        (180, -179, ("LineString", [[-180, 10], [-179, 14]])),
        (179, -180, ("LineString", [[179, 10], [180, 14]])),
        (180, -180, ("LineString", [[-180, 10], [-180, 14]])),
        (1, -1, ("LineString", [[1, 10], [-1, 14]])),
    ],
)
def test_a_spoke_is_cut_at_the_antimeridian(tmp_path, start, end, geometry):
    sites = [{"id": "hub", "lon": end, "lat": 14}, {"id": "a", "lon": start, "lat": 10}]
    spoke = json.loads(solved(tmp_path, sites, "plan.geojson").read_text())["features"][-1]
    assert tuple(spoke["geometry"].values()) == geometry


@pytest.mark.parametrize(("axes", "lengths"), [(("lon", "lat"), [2, 3, 2]), (("x", "y"), [2, 2, 2])])
def test_a_ring_is_cut_twice_unless_it_is_planar(tmp_path, axes, lengths):
    sites = [{"id": str(x), axes[0]: x, axes[1]: 10} for x in (179, -179)]
    path = solved(tmp_path, sites, "plan.geojson", "--require", "-179")
    ring = json.loads(path.read_text())["features"][-1]["geometry"]
    assert list(map(len, ring["coordinates"])) == lengths

"""Distances along a layer of lines, from each format, and what is said of an untidy layer."""

import json
import pickle
import subprocess
import sys
import zipfile
from itertools import combinations
from pathlib import Path

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

import instances
from instances.readers.streets import distances, lines
from mdrsp import InputError, InputWarning, check, load, solve
from tests.command_line import mdrsp
from tests.streets import grids
from tests.streets.grids import grid_lines, layer

LINES = [
    [(7.0, 45.0), (7.001, 45.0), (7.002, 45.0)],
    [(7.001, 45.0), (7.001, 45.001)],
    [(7.001, 45.001), (7.002, 45.0)],
]
FACTORS = [None, 0.25, 2.0]


def write(name, content):
    Path(name).write_text(content if isinstance(content, str) else json.dumps(content))
    return name


@pytest.fixture
def sites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write(
        "s.csv", "id,role,lon,lat\nd,depot,7.0,45.0001\na,customer,7.0009,45.0012\nb,customer,7.0021,45\n"
    )


def gis_file(name, parts=LINES, crs="EPSG:4326", **options):
    shapes = np.array([shapely.MultiLineString([line]).wkb for line in parts], object)
    pyogrio.raw.write(
        name,
        shapes,
        [np.array(FACTORS, float)],
        ["Duct"],
        geometry_type="MultiLineString",
        crs=crs,
        **options,
    )
    return name


def kml():
    texts = (" ".join(f"{x}, {y},0" for x, y in line) for line in LINES)
    marks = (
        f'<Placemark><ExtendedData><Data name="Duct"><value>{factor or ""}</value></Data></ExtendedData>'
        f"<LineString><coordinates>{positions}</coordinates></LineString></Placemark>"
        for positions, factor in zip(texts, FACTORS, strict=True)
    )
    return f"<kml><Document><Folder><name>Roads</name>{''.join(marks)}</Folder></Document></kml>"


@pytest.mark.filterwarnings("ignore::instances.InputWarning")
@pytest.mark.parametrize("small_part", [800, 12])
def test_each_link_has_the_price_and_the_length_of_its_cheapest_way(small_part, tmp_path, monkeypatch):
    monkeypatch.setattr(distances, "_SMALL_PART", small_part)
    for seed in range(4):
        rng = np.random.default_rng(seed)
        streets = [line for line in grid_lines(11, 9) if rng.random() < 0.75]
        factors = rng.choice([1, 1, 0, 0.5, 3] if seed else [1], len(streets)).tolist()
        places = [
            {"id": str(k), "x": x, "y": y} for k, (x, y) in enumerate(rng.uniform(0, 90, (25, 2)).tolist())
        ]
        given = {
            "network": "streets.geojson",
            "price_factor": "factor",
            "depots": places[:1],
            "customers": places[1:],
        }
        instance = grids.loaded(tmp_path, given, streets, factors, max_ring_length=1e6)
        graph = grids.street_graph(places, streets, factors)
        for i, j in combinations(range(25), 2):
            ours = instance.routing_cost[i, j], instance.limits.ring_lengths[i, j]
            assert ours == pytest.approx(grids.cheapest(*graph, i, j), rel=1e-8), (seed, i, j)


def test_every_format_gives_the_same_instance(sites):
    write("n.geojson", layer(LINES[::-1], [{"duct": factor} for factor in ("2,0", "0.25", "")]))
    gis_file("n.gpkg", layer="roads"), gis_file("n.shp")
    for archive, members in (
        ("n.zip", list(Path().glob("n.[sdp][hbr]?"))),
        ("n.kmz", [write("n.kml", kml())]),
    ):
        with zipfile.ZipFile(archive, "w") as file:
            for member in members:
                file.write(member)
    files = ("n.geojson", "n.kml", "n.kmz", "n.gpkg", "n.shp", "n.zip")
    hashes = {load(sites, network=file, price_factor="duct").content_hash for file in files}
    hashes.add(load(sites, network="n.kml", network_layer="roads", price_factor="Duct").content_hash)
    assert len(hashes) == 1 and load(sites, network="n.kml").content_hash not in hashes


def test_lengths_on_the_globe_are_in_km_and_lines_are_converted(sites):
    instance = load(sites, network=write("n.geojson", layer(LINES)))
    geod = pyproj.Geod(a=6371008.8, b=6371008.8)
    metres = geod.line_length([7, 7, 7.002, 7.0021], [45.0001, 45, 45, 45])
    assert instance.routing_cost[0, 2] == pytest.approx(metres / 1000, rel=1e-9)
    to_utm = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform
    projected = [[to_utm(*point) for point in line] for line in LINES]
    converted = load(sites, network=gis_file("utm.gpkg", projected, "EPSG:32632"))
    assert converted.routing_cost == pytest.approx(instance.routing_cost, abs=1e-6)
    rows = (
        f"{site},{role},{x},{y}"
        for site, role, (x, y) in zip(
            "dab", ("depot", "customer", "customer"), map(to_utm, *instance.coordinates.T), strict=True
        )
    )
    write("utm.csv", "\n".join(["id,role,x,y", *rows]))
    in_their_plane = load("utm.csv", crs=32632, network=write("utm.geojson", layer(projected)))
    assert in_their_plane.routing_cost == pytest.approx(instance.routing_cost, abs=1e-6)


def test_streets_may_cross_the_date_line(sites):
    write(sites, "id,role,lon,lat\nd,depot,179.999,0.0001\na,customer,-179.9995,0.0001\n")
    instance = load(sites, network=write("n.geojson", layer([[(179.999, 0), (-179.999, 0)]])))
    assert instance.routing_cost[0, 1] == pytest.approx(0.0017 * 111.195, rel=1e-4)


def test_lines_that_cross_without_a_shared_vertex_are_a_bridge(sites):
    write(sites, "id,role,x,y\nd,depot,0,5\na,customer,5,0\n")
    crossing = [[(0, 5), (10, 5)], [(5, 0), (5, 10)], [(10, 5), (10, 10), (5, 10)]]
    assert load(sites, network=write("n.geojson", layer(crossing))).routing_cost[0, 1] == 30
    crossing[0].insert(1, (5, 5)), crossing[1].insert(1, (5, 5))
    assert load(sites, network=write("n.geojson", layer(crossing))).routing_cost[0, 1] == 10


def test_an_untidy_layer_gets_a_warning_for_each_fault(sites):
    write(sites, Path(sites).read_text() + "far,customer,7.0,44.99\nisle,customer,7.003,45\n")
    document = layer([*LINES, [(7.00201, 45.0), (7.004, 45.0)]])
    document["features"].append({"type": "Feature", "geometry": {"type": "Point", "coordinates": [7, 45]}})
    with pytest.warns(InputWarning) as caught:
        instance = load(sites, network=write("n.geojson", document))
    shapes, pieces, far, near = (str(warning.message) for warning in caught)
    assert "no lines are left out, first feature 5" in shapes
    assert "2 pieces" in pieces and "with 'b', 'isle'" in pieces and "join the pieces" in pieces
    assert "'far' (1.1 km)" in far and "add the lines" in far
    assert "1 line end(s)" in near and "(gap 0.786 m)" in near and "snap" in near
    assert "no site may serve 'b'" in solve(instance).cause


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (layer([]), {}, "none of its 0 feature"),
        (layer([[(7, 45), (7, 45)]]), {}, "a single point"),
        (layer([[(45, 7), (45.1, 7)]]), {}, "two coordinates swapped"),
        (layer([[(5e5, 5e6), (6e5, 5e6)]]), {}, "feature 1: .* is no longitude and latitude"),
        (layer([[(7, 45), (7, "46")]]), {}, "feature 1: a coordinate must be a finite number"),
        (
            layer(LINES, [{"kind": 1}] * 3),
            {"price_factor": "duct"},
            "no line has the property 'duct', only 'kind'",
        ),
        (layer(LINES, [{"f": 1}, {"f": -1}, {}]), {"price_factor": "f"}, "feature 2: f -1 must be from 0"),
        (
            layer(LINES, [{"f": "20%"}, {}, {}]),
            {"price_factor": "f"},
            "feature 1: f '20%' is not a finite number",
        ),
        (layer(LINES, [{"f": True}, {}, {}]), {"price_factor": "f"}, "f must be a number, not true"),
        (layer(LINES), {"network_layer": "x"}, "has only one layer"),
        (layer(LINES), {"matrix": "m.csv"}, "either --network or --matrix"),
        (layer(LINES), {"depots": 1}, "--depots cannot draw sites on --network"),
        (layer(LINES), {"network": None, "protected": True}, "--protected .* needs --network"),
        (layer(LINES), {"network": None, "price_factor": "f"}, "--price-factor is a part of --network"),
        (layer(LINES), {"network": "s.csv"}, "needs a layer of lines"),
    ],
)
def test_what_cannot_be_used_is_refused(content, options, message, sites):
    with pytest.raises(InputError, match=message):
        load(sites, **{"network": write("n.geojson", content)} | options)


def test_too_many_segments_are_refused(sites, monkeypatch):
    monkeypatch.setattr(lines, "MAX_SEGMENTS", 3)
    with pytest.raises(InputError, match="4 segments are more than the limit of 3"):
        load(sites, network=write("n.geojson", layer(LINES)))


def test_an_older_file_may_use_the_new_keys_for_notes(sites):
    given = {"depots": [{"id": "d", "x": 0, "y": 0}], "customers": [{"id": "a", "x": 1, "y": 0}]}
    noted = load(write("noted.json", given | {"network": "North v1.2", "protected": "partly"}))
    assert noted.content_hash == load(write("plain.json", given)).content_hash


def test_a_limit_applies_to_the_length_and_not_to_the_price(village):
    write("streets.geojson", layer([[(5, 0), (34, 0), (34, 10)], [(5, 0), (34, 10)]], [{"f": 0.1}, {}]))
    write("sites.csv", "id,role,x,y\nbase,depot,5,0\nshed,customer,34,10\n")
    options = {"network": "streets.geojson", "price_factor": "f", "forbid": ["shed"]}
    assert solve(load("sites.csv", max_spoke=39, **options)).objective == pytest.approx(3.9)
    assert solve(load("sites.csv", max_spoke=38, **options)).status == "infeasible"


WITHOUT_LIBRARIES = """import sys
sys.modules.update(dict.fromkeys(["scipy", "shapely", "pyogrio", "pyproj"]))
import pickle, instances, mdrsp
instance = pickle.load(open("draft", "rb")).build()
assert instance.content_hash == instances.from_bytes(open("stored", "rb").read()).content_hash
result = mdrsp.solve(instance)
lines = mdrsp.plot_solution(instance, result.solution).lines
print(result.objective, max(len(line.get_xydata()) for line in lines))
"""


def test_a_worker_solves_and_draws_without_the_file_or_the_libraries(village):
    options = {"network": "streets.geojson", "protected": True, "ring_price": 1, "spoke_price": 10}
    draft = instances.internal.Draft.of(instances.internal.InstanceOptions.checked("sites.csv", options))
    instance = draft.build()
    Path("draft").write_bytes(pickle.dumps(draft))
    Path("stored").write_bytes(instances.to_bytes(instance))
    assert pickle.loads(pickle.dumps(instance)).content_hash == instance.content_hash
    Path("streets.geojson").unlink()
    done = subprocess.run([sys.executable, "-c", WITHOUT_LIBRARIES], capture_output=True, text=True)
    assert done.stdout.split() == ["290.0", "21"], done.stderr


def test_inspect_names_the_network_and_the_sites_that_no_ring_can_pass(village):
    run = mdrsp("inspect", *village, "--protected")
    assert "Distance  in the unit of x and y, along the 13 segments of streets.geojson" in run.out
    assert "protected rings (the streets let none pass 1 other site(s))" in run.out
    assert "input file" in mdrsp("solve", *village, "--out", "streets.geojson").err


def test_monaco(monaco):
    result = solve(instance := load(**monaco, alpha=3))
    assert (result.status, result.objective) == ("optimal", pytest.approx(90.0522, abs=1e-4))
    assert check(instance, result.solution)

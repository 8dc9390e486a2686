import gzip
import math

import numpy as np
import pytest
import tsplib95

from instances import InputError, from_bytes, load, to_bytes

NODES = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6.5 0\nEOF\n"
TINY = "NAME: other\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n" + NODES
MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
LAYOUTS = {
    "FULL_MATRIX": "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 0",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}


def explicit(layout, numbers):
    header = f"TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{header}EDGE_WEIGHT_SECTION\n{numbers}\nEOF\n"


def geo_by_definition(a, b):
    lat_a, lon_a, lat_b, lon_b = (3.141592 * (int(v) + 5 * (v - int(v)) / 3) / 180 for v in (*a, *b))
    q1, q2, q3 = math.cos(lon_a - lon_b), math.cos(lat_a - lat_b), math.cos(lat_a + lat_b)
    return int(6378.388 * math.acos(0.5 * ((1 + q1) * q2 - (1 - q1) * q3)) + 1)


def assert_same_distances(instance, text):
    """Compare with tsplib95's own weights: all pairs of a small file, and some rows of a large one."""
    problem = tsplib95.parse(text + "\n")
    nodes = sorted(problem.get_nodes())
    assert instance.ids == tuple(str(k) for k in range(1, len(nodes) + 1))

    def weight(a, b):
        if problem.edge_weight_type == "GEO":
            return geo_by_definition(problem.node_coords[a], problem.node_coords[b])
        return problem.get_weight(a, b)

    for row in range(0, len(nodes), 1 + len(nodes) ** 2 // 10_000):
        expected = [0 if node == nodes[row] else weight(nodes[row], node) for node in nodes]
        assert instance.routing_cost[row].tolist() == expected, instance.name


@pytest.mark.filterwarnings("ignore:.*cannot be minutes")
def test_every_outside_file_has_the_right_distances(outside_data):
    paths = [path for path in sorted((outside_data / "tsplib").glob("*.tsp")) if path.stem != "linhp318"]
    assert len(paths) > 50
    for path in paths:
        assert_same_distances(load(path, depot_ids=["1"]), path.read_text())
    with pytest.raises(InputError, match="fixed edges"):
        load(outside_data / "tsplib" / "linhp318.tsp", depot_ids=["1"])


@pytest.mark.parametrize(
    "kind",
    ["EUC_2D", "EUC_3D", "CEIL_2D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "ATT", "GEO", "XRAY1", "XRAY2"],
)
@pytest.mark.filterwarnings("ignore:.*cannot be minutes")
def test_every_weight_type(write, kind):
    axes = 3 if kind.endswith("3D") or kind.startswith("XRAY") else 2
    points = np.random.default_rng(3).uniform(-1, 1, (25, axes)) * (89 if kind == "GEO" else 179)
    nodes = "".join(f"{k} {' '.join(f'{v:.2f}' for v in point)}\n" for k, point in enumerate(points, 1))
    text = f"TYPE: TSP\nDIMENSION: 25\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{nodes}EOF\n"
    assert_same_distances(load(write("t.tsp", text), depot_ids=["1"]), text)
    with_depots = load(write("t.tsp", text), depots=2)
    assert from_bytes(to_bytes(with_depots)).content_hash == with_depots.content_hash


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_matrix_layout(write, layout):
    instance = load(write("t.tsp", explicit(layout, LAYOUTS[layout])), depot_ids=["1"])
    assert instance.ids == ("1", "2", "3", "4") and instance.routing_cost.tolist() == MATRIX


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("tiny.tsp.gz", gzip.compress(TINY.encode(), mtime=0)),
        ("tiny.tsp", TINY.strip()),
        ("tiny.tsp", TINY.replace("EOF\n", "").replace(":", " : ").replace("\n", "\r\n")),
        ("tiny.tsp", TINY.lower().replace(" ", "\t")),
        ("tiny.tsp", ("COMMENT: Grötschel, TYPE: none\nBEST_KNOWN: 17\n" + TINY).encode("latin-1")),
        ("tiny.tsp", TINY.replace("TSP", "TSP (by someone)").replace("1 0 0\n2 3 4", "2 3e0 4.\n01 0 0")),
    ],
)
def test_untidy_files(write, name, content):
    instance = load(write(name, content), depot_ids=["1"])
    assert (instance.name, instance.routing_cost[0].tolist()) == ("tiny", [0, 5, 7])


def test_geo_coordinates_become_longitude_and_latitude(write):
    path = write("t.tsp", TINY.replace("EUC_2D", "GEO").replace("2 3 4", "2 -1.30 0"))
    instance = load(path, depot_ids=["1"], distance="haversine")
    assert instance.geographic and instance.coordinates[1] == pytest.approx([0, -1.5])
    assert instance.routing_cost[0, 1] == pytest.approx(1.5 * 111.195)
    assert load(path, depot_ids=["1"], distance="euclidean").routing_cost[0, 1] == pytest.approx(1.3)


def test_a_matrix_without_coordinates_has_no_other_distance(refusal):
    text = explicit("UPPER_ROW", LAYOUTS["UPPER_ROW"])
    assert "needs coordinates" in refusal("t.tsp", text, depot_ids=["1"], distance="euclidean")
    assert "--depot-ids" in refusal("t.tsp", text, depots=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TINY.replace("TYPE: TSP", "TYPE: ATSP"), "line 2: TYPE ATSP is not supported"),
        (TINY.replace("TYPE: TSP", "TYPE: SOP"), "TYPE SOP is not supported"),
        (TINY.replace("NODE_", "FIXED_EDGES_SECTION\n1 2\n-1\nNODE_"), "fixed edges"),
        (TINY.replace("3 6.5 0\n", ""), "truncated: it has 2 of the 3 nodes"),
        (TINY.replace(" 0\nEOF\n", ""), "truncated"),
        (TINY.replace(NODES, ""), "NODE_COORD_SECTION is missing"),
        (TINY.replace("EOF", "4 1 1"), "line 9: NODE_COORD_SECTION has more nodes"),
        (TINY.replace("3 6.5", "2 6.5"), "line 8: node id 2 is repeated, first at line 7"),
        (TINY.replace("6.5", "nan"), "line 8: coordinate 'nan'"),
        (TINY.replace("EDGE_WEIGHT_TYPE: EUC_2D\n", ""), "EDGE_WEIGHT_TYPE is missing"),
        (TINY.replace("EUC_2D", "SPECIAL"), "SPECIAL is not supported"),
        (TINY.replace("EUC_2D", "EUC_3D"), "line 6: expected a node number and 3 coordinates"),
        (TINY.replace("DIMENSION: 3\n", ""), "DIMENSION is missing"),
        (TINY.replace("DIMENSION: 3", "DIMENSION: many"), "line 3: DIMENSION must be"),
        ("DIMENSION: 4\n" + TINY, "DIMENSION is 3 here, but 4 on line 1"),
        ("<html><body>404 Not Found</body></html>", "not a TSPLIB file"),
        (explicit("UPPER_ROW", "1 2 3 4 5"), "truncated: it has 5 numbers"),
        (explicit("UPPER_ROW", "1 2 3 4 5 6 7"), "too long"),
        (explicit("UPPER_ROW", "1 2 3\n4 x 6"), "line 7: EDGE_WEIGHT_SECTION holds only numbers"),
        (explicit("UPPER_ROW", "1 2 3 4 -5 6"), "(from '2' to '4') is -5"),
        (explicit("FULL_MATRIX", LAYOUTS["FULL_MATRIX"].replace("0 1 2", "0 9 2")), "must be symmetric"),
        (explicit("FUNCTION", "1"), "not a matrix layout"),
        (explicit("", "1"), "EDGE_WEIGHT_FORMAT is missing"),
    ],
)
def test_faults_are_refused_by_name(refusal, text, message):
    assert message in refusal("t.tsp", text, depot_ids=["1"])

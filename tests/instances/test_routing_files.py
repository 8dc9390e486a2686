import pytest

from instances import from_bytes, load, to_bytes
from tests.instances.routing_files import CORDEAU, DEPOTS, SOLOMON, TSP, VRP

ATSP = """\
TYPE: ATSP
DIMENSION: 2
SCALE: 10
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
9999 1.26
3 9999
"""


def test_depot_section_gives_the_depots(write):
    assert load(write("s.tsp", TSP + DEPOTS)).ids == ("1", "3", "2", "4")
    assert load(write("s.tsp", TSP + DEPOTS), depot_ids=["4"]).customer_ids == ("2",)


@pytest.mark.parametrize("name", ["s.vrp", "s.tsp", "s.txt"])
def test_a_routing_file_is_read_without_its_capacities(write, doubted, name):
    instance, warning = doubted(name, VRP)
    assert "not modelled: 'CAPACITY', 'DEMAND_SECTION'" in warning
    assert instance.content_hash == load(write("plain.tsp", TSP + DEPOTS)).content_hash


@pytest.mark.parametrize("name", ["p01", "p01.txt", "p01.dat", "p01.vrp"])
def test_cordeaus_files_end_with_their_depots(doubted, name):
    instance, warning = doubted(name, CORDEAU.replace("\n", "\r\n"))
    assert instance.ids == ("4", "5", "1", "2", "3") and instance.routing_cost[0, 4] == 2**0.5
    assert "capacities, demands and route durations are not modelled" in warning


@pytest.mark.parametrize("latitude", ["47.75", "47.4975"])
def test_decimal_degrees_in_a_geo_file_are_named_and_tsplibs_rule_is_kept(doubted, latitude):
    text = TSP.replace("EUC_2D", "GEO").replace("2 3 4", f"2 {latitude} 8.30") + DEPOTS
    instance, warning = doubted("s.tsp", text)
    assert "node '2' cannot be minutes" in warning
    assert instance.coordinates[2] == pytest.approx([8.5, 47 + float(latitude) % 1 / 0.6])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TSP + "DEPOT_SECTION\n0\n-1\n", "line 10: DEPOT_SECTION lists '0', which is no node"),
        (VRP.replace("CVRP", "ACVRP"), "routing costs must be symmetric"),
        (CORDEAU.replace("2 4 3 2", "1 4 3 2"), "problem type 1 is not read"),
        (CORDEAU.replace("2 4 3 2", "2 4 4 2"), "truncated"),
        (CORDEAU.replace("2 4 3 2", "2 4 2 2"), "too long"),
        ("SCALE: 0.5\n" + TSP, "line 1: SCALE must be a whole number"),
        (SOLOMON[:-20], "line 11: expected a number, x, y"),
        (CORDEAU.replace("6.5", "6,5"), "line 5: x '6,5'"),
    ],
)
def test_faults_are_named(refusal, text, message):
    assert message in refusal("s.vrp", text)


@pytest.mark.parametrize(("kind", "length"), [("FLOOR_2D", 12), ("EXACT_2D", 12728)])
def test_vrplibs_own_distances(write, kind, length):
    assert load(write("s.vrp", TSP.replace("EUC_2D", kind) + DEPOTS)).routing_cost[0, 3] == length


@pytest.mark.parametrize(
    ("kind", "scale", "length"),
    [
        ("EUC_2D", 100, 1273),
        ("CEIL_2D", 10, 128),
        ("FLOOR_2D", 10, 127),
        ("EXACT_2D", 10, 127),
        ("MAN_2D", 10, 180),
        ("MAX_2D", 10, 90),
        ("ATT", 10, 41),
    ],
)
def test_lkhs_scale_multiplies_a_distance_before_it_is_rounded(write, kind, scale, length):
    instance = load(write("s.tsp", f"SCALE : {scale}\n" + TSP.replace("EUC_2D", kind) + DEPOTS))
    assert instance.routing_cost[0, 3] == length
    assert from_bytes(to_bytes(instance)).content_hash == instance.content_hash


def test_an_asymmetric_file_is_scaled_and_evened_out_on_request(write, refusal):
    assert "--symmetrize" in refusal("s.atsp", ATSP, depot_ids=["1"])
    instance = load(write("s.atsp", ATSP), depot_ids=["1"], symmetrize="mean")
    assert (instance.routing_cost[0, 1], instance.assignment_cost[1, 0]) == (21.5, 30)
    assert "needs --matrix, or a file that holds one" in refusal("s.tsp", TSP + DEPOTS, symmetrize="max")


@pytest.mark.parametrize(
    "text",
    [
        SOLOMON,
        SOLOMON + "  999  0.00  0.00  0.00  0.00  0.00  0.00\n",
        "25\t200\t1\n0\t40\t50\t0\t0\t900\t0\t0\t0\n1\t41\t51\t-10\t9\t96\t90\t11\t0\n",
    ],
)
@pytest.mark.parametrize("name", ["c101.txt", "C101"])
def test_solomons_files_start_with_their_depot(doubted, name, text):
    instance, warning = doubted(name, text)
    assert (instance.depot_ids, instance.customer_ids, instance.routing_cost[0, 1]) == (
        ("0",),
        ("1",),
        2**0.5,
    )
    assert "time windows are not modelled" in warning

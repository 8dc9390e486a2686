import pickle

import numpy as np
import pytest

from instances import Solution, check, from_bytes, load, to_bytes
from tests.instances.roads import (
    FORMS,
    IN_ORDER,
    NUMBERS,
    ONE_WAY,
    ROADS,
    SHUFFLED,
    SITES,
    osrm,
    pairs,
    square,
    with_gap,
)
from tests.instances.valley import DEGREES, NAMES, sheet, text_of


@pytest.mark.parametrize("name", FORMS)
def test_every_form_keeps_each_direction_and_forbids_what_is_missing(write, name):
    instance = load(write("s.csv", SITES), matrix=write(name, FORMS[name]), symmetrize="mean", alpha=4)
    spokes = ONE_WAY.copy()
    spokes[0, 7] = spokes[7, 0] = np.inf
    assert instance.assignment_cost == pytest.approx(6 * spokes)
    assert instance.routing_cost == pytest.approx(4 * (spokes + spokes.T) / 2)
    assert instance.geographic and instance.coordinates.tolist() == DEGREES.tolist()


@pytest.mark.parametrize(("how", "more"), [("min", 0), ("mean", 50), ("max", 100)])
def test_an_asymmetric_matrix_needs_symmetrize(write, refusal, how, more):
    uneven = ONE_WAY.copy()
    uneven[4, 2] += 900
    matrix = write("m.csv", text_of(square(uneven)))
    message = refusal("s.csv", SITES, matrix=matrix)
    assert "differ by up to 800: from 'Weir' to 'Kiln'" in message and "--symmetrize mean" in message
    edge = load(write("s.csv", SITES), matrix=matrix, symmetrize=how).routing_cost[1, 0]
    assert edge == pytest.approx(ROADS[0, 1] + more)


def test_a_matrix_follows_the_sites_wherever_the_depots_stand(write):
    sites = write("s.csv", text_of([("name", "weight"), *((name, 2) for name in NAMES)]))
    for content in (text_of(square()), text_of(ROADS, " ")):
        instance = load(sites, matrix=write("m.txt", content), depot_ids=["Weir"])
        assert instance.coordinates is None and instance.ids[:2] == ("Weir", "Río Alto")
        assert (instance.routing_cost[1, 0], instance.assignment_cost[1, 0]) == (ROADS[0, 4], 2 * ROADS[0, 4])


@pytest.mark.parametrize(
    "rows", [square(ids=NUMBERS), square(ids=NUMBERS, corner=["0"]), pairs(ids=NUMBERS), square()]
)
def test_ids_that_are_numbers_and_labels_are_matched(write, rows):
    sites = text_of([("fid", "label_en", "stop_name"), *zip(NUMBERS, NUMBERS, NAMES, strict=True)])
    options = {"depot_ids": ["1"], "columns": "id=fid,label=stop_name"}
    assert (
        load(write("s.csv", sites), matrix=write("m.csv", text_of(rows)), **options).routing_cost == ROADS
    ).all()


def test_a_forbidden_link_stays_so_at_any_weight_and_in_store_and_fails_the_check(write):
    sites = write("s.csv", sheet("lat,lon,weight", lambda p: (p.lat, p.lon, 0)))
    instance = load(sites, matrix=write("m.csv", text_of(square(with_gap(ROADS)))))
    assert instance.assignment_cost[7, :2].tolist() == [np.inf, 0]
    for copy in (from_bytes(to_bytes(instance)), pickle.loads(pickle.dumps(instance))):
        assert copy.content_hash == instance.content_hash
    verdict = check(instance, Solution(((NAMES[0], *NAMES[2:]),), {}))
    assert verdict.faults == ("a ring goes from 'Tannery' to 'Río Alto', which is forbidden",)
    verdict = check(instance, Solution((), dict.fromkeys(NAMES[2:], NAMES[0])))
    assert verdict.faults == ("'Tannery' is assigned to 'Río Alto', which is forbidden",)


def test_a_cost_that_overflows_is_not_taken_for_a_forbidden_link(write, refusal):
    sites = sheet("lat,lon,weight", lambda p: (p.lat, p.lon, 1e308))
    assert "sums may overflow" in refusal("s.csv", sites, matrix=write("m.csv", text_of(with_gap(ROADS))))


DOUBTS = {
    "one direction only": text_of([("from", "to", "km"), *(p for p in pairs() if p[0] < p[1])]),
    "taken for both": text_of(
        [*square(columns=IN_ORDER)[:1], *([NAMES[i], *ROADS[i, : i + 1]] for i in IN_ORDER)]
    ),
    "'Extra' in the matrix is no site": text_of([*pairs(), ("Extra", "Kiln", 5)]),
    "its ids only count its rows": text_of(square(rows=IN_ORDER, columns=IN_ORDER, ids=range(8))),
    "use hub_cost": text_of(ROADS + 9 * np.eye(8)),
    "its durations are used": osrm(distances=None, durations=ROADS.tolist()),
    "gave their straight distance": osrm(fallback_speed_cells=[[0, 1]]),
    "matched by position": osrm(ROADS[np.ix_(SHUFFLED, SHUFFLED)], SHUFFLED),
    "most pairs": text_of([*(p for p in pairs() if p[0] < p[1]), *pairs()[-7:]]),
    "which is taken": text_of(np.triu(ROADS)),
    "row 8 was measured": osrm(order=[*range(7), 0]),
}


@pytest.mark.parametrize("warning", DOUBTS)
def test_a_guess_is_named(write, doubted, warning):
    name = "m.json" if DOUBTS[warning].startswith("{") else "m.csv"
    instance, message = doubted("s.csv", SITES, matrix=write(name, DOUBTS[warning]))
    assert f"{name}: " in message and warning in message and (instance.routing_cost == ROADS).all()


def test_a_matrix_that_seems_shuffled_or_has_zeros_for_gaps_is_named(write, doubted):
    shuffled = write("m.csv", text_of(ROADS[np.ix_(SHUFFLED, SHUFFLED)]))
    assert "check its order" in doubted("s.csv", SITES, matrix=shuffled)[1]
    zeros = write("m.csv", text_of(square([[entry or 0 for entry in row] for row in with_gap(ROADS)])))
    assert "2 of its entries are 0" in doubted("s.csv", SITES, matrix=zeros)[1]


FAULTS = {
    "no row or column for 'Weir'": text_of(square(rows=SHUFFLED[:-1], columns=SHUFFLED[:-1])),
    "it has 7 rows and no ids, but there are 8 sites": text_of(ROADS[:7, :7]),
    "no row or column for 'Río Alto'": text_of(square(rows=range(1, 8), columns=range(1, 8), ids=NUMBERS)),
    "neither square": text_of(square(rows=SHUFFLED[:-2])),
    "line 9 has 6 entries": text_of(square()).rsplit(",", 2)[0],
    "repeats the id 'Kiln'": text_of(square(rows=[*SHUFFLED, 2], columns=[*SHUFFLED, 2])),
    "is given as": text_of([*pairs(), ("Kiln", "Weir", 5)]),
    "is -1; costs must be": text_of(square(ROADS - np.eye(8))),
    "line 57: distance '5 km'": text_of(
        [("from", "to", "distance"), *pairs()[1:], (*pairs()[0][:2], "5 km")]
    ),
    "'1.234' is ambiguous": "from;to;distance\nKiln;Weir;1.234\nWeir;Kiln;987\n",
    "several units": "from,to,distance,unit\nKiln,Weir,1.2,km\nWeir,Kiln,987,m\n",
    "and back is missing": text_of([("from", "to", "distance"), *pairs()[1:]]),
    "it must be square": osrm(ROADS[:2]),
    "not the same places": osrm(sources=[{"location": [0, 0]}] * 8),
    'reports an error: "Too many"': osrm(code="TooBig", message="Too many"),
    "no reply of OSRM": '{"routes": []}',
}


@pytest.mark.parametrize("message", FAULTS)
def test_faults_are_named(write, refusal, message):
    matrix = write("m.json" if FAULTS[message].startswith("{") else "m.csv", FAULTS[message])
    refused = refusal("s.csv", SITES, matrix=matrix)
    assert refused.startswith(f"{matrix}: ") and message in refused


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"matrix": None, "symmetrize": "mean"}, "needs --matrix"),
        ({"symmetrize": "median"}, "must be mean, max or min"),
        ({"distance": "haversine"}, "not both"),
        ({"depots": 1}, "cannot add sites to a cost matrix"),
    ],
)
def test_options_that_do_not_go_together_are_refused(write, refusal, options, message):
    assert message in refusal("s.csv", SITES, **{"matrix": write("m.csv", text_of(ROADS))} | options)

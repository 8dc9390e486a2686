import gzip
import json
import tracemalloc

import numpy as np
import pytest

from instances import InputError, load

PLAIN = "id,x,y\na,0,0\nD1,3,4\nc,6,0\n"


def test_a_seed_gives_fixed_depots_and_fewer_are_a_prefix():
    depots = load("eil51", depots=200, seed=1).coordinates[:200]
    assert depots[:2].tolist() == [
        [12.793126158519271, 59.38832542704566],
        [49.29892790064361, 22.06934862158357],
    ]
    assert load("eil51", depots=3, seed=np.int64(1)).coordinates[:3].tolist() == depots[:3].tolist()
    assert (depots >= [5, 6]).all() and (depots <= [63, 69]).all()
    assert load("eil51", depots=1, seed=2).coordinates[0].tolist() != depots[0].tolist()


def test_new_depots_get_unused_ids_and_the_default_seed(write):
    path = write("my.sites.csv", PLAIN)
    instance = load(path, depots=2)
    assert (instance.name, instance.ids) == ("my.sites", ("DD1", "D2", "a", "D1", "c"))
    assert instance.content_hash == load(str(path), depots=2, seed=0).content_hash


def test_depots_stay_among_sites_on_both_sides_of_the_date_line(write):
    instance = load(write("fiji.csv", "id,lat,lon\na,-17,179\nb,-18,-179\n"), depots=20)
    assert (np.abs(instance.coordinates[:, 0]) >= 179).all() and instance.routing_cost.max() < 300


def test_depot_ids_move_sites_to_the_front(write):
    instance = load(write("s.csv", PLAIN), depot_ids=["c"], alpha=7)
    assert instance.ids == ("c", "a", "D1")
    assert instance.routing_cost[0].tolist() == [0, 42, 35]
    assert instance.assignment_cost[1].tolist() == [18, 0, 15]


def test_a_depot_id_matches_what_looks_the_same(write):
    stored = "Cafe\u0301\u00a0Nord"
    assert load(write("s.csv", PLAIN + f"{stored},1,1\n"), depot_ids=["Café Nord"]).depot_ids == (stored,)


def test_a_bundled_name_can_take_tsplibs_rule():
    assert load("eil51", depot_ids=["1"], distance="tsplib").routing_cost[0, 1] == 12
    assert load("eil51", depot_ids=["1"]).routing_cost[0, 1] == 153**0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no depot"),
        ({"depot_ids": ["D2"]}, "unknown depot id 'D2'"),
        ({"depot_ids": ["cc"]}, "did you mean 'c'"),
        ({"depot_ids": ["a", "a"]}, "given twice"),
        ({"depot_ids": "a"}, "list of ids"),
        ({"depot_ids": ["a", "D1", "c"]}, "no customer"),
        ({"depots": 1, "depot_ids": ["a"]}, "not both"),
        ({"depots": 0}, "depots must be"),
        ({"depots": 10**12}, "limit of 3,000"),
        ({"depots": 1, "seed": -1}, "seed must be"),
        ({"depot_ids": ["a"], "seed": 1}, "needs --depots"),
        ({"depots": 1, "alpha": 0}, "alpha must be"),
        ({"depots": 1, "distance": "taxi"}, "choose from euclidean"),
        ({"depots": 1, "distance": "tsplib"}, "needs a TSPLIB file"),
    ],
)
def test_bad_options_are_refused(refusal, options, message):
    assert message in refusal("s.csv", PLAIN, **options)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("eil52", "not one of the bundled"),
        ("absent.csv", "no such file"),
        (".", "folder"),
        ("eil51", "give a seed"),
    ],
)
def test_bad_sources_are_refused(source, message):
    with pytest.raises(InputError, match=message):
        load(source, depots=6)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("s.ods", b"PK\3\4", "save the sheet as .xlsx or CSV"),
        ("s.csv", b"PK\3\4", "Excel workbook"),
        ("s.csv", b" \n", "empty"),
        ("s.json", bytes(range(128)), "not a text file"),
        ("s.csv.gz", gzip.compress(PLAIN.encode(), mtime=0)[:-9], "truncated or damaged"),
    ],
)
def test_other_files_are_refused(refusal, name, content, message):
    assert message in refusal(name, content, depots=1)


NUMBERS = range(1, 3002)
POINT = {"type": "Point", "coordinates": [0, 0]}
TOO_LARGE = {
    "big.csv": "id,x,y\n" + "".join(f"{k},{k},0\n" for k in NUMBERS),
    "big.tsp": "TYPE: TSP\nDIMENSION: 3001\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n",
    "big.json": json.dumps({"customers": [{"id": str(k)} for k in NUMBERS]})[:-1]
    + ', "routing_cost": [[unread',
    "big.geojson": json.dumps(
        {"type": "FeatureCollection", "features": [{"id": k, "geometry": POINT} for k in NUMBERS]}
    ),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_large_file_is_refused_before_any_matrix_exists(refusal, name):
    tracemalloc.start()
    try:
        assert "limit of 3,000" in refusal(name, TOO_LARGE[name], depot_ids=["1"])
        assert tracemalloc.get_traced_memory()[1] < 3001**2
    finally:
        tracemalloc.stop()


def test_a_file_at_the_limit_loads(write):
    instance = load(write("s.csv", TOO_LARGE["big.csv"].removesuffix("3001,3001,0\n")), depot_ids=["1"])
    assert instance.routing_cost[0, -1] == 2999

"""How rules are given, kept and checked. tests/solver/test_rules.py solves with them."""

import json
import pickle
from math import inf

import numpy as np
import pytest

from instances import InputError, Instance, Solution, check, from_bytes, load, to_bytes

PLAIN = "id,role,x,y,weight\nhub,depot,0,0,\na,customer,3,4,2\nb,customer,6,0,\nc,customer,6,8,5\n"
RULED = """id,role,x,y,weight,Hub cost,ring_cost,on_ring,max_spoke
hub,depot,0,0,,,50,,
a,customer,3,4,2,8,,Yes,
b,customer,6,0,,0,,,4
c,customer,6,8,5,,,no,
"""
POINTS = np.array([[0, 0], [3, 4], [6, 0], [6, 8]])
IDS = {"depot_ids": ["hub"], "customer_ids": ["a", "b", "c"]}
PLAN = Solution([["hub", "a", "b"]], {"c": "a"})
EACH = [
    {"hub_cost": 1},
    {"ring_cost": 1},
    {"max_spoke": 5},
    {"require": ["a"]},
    {"forbid": ["a"]},
    {"forbid_links": [("a", "b")]},
    {"no_lone_rings": True},
]


@pytest.fixture
def plain(write):
    return write("plain.csv", PLAIN)


def test_a_site_s_own_rule_comes_before_the_option(write):
    rules = load(write("s.csv", RULED), hub_cost=3, ring_cost=9, max_spoke=7).rules
    assert (rules.hub_cost.tolist(), rules.ring_cost.tolist()) == ([0, 8, 0, 3], [50, 0, 0, 0])
    assert (rules.max_spoke.tolist(), rules.on_ring.tolist()) == ([inf, 7, 4, 7], [0, 1, 0, -1])


def test_sheets_layers_json_and_arrays_give_the_same_instance(write):
    own = [{"ring_cost": 50}, {"hub_cost": 8, "on_ring": True}, {"max_spoke": 4}, {"on_ring": False}]
    sites = [
        {"id": name, "x": x, "y": y, "weight": weight, **rules}
        for name, (x, y), weight, rules in zip(
            ["hub", "a", "b", "c"], POINTS.tolist(), (1, 2, 1, 5), own, strict=True
        )
    ]
    document = {"format": 2, "depots": sites[:1], "customers": sites[1:], "ring_price": 2, "spoke_price": 3}
    prices = {"ring_price": 2, "spoke_price": 3}
    renamed = write("r.csv", RULED.replace("Hub cost", "OLT").replace("max_spoke", "reach"))
    from_arrays = Instance.from_coordinates(
        POINTS[:1],
        POINTS[1:],
        weights=[2, 1, 5],
        hub_cost={"a": 8},
        ring_cost=50,
        max_spoke={"b": 4},
        require=["a"],
        forbid=["c"],
        **IDS | prices,
    )
    assert {
        load(write("s.csv", RULED), **prices).content_hash,
        load(renamed, columns="hub_cost=OLT,max_spoke=reach", **prices).content_hash,
        load(write("s.json", json.dumps(document))).content_hash,
    } == {from_arrays.content_hash}

    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [site.pop("x") + 9, site.pop("y")]}}
        | {"properties": site | {"role": "depot" if site["id"] == "hub" else "customer"}}
        for site in sites
    ]
    layer = load(write("s.geojson", json.dumps({"type": "FeatureCollection", "features": features})))
    for name in ("hub_cost", "ring_cost", "on_ring", "max_spoke"):
        assert np.array_equal(getattr(layer.rules, name), getattr(from_arrays.rules, name))


def test_each_rule_changes_the_hash_and_one_without_effect_does_not(plain):
    idle = load(plain, hub_cost=0, ring_cost=0, max_spoke=inf, require=[], currency="EUR")
    assert idle.rules is None and to_bytes(idle) == to_bytes(load(plain))
    assert len({load(plain, **rule).content_hash for rule in [{}, *EACH]}) == len(EACH) + 1
    assert load(plain, ring_price=7, spoke_price=3).content_hash == load(plain, alpha=7).content_hash


@pytest.mark.parametrize("rule", EACH)
def test_rules_survive_storing_and_pickling(plain, rule):
    lengths = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
    for instance in (load(plain, alpha=3, **rule), Instance.from_costs(lengths, lengths, 1, **IDS, **rule)):
        assert to_bytes(instance).startswith(b"mdrsp-instance 2\n")
        for copy in (from_bytes(to_bytes(instance)), pickle.loads(pickle.dumps(instance))):
            assert copy.content_hash == instance.content_hash


def test_files_of_format_two_keep_their_meaning(samples):
    stored = from_bytes((samples / "stored_rules.bin").read_bytes())
    assert load(samples / "instance_rules.json").content_hash == stored.content_hash
    assert stored.content_hash == "bf88f400cd2e9285875c914bd349e6c8c005f493663db26654f81477dff630dc"
    verdict = check(stored, Solution([["hub", "a", "b"]], {"c": "b"}))
    assert (verdict.faults, verdict.routing_cost, verdict.assignment_cost) == ((), 12, 12)
    assert (verdict.equipment_cost, verdict.cost) == (59, 83)


def test_no_price_or_weight_multiplies_equipment_and_a_lone_ring_pays_it(plain):
    instance = load(plain, ring_price=10, spoke_price=100, hub_cost=3, ring_cost=50)
    assert check(instance, PLAN).cost == 10 * 16 + 100 * 5 * 5 + 2 * 3 + 50
    assert check(instance, Solution([["hub", "a"]], {"b": "a", "c": "a"})).equipment_cost == 53


@pytest.mark.parametrize(
    ("rule", "faults"),
    [
        ({"require": ["a", "c"]}, ["customer 'c' must be on a ring"]),
        ({"forbid": ["b", "c"]}, ["customer 'b' must not be on a ring"]),
        ({"max_spoke": 5, "spoke_price": 9, "ring_price": 9}, []),
        ({"max_spoke": 4.99}, ["the spoke from 'c' to 'a' is 5 long, above its 4.99"]),
        ({"forbid_links": [("hub", "b")]}, ["a ring goes from 'b' to 'hub', which is forbidden"]),
        ({"forbid_links": [("a", "c")]}, ["'c' is assigned to 'a', which is forbidden"]),
        ({"no_lone_rings": True}, []),
    ],
)
def test_the_checker_names_each_broken_rule(plain, rule, faults):
    assert list(check(load(plain, **rule), PLAN).faults) == faults


def test_the_checker_names_a_lone_ring(plain):
    (fault,) = check(load(plain, no_lone_rings=True), Solution([["hub", "a"]], {"b": "a", "c": "a"})).faults
    assert fault.startswith("ring 1 has only one customer")


@pytest.mark.parametrize(
    "text",
    [
        "a,b\nc,hub\n",
        "from;to;why\nb;a;river\n\nhub;c;\n",
        "\ufeff# the river\nsite1\tsite2\r\na\tb\r\nc\thub\r\na\tb",
    ],
)
def test_a_file_of_links_loses_no_row_to_a_header(plain, write, text):
    assert load(plain, forbid_links=write("l.csv", text)).rules.forbidden.tolist() == [[0, 3], [1, 2]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,z\n", "line 1.*'z'"),
        ("a,b\nc\n", "line 2: expected the ids of two sites"),
        ("a,b,c\n", "line 1: expected the ids of two sites"),
        ("id,from,to\n1,2,3\n", "line 1: the two sites must be the first columns"),
        ("from,to\na,a\n", "line 2: a link needs two sites"),
    ],
)
def test_a_faulty_link_is_refused_with_its_line(plain, write, text, message):
    with pytest.raises(InputError, match=f"l.csv: {message}"):
        load(plain, forbid_links=write("l.csv", text))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (RULED.replace("Yes", "maybe"), {}, "on_ring is 'maybe'"),
        (RULED.replace(",8,,Yes", ",-8,,Yes"), {}, "hub_cost -8 must be from 0"),
        (RULED.replace(",,,4", ",,,4 km"), {}, "max_spoke"),
        (PLAIN, {"hub_cost": float("nan")}, "--hub-cost must be a number"),
        (PLAIN, {"max_spoke": True}, "--max-spoke must be a number"),
        (PLAIN, {"require": ["z"]}, "--require: "),
        (PLAIN, {"require": "ab"}, "must be a list"),
        (PLAIN, {"forbid": ["hub"]}, "'hub' is a depot"),
        (PLAIN, {"require": ["a"], "forbid": ["a"]}, "'a' is in both"),
        (PLAIN, {"alpha": 3, "ring_price": 1, "spoke_price": 1}, "not both"),
    ],
)
def test_a_faulty_rule_is_refused(refusal, content, options, message):
    assert message in refusal("s.csv", content, **options)


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (RULED.replace("hub,depot,0,0,,,", "hub,depot,0,0,,7,"), {}, "hub_cost is for customers"),
        (PLAIN, {"ring_price": 4}, "only one price"),
        ("id,role,lat,lon,hub_cost (k€)\nh,depot,50,8,\na,customer,50.1,8,5\n", {}, "in thousands"),
    ],
)
def test_a_doubtful_rule_is_named(doubted, content, options, words):
    assert words in doubted("s.csv", content, **options)[1]


@pytest.mark.parametrize(
    ("rules", "error", "message"),
    [
        ({"hub_cost": {"z": 1}}, InputError, "no site has that id"),
        ({"hub_cost": {"hub": 1}}, InputError, "hub_cost is for customers"),
        ({"max_spoke": {"a": -1}}, InputError, "must be a number from 0"),
        ({"forbid_links": [7]}, InputError, "must be a list of ids"),
        ({"alpha": 3, "ring_price": 1}, InputError, "not both"),
        ({"hub_costs": 1}, TypeError, "'hub_costs'"),
    ],
)
def test_arrays_refuse_a_faulty_rule(rules, error, message):
    with pytest.raises(error, match=message):
        Instance.from_coordinates(POINTS[:1], POINTS[1:], **IDS, **rules)

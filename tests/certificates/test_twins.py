"""Certificates that leave out sites which stand at the same place as another."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from instances import InputError, Instance, load, verify
from solver import solve
from solver.model.twins import renumbered

SAMPLE = Path(__file__).with_name("format_3")


def with_twins(seed, **options):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 100, (7, 2)) if seed % 2 else rng.integers(0, 4, (7, 2)) * 10.0
    sites = places[rng.integers(0, 7, 12)]
    distance = "ceil" if seed % 3 == 0 else "euclidean"
    return Instance.from_coordinates(
        sites[:3], sites[3:], alpha=(3, 5, 7)[seed % 3], distance=distance, **options
    )


def certified(instance):
    return json.loads(solve(instance, certify=True).certificate)


def verdict(instance, document):
    return verify(instance, json.dumps(document).encode())


@pytest.mark.parametrize("rules", [{}, {"max_spoke": 25}, {"forbid": ["1"]}])
def test_the_optimum_is_that_of_a_search_that_merges_nothing(rules, monkeypatch):
    merges = 0
    for seed in range(18):
        document = certified(instance := with_twins(seed, **rules))
        with monkeypatch.context() as patch:
            patch.setattr("solver.search.plain.merge_twins", lambda problem, *_: renumbered(problem))
            proof, unmerged = verdict(instance, document), solve(instance)
        assert proof.valid and proof.lower == pytest.approx(unmerged.bound, rel=1e-9), (seed, proof)
        assert seed % 3 or proof.lower == unmerged.bound
        merges += document["format"] == 3
    assert merges > 12


@pytest.mark.parametrize(
    "rule", [{"hub_cost": 1}, {"ring_cost": 5}, {"no_lone_rings": True}, {"hub_ports": 9}]
)
def test_some_rules_allow_no_twins(rule):
    instance = with_twins(1, **rule)
    assert verdict(instance, document := certified(instance)).optimal and "twins" not in document
    assert "there can be none" in verdict(instance, certified(with_twins(1))).fault


def test_customers_that_all_stand_at_depots_are_not_merged_away():
    instance = Instance.from_coordinates([[0, 0], [5, 5]], [[0, 0], [5, 5]])
    assert verdict(instance, certified(instance)).optimal


def changed(instance, kind, entries, value):
    costs = getattr(instance, kind).copy()
    for entry in entries:
        costs[entry] = value
    return replace(instance, **{kind: costs})


ROW = Instance.from_coordinates([[0, 0]], [[10, 0], [10, 0], [20, 0], [40, 0]], alpha=3)


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (changed(ROW, "routing_cost", [(2, 3), (3, 2)], 1), "'2' is no twin of '1'"),
        (changed(ROW, "assignment_cost", [(3, 2)], 1), "no twin"),
        (changed(ROW, "assignment_cost", [(2, 4)], 1), "no twin"),
        (changed(ROW, "assignment_cost", [(2, 3)], 1), "no twin"),
        (changed(ROW, "routing_cost", [(0, 3), (3, 0)], 61), "a detour through '1' saves cost"),
    ],
)
def test_sites_that_are_no_twins_are_refused(instance, words):
    assert words in verdict(instance, certified(ROW)).fault


@pytest.mark.parametrize(
    ("twins", "words"),
    [
        ([["2", "9"]], "not sites of this instance"),
        ([["2", "1"], ["1", "2"]], "both goes and stays"),
        ([["D1", "1"]], "cannot stand for a depot"),
        ([], "not those of this instance"),
    ],
)
def test_a_wrong_list_is_refused(twins, words):
    assert words in verdict(ROW, certified(ROW) | {"twins": twins}).fault


@pytest.mark.parametrize("twins", [None, [["1"]], [["2", "1"], ["2", "1"]], [[None, "1"]]])
def test_a_malformed_list_is_bad_input(twins):
    with pytest.raises(InputError, match="twin"):
        verdict(ROW, certified(ROW) | {"twins": twins})


def test_costs_that_are_not_whole_leave_room_for_rounding():
    instance = replace(ROW, assignment_cost=ROW.assignment_cost * (1 + 2.0**-50))
    document = certified(ROW)
    assert verdict(ROW, document).optimal and not verdict(instance, document).valid


def test_the_stored_sample_of_format_3_holds():
    assert verify(load(SAMPLE / "sites.csv", alpha=3), (SAMPLE / "proof.json").read_bytes()).optimal

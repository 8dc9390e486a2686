"""Links that are already built, against a listing of every solution of the instance without them."""

import json
from itertools import pairwise

import numpy as np
import pytest

from mdrsp import InputError, Instance, check, load, solve, verify
from solver.export.flow_model import flow_model
from tests.limited import documents
from tests.limited.methods import METHODS
from tests.solver import rule_documents
from tests.solver.profiles import BARE, FAST, PAPER, WEAK, own_tree, splitting
from tests.workbench.listing import solutions
from tests.workbench.test_export import highs_optimum

pytestmark = pytest.mark.filterwarnings("ignore::instances.InputWarning")

PLAIN = (FAST, PAPER, BARE, own_tree(splitting(WEAK)))
SIZES = [(1, 3), (2, 4), (1, 5), (2, 3), (1, 4)]


def links_of(solution):
    edges = [(*sorted(pair), "ring") for ring in solution.rings for pair in pairwise((*ring, ring[0]))]
    return {*edges, *((*pair, "spoke") for pair in solution.assignments.items())}


def pinned(folder, seed, limits):
    """An instance with some links of one or two of its solutions, and its optimum or None."""
    given, rng = documents.mixture(seed, SIZES[seed % len(SIZES)], limits), np.random.default_rng(seed)
    if not (listed := solutions(rule_documents.loaded(folder, given))):
        return None
    known = set().union(
        *(links_of(listed[k][1]) for k in rng.integers(len(listed), size=1 + (seed % 4 == 0)))
    )
    share = rng.choice([0.25, 0.5, 0.9])
    chosen = [link for link in sorted(known) if rng.random() < share]
    best = next((cost for cost, solution in listed if links_of(solution) >= set(chosen)), None)
    try:
        instance = rule_documents.loaded(folder, given | {"required_links": chosen})
    except InputError:
        assert best is None
        return None
    for _, solution in listed[:40]:
        assert check(instance, solution).feasible == (links_of(solution) >= set(chosen))
    return instance, best


@pytest.mark.parametrize("limits", [0.0, 0.3])
@pytest.mark.parametrize("seeds", [range(25), pytest.param(range(25, 125), marks=pytest.mark.slow)])
def test_every_method_the_certificate_and_the_export_agree_with_the_listing(limits, seeds, tmp_path):
    cases = [(seed, case) for seed in seeds if (case := pinned(tmp_path, seed, limits))]
    for seed, (instance, best) in cases:
        expected = best and pytest.approx(best, rel=1e-9)
        for profile in METHODS if instance.is_limited else PLAIN:
            assert solve(instance, profile=profile).objective == expected, (seed, profile.name)
        proof = verify(instance, solve(instance, certify=True).certificate)
        assert proof.valid, (seed, proof)
        assert proof.lower <= (np.inf if best is None else best * (1 + 1e-9))
        assert instance.is_limited or (proof.lower == np.inf if best is None else proof.optimal), seed
        (tmp_path / "model.lp").write_bytes(flow_model(instance).content(".lp"))
        exported = highs_optimum(tmp_path / "model.lp")[0]
        assert exported == (None if best is None else pytest.approx(best, rel=1e-6, abs=1e-5)), seed
    assert len(cases) > len(seeds) / 2


def test_a_certificate_with_a_required_edge_fails_where_it_is_not_required():
    required = load("bays29", depots=3, alpha=3, require_links=[("1", "7", "ring")])
    result = solve(required, certify=True)
    assert verify(required, result.certificate).optimal
    other = load("bays29", depots=3, alpha=3, require_links=[("2", "3", "ring")])
    assert not verify(other, result.certificate)
    assert not verify(load("bays29", depots=3, alpha=3), result.certificate)


def square(*links):
    return Instance.from_coordinates([(0, 0), (9, 9)], [(1, 0), (1, 1), (0, 1), (2, 2)], require_links=links)


@pytest.mark.parametrize(
    ("links", "cause"),
    [
        (["1 2", "2 3", "3 1"], "close a ring without a depot"),
        (["D1 1", "1 2", "2 D2"], "lead from depot 'D1' to depot 'D2'"),
    ],
)
def test_edges_that_make_no_ring_are_named(links, cause):
    assert cause in solve(square(*((*link.split(), "ring") for link in links))).cause


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (["1 2 ring", "1 3 ring", "1 4 ring"], r"\[2\]: '1' has a third ring edge"),
        (["1 2 spoke", "1 3 spoke"], "'1' already has a spoke, to '2'"),
        (["1 2 spoke", "2 3 spoke"], "put '2' both on a ring and on a spoke"),
        (["D1 D2 ring"], "no ring edge joins two"),
        (["D1 D2 spoke"], "a spoke starts at a customer"),
        (["1 2 duct"], "kind must be ring or spoke, not 'duct'"),
        (["1 2"], "and ring or spoke"),
        (["1 9 ring"], "unknown id '9'"),
    ],
)
def test_links_that_contradict_each_other_are_refused(links, message):
    with pytest.raises(InputError, match=message):
        square(*map(str.split, links))


def test_a_file_a_list_and_json_give_one_instance(tmp_path):
    sites = {
        "depots": [{"id": "d", "x": 0, "y": 0}],
        "customers": [{"id": c, "x": k, "y": 1} for k, c in enumerate("abc")],
    }
    (tmp_path / "plain.json").write_text(json.dumps(sites))
    links = [["b", "a", "ring"], {"from": "d", "to": "c", "kind": "spoke"}]
    (tmp_path / "own.json").write_text(json.dumps(sites | {"require_links": links}))
    (tmp_path / "built.csv").write_text("note;Kind;To;From\nold;Ring;b;a\n;spoke;d;c\n")
    hashes = {
        load(tmp_path / "own.json").content_hash,
        load(tmp_path / "plain.json", require_links=tmp_path / "built.csv").content_hash,
        load(tmp_path / "plain.json", require_links=[("a", "b", "ring"), ("c", "d", "spoke")]).content_hash,
    }
    assert len(hashes) == 1
    assert load(tmp_path / "plain.json").content_hash not in hashes

"""A certifying solve ends with a certificate that proves what it says, however it ends."""

import json
import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import instances
from benchmarks import sets
from instances import Instance, limits, load, verify
from solver import solve
from solver.search import certifying, driver, second_search
from solver.tree.branch_and_price import BranchAndPrice
from tests.certificates.proving import BARE, FAST, WEAK, assert_verified, certified, with_a_tree
from tests.solver import rule_documents, shapes, tolls
from tests.solver.brute_force import brute_force
from tests.solver.paper_optima import CORRECTED, PUBLISHED, label
from tests.solver.tiny import KINDS, SIZES, rounded, tiny
from tests.solver.waiting import waiting

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_tiny_instances_against_the_brute_force(kind):
    for seed in range(len(SIZES)):
        instance = tiny(kind, seed)
        assert_verified(instance, certified(instance, (FAST, WEAK)[seed // 2 % 2]), brute_force(instance))


def test_rules_and_instances_that_they_make_infeasible(tmp_path):
    infeasible = 0
    for seed in range(60):
        draws = np.random.default_rng(seed).random(len(rule_documents.RULES))
        given = rule_documents.document(
            [r for r, u in zip(rule_documents.RULES, draws, strict=True) if u < 0.6], seed
        )
        instance, optimum = rule_documents.loaded(tmp_path, given), rule_documents.best_cost(given)
        result = certified(instance, (FAST, BARE, WEAK)[seed % 3])
        if optimum < math.inf:
            assert_verified(instance, result, optimum)
            continue
        proof, infeasible = verify(instance, result.certificate), infeasible + 1
        assert (result.status, proof.lower, proof.optimal) == ("infeasible", math.inf, False) and result.cause
    assert infeasible > 3


@pytest.mark.parametrize("row", [row for row in PUBLISHED if row["depots"] == "5"], ids=label)
def test_the_papers_optima(row):
    instance = load(row["name"], depots=5, alpha=float(row["alpha"]) if row["alpha"] else None)
    proof = verify(instance, solve(instance, certify=True).certificate)
    expected = CORRECTED.get((row["name"], row["depots"], row["alpha"]), float(row["opt"]))
    assert proof.optimal and proof.lower == pytest.approx(expected, abs=1e-3)


def test_whole_costs_leave_no_interval(outside_data):
    chosen = [case for case in sets.ring_star() if case.label.startswith(("eil51", "berlin52"))]
    proofs = [verify(case.build(), solve(case.build(), certify=True).certificate) for case in chosen]
    assert len(proofs) == 8 and [(p.lower, p.upper) for p in proofs] == [(c.value, c.value) for c in chosen]


@pytest.mark.parametrize(
    ("charge", "reduction"),
    [
        (tolls.to_be_visited, "discount"),
        (tolls.several_tolls, "discount"),
        (tolls.island, "toll"),
    ],
)
def test_a_huge_toll_is_proven_to_the_last_unit(charge, reduction):
    routing, assignment = tolls.costs(20)
    charge(routing, assignment, 3e14 + 7)
    instance = Instance.from_costs(routing, assignment, 3)
    certificate = solve(instance, certify=True).certificate
    proof = verify(instance, certificate)
    assert proof.lower == proof.upper == solve(instance).objective
    assert reduction in [name for name, *_ in json.loads(certificate)["reductions"]]


def test_a_fractional_cost_that_no_solution_pays_leaves_no_gap():
    depots, customers = [(22, 22), (9, 14)], [(13, 6), (0, 19), (18, 7)]
    for unpaid in ({"hub_cost": {"1": 0.1}, "forbid": ["1"]}, {"hub_cost": {"1": 1e6 + 0.1}}):
        instance = Instance.from_coordinates(depots, customers, distance="rounded", alpha=3, **unpaid)
        proof = verify(instance, solve(instance, certify=True).certificate)
        assert (proof.lower, proof.upper) == (164, 164)


@pytest.mark.parametrize("seed", range(8))
def test_costs_that_are_whole_only_by_rounding_give_the_search_no_step(seed):
    """Each edge costs 0.9 plus a whole number, and 0.05 at either end."""
    plain = tiny(rounded, seed, (2, 8))
    routing = np.where(np.eye(10), 0, plain.routing_cost + 0.9)
    instance = Instance.from_costs(routing, plain.assignment_cost, 2, hub_cost=0.1, ring_cost=0.1)
    assert_verified(instance, solve(instance, certify=True), solve(instance).objective)


@pytest.mark.parametrize("ring_cost", [134831.70802026, 1e9 / 3, 1e15 / 7])
def test_a_huge_ring_cost_that_rounds_the_edges_leaves_a_valid_certificate(ring_cost):
    routing, rules = 0.1 - 0.1 * np.eye(4), {"require": ["1", "2"], "no_lone_rings": True}
    instance = Instance.from_costs(
        routing, routing, 2, ring_cost={"D1": 5 * ring_cost, "D2": ring_cost}, **rules
    )
    assert_verified(instance, solve(instance, certify=True), ring_cost + 0.3)


def test_every_kind_of_branch_and_cut_is_used_and_verified():
    used = Counter()
    cases = [
        (shapes.line, 2, BARE),
        (shapes.non_metric, 0, BARE),
        (shapes.sparse, 0, WEAK),
        (shapes.clusters, 0, WEAK),
    ]
    for number, (shape, seed, profile) in enumerate(cases):
        profile = profile.variant(
            "v", tree_settings={"split_from": 0, "split_spokes": 0, "split_above": 1e9 * (number % 2)}
        )
        plain = shape(seed, 20).instance()
        strict = Instance.from_costs(
            plain.routing_cost, plain.assignment_cost, len(plain.depot_ids), no_lone_rings=True
        )
        for instance in (plain, strict):
            result = certified(instance, profile)
            assert_verified(instance, result, solve(instance).objective)
            document = json.loads(result.certificate)
            used.update(cut[0] for cut in document["cuts"])
            used.update(step["branch"][0] for step in document["steps"] if "branch" in step)
    assert used.keys() >= {"depot", "use", "edge", "crossing", "chain", "comb", "return", "lone_ring"}


def interrupt_at_node(monkeypatch, number):
    expand = BranchAndPrice.expand

    def interrupted(self, *arguments):
        if self._run.nodes >= number:
            self._run.stop("interrupted")
        return expand(self, *arguments)

    monkeypatch.setattr(BranchAndPrice, "expand", interrupted)


@pytest.mark.parametrize("nodes", [1, 25])
def test_a_solve_that_is_stopped_in_its_tree_certifies_its_bound(monkeypatch, nodes):
    instance = shapes.line(0, 20).instance()
    interrupt_at_node(monkeypatch, nodes)
    result = certified(instance, WEAK)
    proof = verify(instance, result.certificate)
    assert (result.status, proof.valid, proof.optimal) == ("interrupted", True, False)
    assert (proof.lower, proof.upper) == pytest.approx((result.bound, result.objective), rel=1e-10)
    assert (proof.lower > result.root_bound * (1 + 1e-6)) == (nodes > 1)


@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {"time_limit": 0.05}, {"gap": 0.02}])
def test_a_solve_that_reaches_a_limit_certifies_its_bound(limit):
    instance = load("eil101", depots=3, alpha=9)
    with waiting(lambda run, bound: bound >= run.cutoff):
        result = solve(instance, certify=True, **{"time_limit": 60} | limit)
    assert result.status == ("gap_limit" if "gap" in limit else "time_limit")
    proof = verify(instance, result.certificate)
    assert proof.lower >= result.bound * (1 - 1e-9) and proof.lower > 0
    assert proof.upper == pytest.approx(result.objective, rel=1e-15)


def test_too_large_a_certificate_claims_less(monkeypatch):
    instance = shapes.line(0, 20).instance()
    interrupt_at_node(monkeypatch, 40)
    whole = certified(instance, WEAK)
    monkeypatch.setattr(limits, "MAX_CERTIFICATE_BYTES", len(whole.certificate) // 2)
    proof = verify(instance, certified(instance, WEAK).certificate)
    assert whole.root_bound < proof.lower < whole.bound


def test_a_proof_that_outgrows_its_memory_leaves_the_rest_to_scip(monkeypatch):
    instance, document = with_a_tree()
    monkeypatch.setattr(certifying, "LARGEST_PROOF", 0)
    result = certified(instance, WEAK)
    proof = verify(instance, result.certificate)
    assert (result.status, result.objective) == ("optimal", pytest.approx(document["upper"]))
    assert proof.valid and not proof.optimal


def test_another_profile_keeps_its_own_figures():
    instance = load("bays29", depots=3, alpha=9)
    plain, result = (solve(instance, profile="paper", certify=certify) for certify in (False, True))
    assert_verified(instance, result, plain.objective)
    assert (result.profile, result.cuts, result.nodes) == ("paper", plain.cuts, plain.nodes)
    assert plain.certificate is None


def test_a_second_search_that_refutes_the_first_is_an_error():
    instance = load("bays29", depots=3)
    poor = solve(instance, time_limit=1e-9, profile=BARE)
    wrong = replace(poor, status="optimal", objective=2 * poor.objective, bound=2 * poor.objective)
    with pytest.raises(RuntimeError, match="is wrong: a solution costs 8040") as caught:
        second_search.certified_afterwards(instance, wrong, 60, 0, None)
    assert caught.value.result.status == "failed"


def test_a_result_outlives_its_certificate(monkeypatch):
    instance, errors = load("bays29", depots=3), [KeyboardInterrupt(), MemoryError()]

    def write(*arguments):
        raise errors.pop(0)

    monkeypatch.setattr(driver, "write_certificate", write)
    result = solve(instance, certify=True)
    assert (result.status, result.certificate) == ("optimal", None)
    with pytest.raises(MemoryError) as caught:
        solve(instance, certify=True)
    assert caught.value.result.solution == result.solution


def test_the_shipped_certificate_puts_the_printed_value_out_of_reach():
    proof = verify(load("eil76", depots=5, alpha=9), ROOT / "examples/eil76-d5-a9.certificate.json")
    assert proof.optimal and 1191.3481 < proof.lower < 1191.3482


def test_the_stored_samples_of_format_1():
    """They hold branches, reductions and rules. Never write them again."""
    samples = sorted(Path(__file__).with_name("format_1").glob("*.instance"))
    for sample in samples:
        assert verify(instances.from_bytes(sample.read_bytes()), sample.with_suffix(".json.gz")).optimal
    assert len(samples) == 3

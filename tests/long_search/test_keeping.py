"""A search that is stopped after every few nodes, and goes on from its stored tree each time."""

import json
from dataclasses import dataclass, field

import pytest

from instances import verify
from solver import solve
from solver.outside import Keeper
from solver.search.state import tree_file
from solver.search.state.packing import pack
from solver.tree.best_first import Tree
from tests.limited.documents import best_cost, mixture
from tests.limited.methods import METHODS
from tests.long_search.cases import BRANCHING_MIXTURES, case, certified_cases, every_case
from tests.solver.rule_documents import loaded

pytestmark = pytest.mark.filterwarnings("ignore::instances.InputWarning")


@dataclass
class Attempts:
    """Each is stopped inside a node, after some whole ones. Only the tree carries over."""

    nodes: int = 2
    tree: bytes | None = None
    notes: list = field(default_factory=list)
    count: int = 0
    left: int = -1

    def once(self, instance, profile, **options):
        self.left, self.count = self.nodes, self.count + 1
        keeper = Keeper(self.tree, lambda tree: setattr(self, "tree", tree), self.notes.append)
        result = solve(instance, profile=profile, _keeper=keeper, **options)
        self.left = -1
        return result

    def to_the_end(self, instance, profile, **options):
        while (result := self.once(instance, profile, **options)).status == "interrupted":
            self.nodes += self.count // 20
            assert self.count < 100
        return result


@pytest.fixture
def attempts(monkeypatch):
    attempts, advance = Attempts(), Tree.advance

    def advance_or_stop(tree):
        run, attempts.left = tree.run, attempts.left - 1
        if attempts.left == -1:
            prove = run.prove
            run.prove = lambda bound: (prove(bound), run.stop("interrupted"))
        advance(tree)

    monkeypatch.setattr(Tree, "advance", advance_or_stop)
    return attempts


@every_case
def test_many_short_attempts_prove_the_optimum(name, attempts):
    instance, profile, optimum = case(name)
    attempts.nodes = 12 if name == "links" else 2
    result = attempts.to_the_end(instance, profile)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-12))
    assert attempts.count > 1 and not attempts.notes


@every_case
def test_nodes_beyond_the_limit_of_size_lose_only_their_lps(name, attempts, monkeypatch):
    monkeypatch.setattr(tree_file, "LARGEST_LPS", 0)
    instance, profile, optimum = case(name)
    attempts.nodes = 25 if name == "links" else 3
    result = attempts.to_the_end(instance, profile)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-12))


def test_mixtures_of_limits_reach_the_brute_force(tmp_path, attempts):
    for seed in BRANCHING_MIXTURES:
        attempts.tree, attempts.count, attempts.nodes, given = None, 0, 2, mixture(seed)
        result = attempts.to_the_end(loaded(tmp_path, given), METHODS[1 + seed % 3])
        assert result.bound == pytest.approx(best_cost(given), rel=1e-9), seed


@certified_cases
def test_the_proof_is_kept_even_by_attempts_that_do_not_ask_for_it(name, attempts):
    (instance, profile, optimum), attempts.nodes = case(name), 1
    first = attempts.once(instance, profile, certify=True)
    assert first.status == "interrupted" and verify(instance, first.certificate).valid
    assert attempts.once(instance, profile).certificate is None
    attempts.nodes = 12 if name == "links" else 2
    proof = verify(instance, attempts.to_the_end(instance, profile, certify=True).certificate)
    assert proof.optimal and proof.upper == pytest.approx(optimum) and not attempts.notes


@pytest.mark.parametrize("was_certifying", [False, True])
def test_a_tree_without_a_proof_goes_on_and_a_second_search_certifies(attempts, monkeypatch, was_certifying):
    monkeypatch.setattr(tree_file, "LARGEST_KEPT_PROOF", 0)
    (instance, profile, _), attempts.nodes = case("own tree"), 1
    attempts.once(instance, profile, certify=was_certifying)
    attempts.nodes = 10**6
    assert verify(instance, attempts.once(instance, profile, certify=True).certificate).optimal
    assert attempts.notes == ["the stored tree has no proof, so a second search follows for the certificate"]


def with_head(tree, **changes):
    line, _, content = tree.partition(b"\n")
    return json.dumps(json.loads(line) | changes).encode() + b"\n" + content


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda tree: tree[:-1], "is damaged"),
        (lambda tree: tree[:-40] + bytes([tree[-40] ^ 1]) + tree[-39:], "is damaged"),
        (lambda tree: b"", "is damaged"),
        (lambda tree: b"[1]\n", "is damaged"),
        (lambda tree: b"\xff" * 99, "is damaged"),
        (lambda tree: with_head(tree, format=2), "is from another version"),
        (lambda tree: with_head(tree, solver="0"), "is from another version"),
        (lambda tree: with_head(tree, instance="0"), "belongs to another instance"),
        (lambda tree: with_head(tree, settings="{}"), "or other settings"),
    ],
)
def test_a_tree_that_cannot_be_used_costs_only_itself(attempts, spoil, reason):
    instance, profile, optimum = case("own tree")
    attempts.once(instance, profile)
    attempts.tree, attempts.nodes = spoil(attempts.tree), 10**6
    assert attempts.once(instance, profile).objective == pytest.approx(optimum)
    [note] = attempts.notes
    assert reason in note and "starts again" in note


def test_a_tree_in_other_working_units_is_not_used(attempts, monkeypatch):
    instance, profile, optimum = case("own tree")
    attempts.once(instance, profile)
    monkeypatch.setattr("solver.model.units.OBJECTIVE_BITS", 17)
    attempts.nodes = 10**6
    assert attempts.once(instance, profile).objective == pytest.approx(optimum)
    assert "the costs come out differently" in attempts.notes[0]


def test_a_better_start_is_not_lost_to_the_stored_incumbent(attempts):
    instance, profile, optimum = case("links")
    attempts.nodes = 10**6
    best, attempts.nodes = attempts.once(instance, METHODS[0]).solution, 1
    attempts.tree = None
    assert attempts.once(instance, profile).objective != pytest.approx(optimum)
    assert attempts.once(instance, profile, start=best).objective == pytest.approx(optimum)


def test_only_listed_classes_are_packed_or_made(monkeypatch):
    from solver.search.state import packing

    with pytest.raises(TypeError, match="not packable"):
        pack(Attempts())
    with monkeypatch.context() as patch:
        patch.setattr(packing, "PACKABLE", {f"{__name__}.Attempts"})
        packed = pack(Attempts())
    with pytest.raises(TypeError, match="not packable"):
        packing.unpack(packed)

"""The coordinator with helpers in threads, which lose tasks, and come and go."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from instances import verify
from solver import solve
from solver.outside import Keeper
from solver.search import long_search
from solver.search.sharing import coordinator
from solver.search.sharing.helper import Helper
from solver.search.state.packing import pack, unpack
from solver.tree.solving import PlainTree
from tests.limited.documents import best_cost, mixture
from tests.limited.methods import METHODS
from tests.long_search.cases import BRANCHING_MIXTURES, case, certified_cases, every_case
from tests.solver.rule_documents import loaded

pytestmark = pytest.mark.filterwarnings("ignore::instances.InputWarning")


class FickleTeam:
    """It loses a third of the tasks after they are done, and often replaces a helper by a new one."""

    includes_caller = False

    def __init__(self, instance):
        self._instance, self._random, self._pool = instance, random.Random(0), ThreadPoolExecutor(3)
        self.helpers = [Helper(instance) for _ in range(3)]
        self.tasks = 0

    @property
    def size(self):
        return self._random.choice([0, 3, 3, 3]) if self.tasks else 3

    def submit(self, task):
        self.tasks += 1
        k, is_lost = self._random.randrange(3), self._random.random() < 1 / 3
        if is_lost:
            self.helpers[k - 1] = Helper(self._instance)
        return self._pool.submit(lambda helper=self.helpers[k]: (helper.work(task), None)[is_lost])

    def exchange(self, incumbent):
        return [found for helper in self.helpers if (found := helper.exchange(incumbent))]


@pytest.fixture(autouse=True)
def short_tasks(monkeypatch):
    monkeypatch.setattr(coordinator, "TASK_SECONDS", 0.03)
    monkeypatch.setattr(coordinator, "_SECONDS_PER_HELPER", 0)


@every_case
def test_lost_tasks_lose_no_node(name):
    instance, profile, optimum = case(name)
    result = solve(instance, profile=profile, _team=(team := FickleTeam(instance)))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-12))
    assert team.tasks > 1 and result.cpu_seconds > 0


def test_mixtures_of_limits_reach_the_brute_force(tmp_path):
    tasks = 0
    for seed in BRANCHING_MIXTURES:
        team = FickleTeam(instance := loaded(tmp_path, given := mixture(seed)))
        result = solve(instance, profile=METHODS[1 + seed % 2], _team=team)
        assert result.bound == pytest.approx(best_cost(given), rel=1e-9), seed
        tasks += team.tasks
    assert tasks > 20


@certified_cases
def test_a_shared_search_gives_one_certificate(name):
    instance, profile, _ = case(name)
    team = FickleTeam(instance)
    result = solve(instance, profile=profile, certify=True, _team=team)
    assert verify(instance, result.certificate).optimal and team.tasks > 1


def test_a_shared_tree_over_rings_leaves_the_proof_over_links_valid(monkeypatch):
    monkeypatch.setattr("solver.search.limited._CERTIFIED_NODES", 3)
    instance, profile, optimum = case("listed rings")
    result = solve(instance, profile=profile, certify=True, _team=FickleTeam(instance))
    proof = verify(instance, result.certificate)
    assert result.objective == pytest.approx(optimum) and proof.valid and not proof.optimal


def test_every_stored_tree_of_a_shared_search_still_holds_the_optimum(monkeypatch):
    monkeypatch.setattr(long_search, "SHORTEST_PAUSE", 0)
    monkeypatch.setattr(long_search, "_PAUSE_PER_COST", 3)
    (instance, profile, optimum), trees = case("own tree"), []
    solve(instance, profile=profile, _team=FickleTeam(instance), _keeper=Keeper(None, trees.append, print))
    assert len(trees) > 2
    for tree in trees[:: 1 + len(trees) // 6]:
        result = solve(instance, profile=profile, _keeper=Keeper(tree, lambda _: None, pytest.fail))
        assert result.objective == pytest.approx(optimum, rel=1e-12)


def test_an_incumbent_reaches_a_helper_and_leaves_it_without_a_task():
    instance, profile, _ = case("links")
    team, submitted = FickleTeam(instance), []
    team.submit = lambda task, submit=team.submit: (submitted.append(task), submit(task))[1]
    solve(instance, profile=profile, _team=team)
    first, last = unpack(submitted[0]), unpack(submitted[-1])
    (helper := Helper(instance)).work(submitted[0])
    assert helper.exchange(pack((first.name, last.incumbent, 0.0))) is None
    answer = unpack(helper.work(submitted[0]))
    assert answer.incumbent.rings == last.incumbent.rings != getattr(first.incumbent, "rings", None)
    assert unpack(helper.exchange(pack((first.name, None, 1e30))))[1].rings == last.incumbent.rings
    assert helper.exchange(pack(("another search", None, 1e30))) is None


def test_a_helpers_error_fails_the_solve_and_keeps_the_result(monkeypatch):
    instance, profile, optimum = case("own tree")
    solve_node = PlainTree.solve
    monkeypatch.setattr(PlainTree, "solve", lambda t, node: 1 / 0 if t.run.is_helper else solve_node(t, node))
    with pytest.raises(ZeroDivisionError) as caught:
        solve(instance, profile=profile, _team=FickleTeam(instance))
    assert caught.value.result.status == "failed" and caught.value.result.bound <= optimum


def test_a_tree_is_stored_as_the_search_goes(monkeypatch):
    monkeypatch.setattr(long_search, "SHORTEST_PAUSE", 0)
    (instance, profile, _), trees = case("links"), []
    assert solve(instance, profile=profile, _keeper=Keeper(None, trees.append, print)).cpu_seconds is None
    assert trees

import numpy as np
import pytest

from instances import Instance
from solver.heuristics.costs import lay_out
from solver.heuristics.greedy_assignment import ring_customers
from solver.heuristics.recombination import recombine
from solver.heuristics.rounding import round_edges
from solver.heuristics.search import search
from solver.heuristics.tours import TOUR_SOLVERS
from solver.model.problem import Problem
from solver.model.variables import ARC
from tests.solver.brute_force import brute_force
from tests.solver.enumeration import Space
from tests.solver.tiny import KINDS, SIZES, euclidean, tiny

GO = np.zeros(1, bool)


def problem_of(instance):
    return Problem.of(len(instance.depot_ids), instance.routing_cost, instance.assignment_cost)


def assert_well_formed(problem, succ):
    assert np.array_equal(problem.successors(problem.rings(succ)), succ)


@pytest.mark.parametrize("kind", KINDS)
def test_local_search_finds_the_optimum_of_tiny_instances(kind):
    hits = 0
    for seed in range(len(SIZES)):
        instance = tiny(kind, seed)
        problem = problem_of(instance)
        succ = search(lay_out(problem), problem.without_rings(), 2000, 0.5, seed, GO)[0]
        assert_well_formed(problem, succ)
        hits += problem.cost(succ) <= brute_force(instance) * (1 + 1e-9)
    assert hits >= len(SIZES) - 1


@pytest.mark.parametrize("kind", KINDS)
def test_any_point_rounds_to_a_solution(kind):
    rng, space = np.random.default_rng(0), Space(4, 20, True)
    problem = problem_of(tiny(kind, 0, (4, 20)))
    for seed in range(30):
        values = np.mean([space.impostor(rng) for _ in range(1 + seed % 3)], axis=0)
        start = round_edges(space.columns, values, rng)
        assert_well_formed(problem, search(lay_out(problem), start, 50 * (seed % 2), 5.0, seed, GO)[0])


@pytest.mark.parametrize("name", TOUR_SOLVERS)
def test_tour_solvers_visit_everyone_at_nearly_the_least_cost(name):
    if name == "lkh":
        pytest.importorskip("elkai", reason="needs the extra 'lkh'")
    ratios = []
    for seed in range(len(SIZES)):
        routing, m = tiny(euclidean, seed).routing_cost, SIZES[seed][0]
        instance = Instance.from_costs(routing, np.full_like(routing, 1e9), depots=m)
        problem = problem_of(instance)
        succ = problem.successors(TOUR_SOLVERS[name](m, problem.routing, GO))
        assert_well_formed(problem, succ)
        assert (succ >= 0).all()
        ratios.append(problem.cost(succ) / brute_force(instance))
    assert np.median(ratios) < 1.01


def test_greedy_assignment_keeps_a_customer_whose_server_was_dropped():
    space = Space(1, 2, False)
    values = np.zeros(len(space.column))
    for i, j in ((1, 2), (2, 1)):
        values[[space.column[ARC, i, j], space.column[ARC, i, i]]] = 0.6, 0.4
    kept = {tuple(ring_customers(space.columns, values, np.random.default_rng(seed))) for seed in range(8)}
    assert kept == {(1,), (2,)}


@pytest.mark.parametrize("kind", KINDS)
def test_the_search_knows_the_cost_of_its_solution(kind):
    problem = problem_of(tiny(kind, 0, (3, 60)))
    succ, cost = search(lay_out(problem), problem.without_rings(), 300, 0.5, 0, GO)
    assert cost == pytest.approx(problem.cost(succ), rel=1e-12)
    succ, cost = search(lay_out(problem, succ), problem.without_rings(), 300, 0.5, 0, GO)
    assert cost >= problem.cost(succ) * (1 - 1e-12)


def test_recombination_takes_the_better_of_each_region():
    angles = np.arange(20) * 2 * np.pi / 20
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    problem = problem_of(Instance.from_coordinates(points[:1], points[1:]))

    def circle(*swaps):
        ring = list(range(20))
        for k in swaps:
            ring[k], ring[k + 1] = ring[k + 1], ring[k]
        return problem.successors([ring])

    def as_it_is(succ):
        return succ, problem.cost(succ)

    child = recombine(as_it_is(circle(3)), circle(9, 15), 1, as_it_is)
    assert problem.cost(child) == pytest.approx(problem.cost(circle()))

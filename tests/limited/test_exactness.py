"""Each limit and their mixtures, against a brute force and from one method to another."""

import csv
from math import inf

import numpy as np
import pytest

from instances import Instance, load, verify
from solver import solve
from tests.limited.documents import LIMITS, best_cost, document, mixture
from tests.limited.methods import METHODS, helped
from tests.limited.scattered import BEYOND_BRUTE_FORCE, scattered
from tests.solver.profiles import BARE
from tests.solver.rule_documents import loaded

pytestmark = pytest.mark.filterwarnings("ignore::instances.InputWarning")  # demands without a capacity


def assert_agree(instance, optimum=None, methods=METHODS):
    for method in methods:
        result = solve(instance, profile=method)
        found = inf if result.objective is None else result.objective
        optimum = found if optimum is None else optimum
        assert result.status == ("infeasible" if optimum == inf else "optimal"), method.name
        assert found == pytest.approx(optimum, rel=1e-9, abs=0), method.name
    return result


@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_alone(tmp_path, limit):
    for seed in range(8 * LIMITS.index(limit), 8 * LIMITS.index(limit) + 6):
        given = document([limit], seed)
        assert_agree(loaded(tmp_path, given), best_cost(given))


@pytest.mark.parametrize("first", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in (60, 120, 180))])
def test_mixtures_with_rules(tmp_path, first):
    statuses = []
    for seed in range(first, first + 60):
        given = mixture(seed)
        statuses.append(assert_agree(loaded(tmp_path, given), best_cost(given)).status)
    assert statuses.count("optimal") > 30 and statuses.count("infeasible") > 4


@pytest.mark.parametrize("customers", [15, pytest.param(20, marks=pytest.mark.slow)])
def test_the_methods_agree_beyond_brute_force(customers, stages):
    for seed in range(8):
        instance = scattered(seed, customers, **BEYOND_BRUTE_FORCE[seed % 4])
        assert_agree(instance, methods=METHODS if customers == 15 else map(helped, METHODS))
    assert all(stages[stage] for stage in ("branch over links", "elimination", "listing"))


@pytest.mark.slow
def test_ring_columns_agree_at_thirty_customers(stages):
    rings_only = [helped(method) for method in METHODS if method.name != "links"]
    uncut = [m.variant(m.name, limit_settings={"subset_rows": 0}) for m in rings_only]
    for seed, limits in enumerate([*BEYOND_BRUTE_FORCE, {"max_ring_length": 170, "depot_ports": 0}], 1):
        assert_agree(scattered(seed, 30, **limits), methods=rings_only + uncut)
    assert stages["branch over rings"]


def test_pricing_that_runs_out_of_labels_gives_way_to_links(stages):
    instance = scattered(4, 15, **BEYOND_BRUTE_FORCE[0])
    assert_agree(instance, methods=[BARE, BARE.variant("cramped", limit_settings={"most_labels": 1})])
    assert stages["too many labels"]


def test_the_example_of_the_format():
    result = solve(load("tests/instances/samples/instance_limits.json"))
    assert (result.status, result.objective) == ("optimal", 16)
    assert sorted(result.solution.rings) == [("hub", "a"), ("hub", "cabinet")]


def test_two_rings_can_beat_the_plain_optimum_where_a_depot_is_a_short_cut():
    routing = np.array([[0, 1, 1], [1, 0, 9], [1, 9, 0]])
    plain, spokes = Instance.from_costs(routing, 50 * routing, 1), 50 * routing
    assert solve(plain).objective == 11
    assert solve(Instance.from_costs(routing, spokes, 1, max_rings=2)).objective == 4


def test_a_plain_optimum_that_keeps_the_limits_is_the_proof(stages):
    loose = solve(load("eil51", depots=3, alpha=3, max_ring_sites=50, depot_ports=20))
    assert loose.objective == pytest.approx(solve(load("eil51", depots=3, alpha=3)).objective, rel=1e-12)
    assert loose.status == "optimal" and "capacity" not in loose.cuts


def test_twins_whose_demands_do_not_fit_one_ring_get_two():
    twins = Instance.from_coordinates(
        [[0, 0]], [[3, 4], [3, 4]], demand=[6, 6], ring_capacity=10, depot_ports=0
    )
    assert solve(twins).objective == 20


@pytest.mark.parametrize(("second", "rings"), [(0.2, 1), (0.2 + 1e-10, 1), (0.2 + 1e-9, 2)])
def test_exactly_the_limit_is_allowed(second, rings):
    limits = {"demand": [0.1, second], "ring_capacity": 0.3, "depot_ports": 0}
    result = assert_agree(Instance.from_coordinates([[0, 0]], [[3, 4], [3, 5]], **limits))
    assert len(result.solution.rings) == rings


def test_certificates_of_mixtures_are_valid_and_most_are_whole(tmp_path):
    whole = 0
    for seed in range(40):
        instance = loaded(tmp_path, given := mixture(seed))
        proof = verify(instance, solve(instance, profile=METHODS[seed % 2], certify=True).certificate)
        assert proof.valid and proof.lower <= best_cost(given) * (1 + 1e-12), (seed, proof)
        whole += proof.optimal or proof.lower == inf
    assert whole > 25


@pytest.mark.parametrize("name", ["A-n37-k6", "B-n43-k6", "P-n22-k8", "E-n30-k3"])
def test_published_routing_optima(name, outside_data):
    with open(outside_data / "cvrp_values.csv", newline="") as file:
        [row] = (row for row in csv.DictReader(file) if row["instance"] == name)
    result = solve(load(outside_data / "cvrp" / f"{name}.vrp", vrp=True))
    assert (result.status, result.objective) == ("optimal", float(row["optimum_free_fleet"]))


def test_cordeaus_first_instance(outside_data):
    result = solve(load(outside_data / "mdvrp" / "p01.txt", vrp=True))
    assert (result.status, result.objective) == ("optimal", pytest.approx(576.87, abs=0.005))


@pytest.mark.parametrize(
    ("customers", "rings", "capacity", "factors", "optimum"),
    [(25, 4, 7, (1, 1), 360), (37, 4, 11, (7, 3), 2714), (50, 5, 12, (7, 3), 3404)],
)
def test_published_capacitated_ring_stars(customers, rings, capacity, factors, optimum):
    """A14, B17 and B21 of Baldacci, Dell'Amico and Salazar González, with idle candidates allowed."""
    lengths = load("eil51", depot_ids=["1"], distance="rounded").routing_cost
    limits = {"ring_capacity": capacity, "min_rings": rings, "max_rings": rings, "depot_ports": 0}
    costs = (factor * lengths for factor in factors)
    instance = Instance.from_costs(*costs, 1, candidates=50 - customers, max_spoke=6 * factors[1], **limits)
    result = solve(instance)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_a_depot_with_several_rings_has_more_than_two_edges():
    """The bound once counted only a depot's two most negative reduced costs, and proved 107."""
    upper = [27, 26, 3, 29, 27, 10, 2, 18, 3, 5, 14, 21, 11, 22, 3, 18, 19, 18, 3, 4, 27, 2, 28, 28]
    upper += [6, 25, 3, 8, 14, 28, 19, 3, 27, 28, 2, 11, 5, 22, 17, 23, 19, 28, 25, 16, 2]
    costs = np.zeros((10, 10))
    costs[np.triu_indices(10, 1)] = upper
    limits = {"max_rings": 4, "min_rings": 1, "max_ring_sites": 3, "depot_ports": 0, "hub_ports": 0}
    assert_agree(Instance.from_costs(costs + costs.T, costs + costs.T, 1, no_lone_rings=True, **limits), 106)


def test_a_ring_that_is_too_long_by_a_rounding_displaces_no_other():
    longest, half = 999_990_000, 999_990_000 // 4
    routing = np.full((4, 4), longest + 1.0 - 2 * half)
    routing[0] = routing[:, 0] = half
    limits = {"max_ring_length": longest, "max_rings": 2, "depot_ports": 0, "ring_capacity": 2}
    assert_agree(Instance.from_costs(routing, np.full((4, 4), longest), 1, **limits), 2 * longest)


def test_cuts_from_the_first_order_method_change_no_optimum(monkeypatch):
    instance = scattered(5, 15, **BEYOND_BRUTE_FORCE[1])
    optimum = solve(instance).objective
    monkeypatch.setattr("solver.limited.tree.link_tree._ROUGH_FROM_SITES", 0)
    assert_agree(instance, optimum, METHODS[:1] + METHODS[3:])


@pytest.mark.parametrize("first", [0, pytest.param(20, marks=pytest.mark.slow)])
def test_proximal_steps_at_every_node_change_no_optimum(tmp_path, monkeypatch, stages, first):
    monkeypatch.setattr("solver.limited.lp.generation._SHORT_RING", 0)
    for seed in range(first, first + 20):
        assert_agree(loaded(tmp_path, given := mixture(seed)), best_cost(given), METHODS)
    uncut = METHODS[2].variant("uncut", limit_settings={"subset_rows": 0})
    for seed in range(first, first + 5):
        assert_agree(scattered(seed, 15, **BEYOND_BRUTE_FORCE[seed % 4]), methods=[METHODS[0], uncut])
    assert stages["rough branch"]


def test_several_optima_do_not_keep_a_rough_point_branching(tmp_path, monkeypatch):
    """Proximal steps leave a point between them, and a bound just short of the cutoff."""
    monkeypatch.setattr("solver.limited.lp.generation._SHORT_RING", 0)
    unlisted = METHODS[0].variant("unlisted", limit_settings={"most_listed": 0})
    result = solve(loaded(tmp_path, mixture(1242, (1, 20), limits=0.4, rules=0.15)), profile=unlisted)
    assert result.status == "optimal" and result.nodes < 60


def test_going_depth_first_loses_no_node(monkeypatch, stages):
    instance = scattered(4, 15, **BEYOND_BRUTE_FORCE[0])
    optimum = solve(instance).objective
    monkeypatch.setattr("solver.limited.tree.link_tree.LinkTree.most_waiting", 1)
    assert_agree(instance, optimum, METHODS[1:2])
    assert stages["branch over links"] > 3

import csv

import numpy as np
import pytest

from instances import BUNDLED, Solution, check, load

# For each instance, its block of the random stream and the order of the block's points.
DERIVATION = {
    "bays29": (0, [0, 1, 2, 3, 4]),
    "eil51": (1, [0, 1, 3, 2, 4]),
    "eil76": (2, [0, 1, 2, 3, 4]),
    "eil101": (4, [0, 1, 2, 4, 3]),
}


@pytest.mark.parametrize("name", BUNDLED)
def test_the_depots_follow_from_matlabs_default_stream(name):
    depots, customers = np.split(load(name, depots=5).coordinates, [5])
    block, order = DERIVATION[name]
    shares = np.random.RandomState(5489).rand(5, 2, 5)[block].T
    low, high = customers.min(axis=0), customers.max(axis=0)
    points = (low + shares * (high - low))[order]
    assert depots.tolist() == [[float(f"{value:.5g}") for value in point] for point in points]


@pytest.mark.parametrize("name", BUNDLED)
def test_the_sites_are_tsplibs_and_the_listed_depots(name, outside_data):
    bundled = load(name, depots=2, seed=1)
    original = load(outside_data / "tsplib" / f"{name}.tsp", depots=2, seed=1, distance="euclidean")
    assert bundled.content_hash == original.content_hash
    rows = csv.DictReader((outside_data / "paper_depots.csv").read_text().splitlines())
    listed = [[float(row["x"]), float(row["y"])] for row in rows if row["name"] == name]
    assert load(name, depots=4).coordinates[:4].tolist() == listed[:4]


def test_the_disputed_cell_costs_1191_with_every_customer_at_its_nearest_depot():
    instance = load("eil76", depots=5, alpha=9)
    nearest = [instance.depot_ids[k] for k in instance.assignment_cost[5:, :5].argmin(axis=1)]
    solution = Solution((), dict(zip(instance.customer_ids, nearest, strict=True)))
    assert check(instance, solution).cost == pytest.approx(1191.3481, abs=5e-5)

import copy
import dataclasses
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from instances import InputError, Instance, Solution

COSTS = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def with_entry(value, row=1, column=2):
    matrix = np.array(COSTS, dtype=float)
    matrix[row, column] = value
    return matrix


def test_coordinates_give_class_two_costs_with_weights():
    instance = Instance.from_coordinates([[0, 0]], [[3, 4], [6, 0]], alpha=7, weights=[2, 1])
    assert instance.ids == ("D1", "1", "2")
    assert instance.routing_cost.tolist() == [[0, 35, 42], [35, 0, 35], [42, 35, 0]]
    assert instance.assignment_cost[1:].tolist() == [[30, 0, 30], [18, 15, 0]]


@pytest.mark.parametrize(("distance", "length"), [("euclidean", 2.5), ("rounded", 3), ("ceil", 3)])
def test_a_half_rounds_up(distance, length):
    assert Instance.from_coordinates([[0, 0]], [[1.5, 2]], distance=distance).routing_cost[0, 1] == length


def test_great_circles_agree_with_the_textbook_formula():
    points = np.random.default_rng(1).uniform([-180, -90], [180, 90], (60, 2))
    points[:6] = [[0, 90], [0, -90], [180, 0], [-180, 0], [0, 0], [1e-5, 0]]
    instance = Instance.from_coordinates(points[:1], points[1:], distance="haversine")
    longitude, latitude = np.radians(points).T
    share = np.sin((latitude[:, None] - latitude) / 2) ** 2
    share += np.outer(np.cos(latitude), np.cos(latitude)) * np.sin((longitude[:, None] - longitude) / 2) ** 2
    expected = 2 * 6371.0088 * np.arcsin(np.sqrt(share.clip(0, 1)))
    np.testing.assert_allclose(instance.routing_cost, expected, rtol=1e-9, atol=1e-9)
    assert instance.geographic and instance.routing_cost[0, 1] == pytest.approx(math.pi * 6371.0088)


@pytest.mark.parametrize("clone", [lambda x: x, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_an_instance_and_its_copies_cannot_change(clone):
    mine, points = with_entry(3), np.arange(6.0).reshape(3, 2)
    originals = [
        Instance.from_costs(mine, mine, 1, coordinates=points),
        Instance.from_coordinates(points[:1], points[1:]),
    ]
    hashes = [dataclasses.replace(original).content_hash for original in originals]
    mine[1, 2] = points[0, 0] = 99
    for instance, expected in zip(map(clone, originals), hashes, strict=True):
        assert instance.content_hash == expected
        for array in (instance.routing_cost, instance.assignment_cost, instance.coordinates):
            with pytest.raises(ValueError, match="read-only"):
                array[0, 1] = 5
        with pytest.raises(dataclasses.FrozenInstanceError):
            instance.name = "other"


def test_replaced_costs_survive_pickling():
    replaced = dataclasses.replace(Instance.from_coordinates([[0, 0]], [[1, 1], [2, 2]]), routing_cost=COSTS)
    assert pickle.loads(pickle.dumps(replaced)).routing_cost.tolist() == COSTS


def test_the_hash_follows_content_and_not_name_or_layout():
    base = Instance.from_costs(COSTS, COSTS, 1)
    same = [
        dataclasses.replace(base, name="other"),
        Instance.from_costs(np.asfortranarray(COSTS), with_entry(-0.0, 0, 0), 1),
        Instance.from_costs(with_entry(9999, 1, 1), with_entry(np.nextafter(0, 1), 2, 2), 1),
        Instance.from_costs(with_entry(np.nextafter(3, 4)), COSTS, 1),
    ]
    assert {instance.content_hash for instance in same} == {base.content_hash}
    others = [
        Instance.from_costs(COSTS, with_entry(np.nextafter(3, 4)), 1),
        Instance.from_costs(COSTS, COSTS, 2, depot_ids=["D1", "1"], customer_ids=["2"]),
        dataclasses.replace(base, customer_ids=("2", "1")),
        dataclasses.replace(base, coordinates=np.zeros((3, 2))),
        dataclasses.replace(base, coordinates=np.zeros((3, 2)), geographic=True),
    ]
    assert len({instance.content_hash for instance in (base, *others)}) == len(others) + 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"routing": with_entry(np.nan)}, r"routing_cost: row 2, column 3 \(from '1' to '2'\) is nan"),
        ({"assignment": with_entry(np.inf)}, "assignment_cost.* is inf"),
        ({"assignment": with_entry(-1)}, "not negative"),
        ({"assignment": with_entry(1e308)}, "overflow"),
        ({"routing": with_entry(3.001)}, "symmetric.*3.001"),
        ({"assignment": [[0, 1], [1, 0]]}, "3 by 3"),
        ({"routing": [[0, 1], [1]]}, "rectangular"),
        ({"routing": np.array(COSTS) * 1j}, "real numbers"),
        ({"routing": [0, 1]}, "square"),
        ({"depots": 0}, "depots must be"),
        ({"depots": 3}, "depots must be"),
        ({"depots": 1.0}, "depots must be"),
        ({"depot_ids": "hub"}, "list of ids"),
        ({"depot_ids": [7]}, "ids are strings"),
        ({"depot_ids": ["1"]}, "'1' is used twice"),
        ({"depot_ids": [" "]}, "empty id"),
        ({"depot_ids": ["\ud800"]}, "not valid Unicode"),
        ({"customer_ids": ["a"]}, "1 id.* for 2"),
        ({"coordinates": [[0, 0]]}, "3 by 2"),
        ({"coordinates": [[0, 0], [0, 91], [0, 0]], "geographic": True}, "site '1': latitude 91"),
        ({"geographic": True}, "needs coordinates"),
    ],
)
def test_bad_costs_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Instance.from_costs(**{"routing": COSTS, "assignment": COSTS, "depots": 1, **changes})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"depots_xy": [0, 0]}, "rows of two coordinates"),
        ({"customers_xy": np.empty((0, 2))}, "one or more rows"),
        ({"customers_xy": [[np.nan, 0]]}, "site '1': x nan"),
        ({"customers_xy": [[1e200, 0]]}, "out of range"),
        ({"customers_xy": np.zeros((10**6, 2))}, "limit of 3,000"),
        ({"alpha": 10}, "alpha"),
        ({"alpha": np.nan}, "alpha"),
        ({"weights": [-1]}, "customer '1': weight -1"),
        ({"weights": [1e308]}, "assignment_cost"),
        ({"weights": [1, 2]}, "one number for each"),
        ({"distance": "tsplib"}, "arrays have none"),
        ({"distance": "taxi"}, "unknown distance 'taxi'"),
    ],
)
def test_bad_coordinates_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Instance.from_coordinates(**{"depots_xy": [[0, 0]], "customers_xy": [[3, 4]], **changes})


def test_a_solution_is_a_value():
    mine = {"b": "a"}
    solution = Solution([["hub", "a"]], mine)
    mine.clear()
    assert solution.rings == (("hub", "a"),) and solution.assignments == {"b": "a"}
    assert {solution, pickle.loads(pickle.dumps(solution)), copy.deepcopy(solution)} == {solution}
    with pytest.raises(TypeError):
        solution.assignments["b"] = "hub"
    with pytest.raises(InputError, match="ring 1 must be a list of ids"):
        Solution(("hub", "a"), {})


def test_loading_a_bundled_instance_imports_no_heavy_library():
    heavy = "{'tsplib95', 'networkx', 'matplotlib', 'scipy', 'numba'}"
    code = f"import instances, sys; instances.load('bays29', depots=3); print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"

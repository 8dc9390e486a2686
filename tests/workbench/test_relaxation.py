"""The root's last point: its file, and its drawing."""

import json

import pytest
from matplotlib.figure import Figure

from mdrsp import Point, load, solve
from reports.plots.root_point import draw_root_point
from tests.command_line import mdrsp
from tests.solver.profiles import FAST, PAPER, own_tree

WEAK = FAST.variant("weak", cuts={"parity": False, "comb": False, "local": False})


def cost(instance, point):
    at = instance.ids.index
    edges = sum(value * instance.routing_cost[at(a), at(b)] for a, b, value in point["edges"])
    return edges + sum(value * instance.assignment_cost[at(a), at(b)] for a, b, value in point["arcs"])


@pytest.mark.parametrize(
    ("profile", "options"), [(WEAK, {}), (own_tree(WEAK), {}), (PAPER, {}), (WEAK, {"hub_ports": 1})]
)
def test_the_point_costs_the_roots_bound(profile, options):
    instance = load("eil51", depots=3, alpha=3, **options)
    result = solve(instance, profile=profile, relaxation=True, gap=0.001)
    point = json.loads(json.dumps(result.relaxation.to_dict()))
    assert result.nodes > 1 and not result.relaxation.point.is_whole
    assert cost(instance, point) == pytest.approx(point["bound"], rel=1e-6)
    assert point["bound"] == result.root_bound < result.objective
    assert 0 < point["cuts"]["sec"] <= result.cuts["sec"] and point["tight_cuts"]


def test_a_tight_cut_can_be_worked_out_from_the_file():
    instance = load("eil51", depots=3, alpha=3)
    root = solve(instance, profile=PAPER, relaxation=True).relaxation
    x, y, everyone = root.point.edges, root.point.arcs, set(instance.ids)
    sums = {
        "x": lambda a, b: sum(x[i, j] for i in a for j in b),
        "y": lambda a, b: sum(y[i, j] for i in a for j in b),
        "x_leaving": lambda a: sums["x"](a, everyone - set(a)),
        "y_avoiding": lambda a, b: sums["y"](a, everyone - set(b)),
        "w": lambda a, b: 0,
    }
    for cut in root.tight_cuts:
        total = sum(term["coefficient"] * sums[term["sum"]](*term["sets"]) for term in cut["terms"])
        assert total == pytest.approx(cut["at_most"], abs=1e-5)
    assert {"sec", "two_matching"} <= {cut["family"] for cut in root.tight_cuts}


def test_a_root_that_closes_the_gap_ends_at_the_optimum():
    result = solve(load("bays29", depots=3, alpha=7), relaxation=True)
    assert result.nodes == 1 and result.relaxation.point == Point.of_solution(result.solution)


def test_fractional_edges_are_dashed_and_show_their_values():
    point = {
        "edges": [["1", "2", 0.5], ["2", "3", 1.0], ["D1", "4", 0.999]],
        "arcs": [],
        "on_ring": {"1": 0.25},
    }
    ax = draw_root_point(load("bays29", depots=3), point, Figure().add_subplot())
    solid, dashed = ax.collections
    assert [len(lines.get_segments()) for lines in (solid, dashed)] == [1, 2]
    assert [lines.get_linestyle()[0][1] is None for lines in (solid, dashed)] == [True, False]
    assert {"0.5", "0.999", "1 (0.25)"} <= {text.get_text() for text in ax.texts}


def test_the_command_writes_and_draws_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    start = "solve", "eil51", "--depots", 3, "--alpha", 3, "--profile", "paper", "--relaxation", "point.json"
    assert mdrsp(*start, "--plot", "point.svg").status == 0
    assert json.loads((tmp_path / "point.json").read_text())["format"] == 1
    assert "Fractional edge" in (tmp_path / "point.svg").read_text()
    assert "names the same file" in mdrsp(*start, "--out", "point.json").err
    assert "a solve of its own" in mdrsp(*start, "--keep", "kept").err

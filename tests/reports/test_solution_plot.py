import io
import math
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure

from instances import InputError, Instance, Solution
from reports.plots.solution import plot_solution

INSTANCE = Instance.from_coordinates([[0, 0], [9, 9]], [[3, 4], [6, 0], [9, 4]])
SOLUTION = Solution([["D1", "1", "2"]], {"3": "D2"})


def rings(ax):
    return [line for line in ax.lines if line.get_label().startswith("Ring")]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_rings_close_and_assignments_are_dashed():
    mine = Figure().add_subplot()
    ax = plot_solution(INSTANCE, SOLUTION, mine)
    assert ax is mine and ax.get_aspect() == 1
    assert rings(ax)[0].get_xydata().tolist() == [[0, 0], [3, 4], [6, 0], [0, 0]]
    (links,) = ax.collections
    assert links.get_segments()[0].tolist() == [[9, 4], [9, 9]] and links.get_linestyle()[0][1]
    assert legend(ax) == ["Depot", "Ring of D1", "Assigned customer", "Assignment"]


@pytest.mark.parametrize("count", [6, 7, 40])
def test_every_ring_has_its_own_colour(count):
    instance = Instance.from_coordinates(*np.random.default_rng(0).random((2, count, 2)))
    ax = plot_solution(instance, Solution(zip(instance.depot_ids, instance.customer_ids, strict=True), {}))
    assert len({line.get_color() for line in rings(ax)}) == count
    assert (legend(ax)[-1] == "and 28 more") == (count == 40)


def test_a_map_has_true_aspect_and_crosses_the_date_line():
    instance = Instance.from_coordinates([[179, 59]], [[-179, 61]], distance="haversine")
    ax = plot_solution(instance, Solution([["D1", "1"]], {}))
    assert ax.get_aspect() == pytest.approx(1 / math.cos(math.radians(60)))
    assert rings(ax)[0].get_xdata().tolist() == [179, 181, 179]
    assert ax.xaxis.get_major_formatter()(181, 0) == "−179"


@pytest.mark.filterwarnings("error")
def test_names_stay_text_even_on_one_spot():
    depot, customer, name = r"$\oops$", "<b>&\x1b_x", "$a^$"
    instance = Instance.from_coordinates(
        [[1, 1]], [[1, 1]], name=name, depot_ids=[depot], customer_ids=[customer]
    )
    picture = io.BytesIO()
    with rc_context({"svg.fonttype": "none"}):
        plot_solution(instance, Solution([[depot, customer]], {})).figure.savefig(picture, format="svg")
    assert {depot, f"Ring of {depot}", "<b>& _x", name} <= set(
        ElementTree.fromstring(picture.getvalue()).itertext()
    )


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(InputError, match="no coordinates"):
        plot_solution(Instance.from_costs(INSTANCE.routing_cost, INSTANCE.assignment_cost, 2), SOLUTION)
    with pytest.raises(InputError, match="names 'z'"):
        plot_solution(INSTANCE, Solution([], {"1": "z"}))


@pytest.mark.parametrize(
    ("far", "distance", "label", "width"),
    [
        ([90, 61], "euclidean", "20", 20),
        ([2, 60], "haversine", "20 km", 0.3597),
        ([0.02, 60], "haversine", "200 m", 0.003597),
    ],
)
def test_the_scale_bar_has_a_true_round_length(far, distance, label, width):
    instance = Instance.from_coordinates([[0, 60]], [far], distance=distance)
    (bar,) = plot_solution(instance, Solution([["D1", "1"]], {})).artists
    assert bar.txt_label.get_text() == label
    assert bar.size_bar.get_children()[0].get_width() == pytest.approx(width, rel=1e-3)

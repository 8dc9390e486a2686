from dataclasses import replace

import numpy as np
import pytest

from instances import Instance
from reports.findings.runs import common_instances
from reports.findings.sketch import sketch_of
from reports.plots.performance import plot_performance_profile, plot_solved
from reports.plots.times import plot_times
from tests.reports.sweeps import bundled, failed, solved


def height(line, at):
    return line.get_ydata()[np.searchsorted(line.get_xdata(), at, side="right") - 1]


@pytest.fixture
def common(merged):
    first = [
        solved(alpha=alpha, profile="_a", seconds=time) for alpha, time in ((3, 1.0), (5, 8.0), (7, 1.0))
    ]
    second = [solved(alpha=3, profile="b$x$", seconds=3.0), solved(alpha=5, profile="b$x$", seconds=2.0)]
    return common_instances(
        merged([*first, *second, solved(alpha=7, profile="b$x$", seconds=0.1, gap=0.1)]).runs
    )


def test_the_performance_profile_never_counts_a_limited_run(common):
    ax = plot_performance_profile(common)
    heights = [[round(3 * height(line, tau)) for tau in (1, 3, 4, 1000)] for line in ax.lines]
    assert heights == [[2, 2, 3, 3], [1, 2, 2, 2]]
    assert [(t.get_text(), t.get_parse_math()) for t in ax.get_legend().texts] == [
        ("_a", False),
        ("b$x$", False),
    ]


def test_solved_against_time(common):
    assert [[height(line, time) for time in (1, 2, 9)] for line in plot_solved(common).lines] == [
        [2, 2, 3],
        [0, 1, 2],
    ]


def test_profiles_that_solved_nothing_are_flat_lines(merged):
    common = common_instances(merged([failed(), solved(profile="paper", gap=0.1)]).runs)
    for plot in (plot_performance_profile, plot_solved):
        assert [max(line.get_ydata()) for line in plot(common).lines] == [0, 0]


def test_the_scatter_has_only_the_papers_instances_and_sets_limited_runs_apart(merged):
    runs = merged([solved(seconds=0.5), solved(depots=4, seconds=100.0, gap=0.1), solved(seed="1")]).runs
    full, hollow, *_guides = plot_times(runs).lines
    assert (full.get_xydata().tolist(), hollow.get_xydata().tolist()) == ([[7.65, 0.5]], [[7.47, 100]])
    assert hollow.get_fillstyle() == "none"


def test_sites_without_coordinates_are_placed_by_their_costs():
    instance = replace(bundled("eil76"), coordinates=None)
    sketch = sketch_of(instance)
    points = np.array(sketch.x) + 1j * np.array(sketch.y)
    drawn, costs = abs(points[:, None] - points), instance.routing_cost
    assert np.allclose(drawn / drawn.max(), costs / costs.max(), atol=0.002)


def test_zero_costs_put_every_site_on_one_point():
    sketch = sketch_of(Instance.from_costs(np.zeros((3, 3)), np.zeros((3, 3)), 1))
    assert set(sketch.x + sketch.y) == {0}


def test_a_map_has_true_aspect_and_north_up_across_the_date_line():
    sketch = sketch_of(Instance.from_coordinates([[179, 59.5]], [[-179, 60.5]], distance="haversine"))
    assert (sketch.x, sketch.y) == ((0, 4000), (4000, 0))

"""A solution drawn on its sites."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from instances import InputError, Instance, Solution
from reports.findings.links import links_of, ring_edges, ring_points
from reports.findings.loads import Loads
from reports.findings.quantities import measure_loads
from reports.findings.sketch import beside_sites
from reports.findings.terms import Terms
from reports.plots.ground import aspect, drawing_points, frame
from reports.plots.site_labels import label_sites, number_rings, shortened
from reports.plots.solution_legend import depot_and_ring_entries, new_axes
from reports.presentation.palette import GREY, INK, ring_colours


def plot_solution(instance: Instance, solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw depots, rings and dashed assignments at true aspect, with a legend, and return the axes.

    Under limits, the legend gives what each ring and depot carries.
    Without `ax` the drawing gets a figure of its own, to be saved with `ax.figure.savefig`.
    """
    sites = set(instance.ids)
    for site in (*sum(solution.rings, ()), *solution.assignments, *solution.assignments.values()):
        if site not in sites:
            raise InputError(f"the solution names {site!r}, which is not a site of {instance.name}")
    solution = replace(solution, rings=tuple(filter(None, solution.rings)))
    loads = measure_loads(instance, solution, Terms())
    return draw_solution(instance, solution, new_axes(loads) if ax is None else ax, loads)


def draw_solution(instance: Instance, solution: Solution, ax: Axes, loads: Loads | None) -> Axes:
    """The same for a solution of known sites and no empty ring. The legend gives any `loads`."""
    position = dict(zip(instance.ids, drawing_points(instance), strict=True))
    dot = float(np.clip(45 / math.sqrt(len(position)), 1.5, 5.5))
    is_numbered = instance.is_limited
    depots = _draw_depots(ax, [position[depot] for depot in instance.depot_ids], dot)
    links = links_of(instance, solution)
    loops = [beside_sites(instance, ring_points(edges)) for edges in ring_edges(links)]
    rings = _draw_rings(ax, position, solution, loops, dot, is_numbered)
    entries = depot_and_ring_entries(ax, depots, rings, loads)
    entries += _draw_candidates(ax, position, instance, solution, dot)
    entries += _draw_assignments(
        ax, [beside_sites(instance, s.points) for s in links if s.kind == "spoke"], dot
    )
    label_sites(ax, position, instance, solution, aspect(instance))
    if is_numbered:
        number_rings(ax, loops, solution)
    frame(ax, instance)
    size = 8 if loads else 9
    legend = ax.legend(
        handles=entries, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=size
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def _draw_depots(ax: Axes, points: list[NDArray[np.float64]], dot: float) -> Line2D:
    x, y = np.transpose(points)
    return ax.plot(
        x, y, "s", color=INK, markeredgecolor="white", markersize=dot + 3.5, zorder=4, label="Depot"
    )[0]


def _draw_rings(
    ax: Axes, position: dict[str, Any], solution: Solution, loops: list[Any], dot: float, is_numbered: bool
) -> list[Line2D]:
    lines = []
    for number, (ring, colour) in enumerate(
        zip(solution.rings, ring_colours(solution.rings), strict=True), 1
    ):
        points, sites = loops[number - 1], {tuple(position[site]) for site in ring}
        marked: dict[str, Any] = {"markersize": dot, "markevery": [tuple(point) in sites for point in points]}
        label = f"Ring {f'{number} ' if is_numbered else ''}of {shortened(ring[0])}"
        lines += ax.plot(
            *points.T, "o-", color=colour, linewidth=dot / 3 + 0.3, zorder=3, label=label, **marked
        )
    return lines


def _draw_candidates(
    ax: Axes, position: dict[str, Any], instance: Instance, solution: Solution, dot: float
) -> list[Line2D]:
    rings = zip(solution.rings, ring_colours(solution.rings), strict=True)
    colour_of = {site: colour for ring, colour in rings for site in ring}
    entries = []
    if used := [site for site in instance.candidate_ids if site in colour_of]:
        x, y = np.transpose([position[site] for site in used])
        ax.scatter(x, y, (dot + 1) ** 2, [colour_of[site] for site in used], marker="D", zorder=3.5)
        entries.append(
            Line2D(
                [],
                [],
                marker="D",
                linestyle="none",
                color=GREY,
                markersize=dot + 1,
                label="Candidate on a ring",
            )
        )
    if unused := [position[site] for site in instance.candidate_ids if site not in colour_of]:
        x, y = np.transpose(unused)
        hollow: dict[str, Any] = {"color": GREY, "markerfacecolor": "white", "markeredgewidth": dot / 6}
        entries += ax.plot(x, y, "D", markersize=dot, zorder=2, label="Unused candidate", **hollow)
    return entries


def _draw_assignments(ax: Axes, spokes: list[NDArray[np.float64]], dot: float) -> list[Line2D]:
    if not spokes:
        return []
    dashed: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": dot / 9 + 0.3}
    ax.add_collection(LineCollection(spokes, zorder=1, **dashed))
    x, y = np.transpose([points[0] for points in spokes])
    hollow: dict[str, Any] = {"color": GREY, "markerfacecolor": "white", "markeredgewidth": dot / 6}
    customers = ax.plot(x, y, "o", markersize=dot, zorder=2, label="Assigned customer", **hollow)
    return [*customers, Line2D([], [], label="Assignment", **dashed)]

"""A solution drawn on its sites."""

import math
from collections import defaultdict
from itertools import permutations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from numpy.typing import NDArray

from instances import InputError, Instance, Solution
from instances.internal import EARTH_RADIUS_KM, unwrapped
from reports.presentation.palette import GREY, INK, ring_colours

# Above these counts, text would hide the drawing.
_MOST_LABELLED_CUSTOMERS = 40
_MOST_LABELLED_DEPOTS = 30
_MOST_RINGS_IN_LEGEND = 12
_LONGEST_LABEL = 28

_LETTER_WIDTH = 0.0075  # of a label, as a share of the sites' extent
_CLOSE = 0.1  # depots within this share of the sites' extent turn their labels away from each other
_LABEL_OFFSET = 6  # points between a site and its label
_ASKEW = 0.3  # a label's direction must lean this much to one side for the label to leave the middle
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.5}

_SCALE_BAR = 0.25  # at most, as a share of the sites' extent
_KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
_LEAST_PARALLEL = 0.05  # a degree of longitude shrinks to nothing at a pole, and the map with it


def plot_solution(instance: Instance, solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw depots, rings and dashed assignments at true aspect, with a legend, and return the axes.

    Without `ax` the drawing gets a figure of its own, to be saved with `ax.figure.savefig`.
    """
    position = dict(zip(instance.ids, _drawing_points(instance), strict=True))
    for site in (*sum(solution.rings, ()), *solution.assignments, *solution.assignments.values()):
        if site not in position:
            raise InputError(f"the solution names {site!r}, which is not a site of {instance.name}")
    if ax is None:
        ax = Figure(figsize=(9, 6.5), layout="constrained").add_subplot()
    dot = float(np.clip(45 / math.sqrt(len(position)), 1.5, 5.5))
    entries = [
        _draw_depots(ax, [position[depot] for depot in instance.depot_ids], dot),
        *_draw_rings(ax, position, solution, dot),
        *_draw_assignments(ax, position, solution, dot),
    ]
    _label_sites(ax, position, instance, solution)
    _frame(ax, instance)
    _draw_scale_bar(ax, instance)
    legend = ax.legend(handles=entries, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def _drawing_points(instance: Instance) -> NDArray[np.float64]:
    if instance.coordinates is None:
        raise InputError(f"{instance.name} has costs but no coordinates, so it cannot be drawn")
    points = instance.coordinates.copy()
    if instance.geographic:
        points[:, 0] = unwrapped(points[:, 0])
    return points


def _draw_depots(ax: Axes, points: list[NDArray[np.float64]], dot: float) -> Line2D:
    x, y = np.transpose(points)
    return ax.plot(
        x, y, "s", color=INK, markeredgecolor="white", markersize=dot + 3.5, zorder=4, label="Depot"
    )[0]


def _draw_rings(ax: Axes, position: dict[str, Any], solution: Solution, dot: float) -> list[Line2D]:
    rings = [ring for ring in solution.rings if ring]
    lines = []
    for ring, colour in zip(rings, ring_colours(len(rings)), strict=True):
        x, y = np.transpose([position[site] for site in (*ring, ring[0])])
        label = f"Ring of {_shortened(ring[0])}"
        lines += ax.plot(
            x, y, "o-", color=colour, markersize=dot, linewidth=dot / 3 + 0.3, zorder=3, label=label
        )
    if len(lines) > _MOST_RINGS_IN_LEGEND:
        rest = Line2D([], [], linestyle="none", label=f"and {len(lines) - _MOST_RINGS_IN_LEGEND} more")
        return [*lines[:_MOST_RINGS_IN_LEGEND], rest]
    return lines


def _draw_assignments(ax: Axes, position: dict[str, Any], solution: Solution, dot: float) -> list[Line2D]:
    if not solution.assignments:
        return []
    links = np.array([(position[site], position[server]) for site, server in solution.assignments.items()])
    dashed: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": dot / 9 + 0.3}
    ax.add_collection(LineCollection(list(links), zorder=1, **dashed))
    x, y = links[:, 0].T
    hollow: dict[str, Any] = {"color": GREY, "markerfacecolor": "white", "markeredgewidth": dot / 6}
    customers = ax.plot(x, y, "o", markersize=dot, zorder=2, label="Assigned customer", **hollow)
    return [*customers, Line2D([], [], label="Assignment", **dashed)]


def _label_sites(ax: Axes, position: dict[str, Any], instance: Instance, solution: Solution) -> None:
    neighbours = defaultdict(list)
    edges = [(ring[k - 1], ring[k]) for ring in solution.rings for k in range(len(ring))]
    for one, other in (*edges, *solution.assignments.items()):
        neighbours[one].append(position[other])
        neighbours[other].append(position[one])
    close = _CLOSE * np.ptp(list(position.values()), axis=0).max()
    for one, other in permutations(instance.depot_ids[:_MOST_LABELLED_DEPOTS], 2):
        if math.dist(position[one], position[other]) < close:
            neighbours[one].append(position[other])
    groups: list[tuple[tuple[str, ...], int, dict[str, Any]]] = [
        (instance.customer_ids, _MOST_LABELLED_CUSTOMERS, {"fontsize": 7, "color": "#444444"}),
        (
            instance.depot_ids,
            _MOST_LABELLED_DEPOTS,
            {"fontsize": 8, "color": INK, "weight": "bold", "bbox": _BACKING},
        ),
    ]
    stretch = (1, _aspect(instance))
    for sites, most, style in groups:
        for site in sites if len(sites) <= most else ():
            across, up = _free_direction([(point - position[site]) * stretch for point in neighbours[site]])
            label = ax.annotate(
                _shortened(site),
                position[site],
                (_LABEL_OFFSET * across, _LABEL_OFFSET * up),
                textcoords="offset points",
                ha=("right", "center", "left")[1 + (across > _ASKEW) - (across < -_ASKEW)],
                va=("top", "center", "bottom")[1 + (up > _ASKEW) - (up < -_ASKEW)],
                **style,
            )
            label.set(parse_math=False, zorder=5, in_layout=False)


def _free_direction(lines: list[NDArray[np.float64]]) -> tuple[float, float]:
    """The unit vector through the middle of the widest angle between the lines that leave a site."""
    angles = sorted(math.atan2(y, x) for x, y in lines) or [-math.pi / 2]
    gaps = np.diff(angles, append=angles[0] + math.tau)
    middle = angles[gaps.argmax()] + gaps.max() / 2
    return math.cos(middle), math.sin(middle)


def _aspect(instance: Instance) -> float:
    """The length of a unit of y in units of x."""
    if not instance.geographic or instance.coordinates is None:
        return 1.0
    latitudes = instance.coordinates[:, 1]
    return 1 / max(math.cos(math.radians((latitudes.min() + latitudes.max()) / 2)), _LEAST_PARALLEL)


def _frame(ax: Axes, instance: Instance) -> None:
    ax.set_title(_shortened(instance.name), parse_math=False)
    # Room for the labels goes into the data limits, since fixing the aspect may take margins away.
    labelled = instance.ids if len(instance.customer_ids) <= _MOST_LABELLED_CUSTOMERS else instance.depot_ids
    room = _LETTER_WIDTH * min(max(map(len, labelled)), _LONGEST_LABEL)
    ax.update_datalim(ax.dataLim.expanded(1 + 2 * room, 1.04).get_points())
    ax.margins(0.03)
    ax.tick_params(labelsize=8)
    ax.ticklabel_format(useOffset=False)
    if instance.geographic:
        ax.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
        ax.xaxis.set_major_formatter(FuncFormatter(_longitude_tick))
    ax.set_aspect(_aspect(instance), adjustable="datalim")


def _draw_scale_bar(ax: Axes, instance: Instance) -> None:
    """A round length, true at the middle latitude."""
    per_unit = _KM_PER_DEGREE / _aspect(instance) if instance.geographic else 1.0
    width, height = np.ptp(_drawing_points(instance), axis=0)
    if not (most := _SCALE_BAR * per_unit * max(width, height * _aspect(instance))) > 1e-300:
        return
    power = 10.0 ** math.floor(math.log10(most))
    length = power * next((step for step in (5, 2) if step * power <= most), 1)
    label = f"{length:g}"
    if instance.geographic:
        label = f"{length:g} km" if length >= 1 else f"{1000 * length:g} m"
    bar = AnchoredSizeBar(
        ax.transData,
        length / per_unit,
        label,
        "lower left",
        pad=0.5,
        sep=3,
        frameon=False,
        label_top=True,
        fontproperties={"size": 8},
    )
    bar.size_bar.get_children()[0].set_linewidth(2)
    ax.update_datalim([(ax.dataLim.xmin, ax.dataLim.ymin - 0.06 * height)])  # room below the sites
    ax.add_artist(bar)


def _longitude_tick(degrees: float, _position: int) -> str:
    return f"{round(degrees - 360 if degrees > 180 else degrees, 8) + 0.0:.9g}".replace("-", "−")


def _shortened(text: str) -> str:
    """One line of a label's length, without control characters, which SVG cannot hold."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= _LONGEST_LABEL else line[: _LONGEST_LABEL - 1] + "…"

"""The names of sites and the numbers of rings, on a solution's drawing."""

import math
from collections import defaultdict
from itertools import permutations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from instances import Instance, Solution
from reports.presentation.palette import INK, ring_colours

# Above these counts, text would hide the drawing.
_MOST_LABELLED_SITES = 40
_MOST_LABELLED_DEPOTS = 30
_MOST_NUMBERED_RINGS = 60
_LONGEST_LABEL = 28

_LETTER_WIDTH = 0.0075  # of a label, as a share of the sites' extent
_CLOSE = 0.1  # depots within this share of the sites' extent turn their labels away from each other
_LABEL_OFFSET = 6  # points between a site and its label
_ASKEW = 0.3  # a label's direction must lean this much to one side for the label to leave the middle
_DEPOT_EDGE = 0.2  # a depot's rings run close together near it, so such an edge counts as this much shorter
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.5}


def label_sites(
    ax: Axes, position: dict[str, Any], instance: Instance, solution: Solution, aspect: float
) -> None:
    """Each label stands clear of its site's lines. `aspect` is the length of a unit of y in units of x."""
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
        (
            instance.customer_ids + instance.candidate_ids,
            _MOST_LABELLED_SITES,
            {"fontsize": 7, "color": "#444444"},
        ),
        (
            instance.depot_ids,
            _MOST_LABELLED_DEPOTS,
            {"fontsize": 8, "color": INK, "weight": "bold", "bbox": _BACKING},
        ),
    ]
    stretch = (1, aspect)
    for sites, most, style in groups:
        for site in sites if len(sites) <= most else ():
            across, up = _free_direction([(point - position[site]) * stretch for point in neighbours[site]])
            label = ax.annotate(
                shortened(site),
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


def number_rings(ax: Axes, loops: list[NDArray[np.float64]], solution: Solution) -> None:
    """Each number sits on a long edge of its ring, where it is least likely to hide a site."""
    if len(solution.rings) > _MOST_NUMBERED_RINGS:
        return
    for number, (ends, colour) in enumerate(zip(loops, ring_colours(solution.rings), strict=True), 1):
        lengths = np.linalg.norm(np.diff(ends, axis=0), axis=1)
        lengths[[0, -1]] *= _DEPOT_EDGE
        middle = ends[lengths.argmax() :][:2].mean(axis=0)
        badge = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": colour}
        label = ax.text(middle[0], middle[1], str(number), ha="center", va="center", fontsize=7, bbox=badge)
        label.set(color=INK, zorder=4.5, in_layout=False)


def label_room(instance: Instance) -> float:
    """The width of the longest label, as a share of the sites' extent."""
    others = len(instance.ids) - len(instance.depot_ids)
    labelled = instance.ids if others <= _MOST_LABELLED_SITES else instance.depot_ids
    return _LETTER_WIDTH * min(max(map(len, labelled)), _LONGEST_LABEL)


def shortened(text: str) -> str:
    """One line of a label's length, without control characters, which SVG cannot hold."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= _LONGEST_LABEL else line[: _LONGEST_LABEL - 1] + "…"

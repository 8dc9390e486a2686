"""An LP's point drawn on its sites, with its fractional edges dashed and their values shown."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from instances import Instance
from reports.plots.ground import drawing_points, frame
from reports.plots.site_labels import shortened
from reports.presentation.palette import GREY, INK, RING_COLOURS

_WHOLE = 1e-6
_MOST_LABELLED_SITES = 150
"""With more, only the sites at fractional edges are named."""
_FRACTIONAL = RING_COLOURS[1]
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.3}


def draw_root_point(instance: Instance, point: Mapping[str, Any], ax: Axes) -> Axes:
    """`point` is the content of a `--relaxation` file."""
    position = dict(zip(instance.ids, drawing_points(instance), strict=True))
    whole, fractional = ([e for e in point["edges"] if _is_whole(e[2]) == wanted] for wanted in (True, False))
    entries = []
    kinds: tuple[tuple[str, list[Any], dict[str, Any]], ...] = (
        ("Whole edge", whole, {"color": INK, "linewidth": 1.2}),
        ("Fractional edge", fractional, {"color": _FRACTIONAL, "linewidth": 1.2, "linestyle": "--"}),
        ("Spoke", point["arcs"], {"color": GREY, "linewidth": 0.6, "linestyle": ":"}),
    )
    for label, links, look in kinds:
        if links:
            ax.add_collection(LineCollection([(position[a], position[b]) for a, b, _ in links], **look))
            entries.append(Line2D([], [], label=label, **look))
    for a, b, value in (*fractional, *(edge for edge in whole if edge[2] > 1.5)):
        x, y = (position[a] + position[b]) / 2
        ax.text(x, y, _text(value), color=_FRACTIONAL, fontsize=6, ha="center", va="center", bbox=_BACKING)
    entries += _draw_sites(ax, instance, position, point["on_ring"])
    named = {site for edge in fractional for site in edge[:2]} | set(instance.depot_ids)
    for site in position if len(position) <= _MOST_LABELLED_SITES else named:
        share = point["on_ring"].get(site, 0)
        label = shortened(site) + ("" if _is_whole(share) else f" ({_text(share)})")
        ax.annotate(label, position[site], (3, 3), textcoords="offset points", fontsize=6, parse_math=False)
    frame(ax, instance)
    ax.legend(handles=entries, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8)
    return ax


def _draw_sites(
    ax: Axes, instance: Instance, position: Mapping[str, Any], on_ring: Mapping[str, float]
) -> list[Line2D]:
    shares = {site: on_ring.get(site, 0) for site in instance.customer_ids + instance.candidate_ids}
    entries = []
    for label, sites, marker, colour in (
        ("Depot", instance.depot_ids, "s", INK),
        ("On a ring", [site for site, share in shares.items() if share > 1 - _WHOLE], "o", INK),
        (
            "On a ring in part",
            [site for site, share in shares.items() if not _is_whole(share)],
            "o",
            _FRACTIONAL,
        ),
        ("On no ring", [site for site, share in shares.items() if share < _WHOLE], "o", "white"),
    ):
        if sites:
            x, y = np.transpose([position[site] for site in sites])
            size = 6 if marker == "s" else 4
            entries += ax.plot(x, y, marker, color=colour, markeredgecolor=INK, mew=0.5, ms=size, label=label)
    return entries


def _is_whole(value: float) -> bool:
    return abs(value - round(value)) < _WHOLE


def _text(value: float) -> str:
    """With two digits, or as many as show that it is not whole."""
    digits = next((d for d in range(2, 7) if _is_whole(value) or round(value, d) % 1), 6)
    return f"{round(value, digits):g}"

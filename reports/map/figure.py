"""The map itself, as Bokeh's models. The page's scripts find them by their names."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from bokeh import models
from bokeh.plotting import figure

from reports.exports import Plan
from reports.exports.bill import Item
from reports.findings.links import Points, ring_edges, ring_points
from reports.findings.sketch import beside_sites
from reports.map.site_columns import Details, site_columns
from reports.presentation.palette import INK

EARTH_RADIUS = 6_378_137.0  # of the web's Mercator projection, in metres

_BLANK_TILE = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'/>"
_LAST_LATITUDE = 85.0  # the projection is endless at the poles


def draw(
    plan: Plan, bill: Sequence[Item], colours: Sequence[str], names: Mapping[str, str]
) -> tuple[Any, Details]:
    """`colours` has one for each item of the bill."""
    at = dict(zip(plan.instance.ids, _projected(plan, list(plan.position.values())).tolist(), strict=True))
    plot = figure(
        name="map",
        sizing_mode="stretch_both",
        x_range=models.Range1d(start=0, end=1),
        y_range=models.Range1d(start=0, end=1),
        x_axis_type=None,
        y_axis_type=None,
        tools=[models.PanTool(), zoom := models.WheelZoomTool()],
        active_scroll=zoom,
        toolbar_location=None,
        min_border=0,
        outline_line_color=None,
        lod_threshold=None,
    )
    if plan.instance.geographic:
        tiles = models.WMTSTileSource(url=_BLANK_TILE, max_zoom=19)
        plot.add_tile(tiles, name="tiles", visible=False, alpha=0.6)

    def lines(name: str, own: Sequence[tuple[int, Points]], **style: Any) -> None:
        data: dict[str, list[Any]] = {"item": [k for k, _ in own], "colour": [colours[k] for k, _ in own]}
        paths = [_projected(plan, points).T.tolist() for _, points in own]
        data |= {axis: [path[a] for path in paths] for a, axis in enumerate("xy")}
        plot.multi_line("x", "y", source=_source(data), name=name, color="colour", line_join="round", **style)

    spokes, edges = {link.start: link for link in plan.links if link.kind == "spoke"}, ring_edges(plan.links)
    lines(
        "spokes", [(k, spokes[site].points) for k, item in enumerate(bill) for site in item.spokes], alpha=0.6
    )
    rings = [(k, ring_points(edges[item.number - 1])) for k, item in enumerate(bill) if item.number]
    lines("rings", rings, line_width=3)

    sites, details = site_columns(plan, bill, colours, names, at)
    dots = plot.scatter(
        "x",
        "y",
        source=_source(sites),
        name="sites",
        size="size",
        marker="marker",
        fill_color="fill",
        line_color="colour",
    )
    plot.scatter(
        "x",
        "y",
        source=_source({"x": [], "y": []}),
        name="found",
        size=26,
        fill_color=None,
        line_color=INK,
        line_width=2,
    )
    labels = _source({"x": [], "y": [], "name": [], "style": [], "backing": []})
    plot.text(
        "x",
        "y",
        "name",
        source=labels,
        name="labels",
        x_offset=7,
        y_offset=-4,
        text_font_size="12px",
        text_font_style="style",
        text_color=INK,
        text_outline_color=None,
    ).glyph.update(background_fill_color="white", background_fill_alpha="backing")
    tooltips = [(heading, f"@{column}") for heading, column in details]
    plot.add_tools(models.HoverTool(renderers=[dots], tooltips=tooltips, limit=2))
    return plot, details


def _source(data: dict[str, Any]) -> Any:
    return models.ColumnDataSource(data)


def _projected(plan: Plan, given: Points) -> np.ndarray:
    points = beside_sites(plan.instance, given)
    if not plan.instance.geographic:
        return points
    longitude, latitude = points.T
    north = np.arcsinh(np.tan(np.radians(latitude.clip(-_LAST_LATITUDE, _LAST_LATITUDE))))
    return EARTH_RADIUS * np.column_stack([np.radians(longitude), north])

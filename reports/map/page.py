"""The page: Bokeh's script inline, the map, and beside it the bill and the controls."""

from dataclasses import replace

from bokeh.embed import json_item
from bokeh.resources import Resources
from markupsafe import Markup

from instances.internal import prices_in_words, rules_in_words
from reports.exports import Plan
from reports.exports.bill import bill_of
from reports.exports.trench_text import sharing_warnings, trench_text
from reports.findings.load_text import depot_text, ring_text
from reports.map.bill_text import bill_text, totals_text
from reports.map.figure import EARTH_RADIUS, draw
from reports.presentation.palette import GREY, ring_colours
from reports.presentation.templates import render, script_json

_TILE_HOST = "https://tile.openstreetmap.org"


def as_html(plan: Plan) -> bytes:
    """It fetches nothing until the reader turns the base map on."""
    bill, draft = bill_of(plan), plan.draft
    rings = ring_colours(plan.solution.rings)
    colours = [rings[item.number - 1] if item.number else GREY for item in bill]
    labels = {site.id: f"{site.label} ({site.id})" for site in plan.given if site.label}
    names = {site: site for site in plan.instance.ids} | labels
    # A bill is in money, even if the user has given it no name.
    costs = replace(plan.costs, has_prices=True).suited_to(plan.outcome["objective"])
    figure, details = draw(plan, bill, colours, names)
    data = {
        "figure": json_item(figure),
        "details": details,
        "tiles": _TILE_HOST + "/{Z}/{X}/{Y}.png",
        "earthRadius": EARTH_RADIUS if plan.instance.geographic else None,
    }
    text = render(
        "map/map.html.j2",
        bokeh=[
            Markup(script) for script in Resources("inline", components=["bokeh"], log_level="warn").js_raw
        ],
        data=script_json(data),
        tile_host=_TILE_HOST if plan.instance.geographic else "",
        instance=plan.instance,
        outcome=plan.outcome,
        costs=costs,
        bill=bill_text(bill, costs, draft.reading.unit),
        totals=totals_text(bill, draft.reading.unit),
        trench=trench_text(plan),
        warnings=list(sharing_warnings(plan)),
        loads=plan.loads,
        ring_text=ring_text,
        depot_text=depot_text,
        colours=colours,
        names=names,
        terms=[prices_in_words(draft), *rules_in_words(draft)],
    )
    return text.encode(errors="backslashreplace")

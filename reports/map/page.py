"""The page: Bokeh's script inline, the map, and beside it the bill and the controls."""

import json
from importlib.resources import files

from bokeh.embed import json_item
from bokeh.resources import Resources
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from instances.description import prices_in_words, rules_in_words
from reports.exports import Plan
from reports.map.bill import amount, bill_of
from reports.map.figure import EARTH_RADIUS, draw
from reports.palette import GREY, ring_colours

_TILE_HOST = "https://tile.openstreetmap.org"


def as_html(plan: Plan) -> bytes:
    """It fetches nothing until the reader turns the base map on."""
    bill, draft = bill_of(plan), plan.draft
    rings = ring_colours(len(plan.solution.rings))
    colours = [rings[item.number - 1] if item.number else GREY for item in bill]
    labels = {site.id: f"{site.label} ({site.id})" for site in plan.given if site.label}
    names = {site: site for site in plan.instance.ids} | labels
    data = {
        "figure": json_item(draw(plan, bill, colours, names)),
        "tiles": _TILE_HOST + "/{Z}/{X}/{Y}.png",
        "earthRadius": EARTH_RADIUS if plan.instance.geographic else None,
    }
    environment = Environment(
        loader=PackageLoader("reports.map", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    text = environment.get_template("map.html.j2").render(
        asset=lambda name: Markup(files("reports.map").joinpath(name).read_text(encoding="utf-8")),
        bokeh=[
            Markup(script) for script in Resources("inline", components=["bokeh"], log_level="warn").js_raw
        ],
        data=Markup(json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")),
        tile_host=_TILE_HOST if plan.instance.geographic else "",
        instance=plan.instance,
        outcome=plan.outcome,
        bill=bill,
        colours=colours,
        names=names,
        unit=draft.reading.unit,
        terms=[prices_in_words(draft), *rules_in_words(draft)],
        number=amount,
    )
    return text.encode(errors="backslashreplace")

"""How each site is drawn on the map, and what the map says of it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from reports.exports import Plan
from reports.exports.bill import Item
from reports.exports.trench_text import length_text
from reports.findings.load_text import amount_text, depot_text, ports_text, ring_text
from reports.findings.loads import Loads
from reports.presentation.amounts import grouped
from reports.presentation.palette import GREY, INK

_MOST_DETAILS = 12
_LONGEST_DETAIL = 120
_MARKERS = {"depot": "square", "customer": "circle", "candidate": "diamond"}
_GROWTH = {"depot": 4, "customer": 0, "candidate": 5}  # pixels; a diamond looks smaller than its size

Details = list[tuple[str, str]]
"""What is shown of a site: each line's heading, and the column that holds its text."""


def site_columns(
    plan: Plan,
    bill: Sequence[Item],
    colours: Sequence[str],
    names: Mapping[str, str],
    at: Mapping[str, list[float]],
) -> tuple[dict[str, list[Any]], Details]:
    """Their columns, and which of them to show. Bokeh shows a value as text unless told otherwise."""
    item_of = {site: k for k, item in enumerate(bill) for site in (*item.ring, *item.spokes)}
    dot = float(np.clip(90 / len(at) ** 0.5, 4, 9))
    others = plan.other_columns()
    headings = list(others[0])[:_MOST_DETAILS]
    costs, rows = plan.costs, []
    order = {site: k for k, site in enumerate(item_of)}
    following, items_at = defaultdict(list), defaultdict(list)
    for ring in plan.solution.rings:
        for k, stop in enumerate(ring):
            following[ring[k - 1]].append(names[stop])
    for k, item in enumerate(bill):
        items_at[item.depot].append(k)
    rules = plan.instance.rules
    equipped = set(compress(plan.instance.ids, rules.hub_cost + rules.ring_cost)) if rules else set()
    for site, given in zip(plan.sites, others, strict=True):
        k, is_depot = item_of.get(site["id"], -1), site["role"] == "depot"
        colour = INK if is_depot else colours[k] if k >= 0 else GREY
        rings = [number for own in items_at[site["id"]] if (number := bill[own].number)]
        rows.append(
            {
                **dict(zip("xy", at[site["id"]], strict=True)),
                "name": names[site["id"]],
                "item": -1 if is_depot else k,
                "depot_of": items_at[site["id"]],
                "order": order.get(site["id"], len(order)),
                "marker": _MARKERS[site["role"]],
                "size": dot + _GROWTH[site["role"]],
                "colour": colour,
                "fill": colour if is_depot or site["ring"] else "#ffffff",
                "part": _part(site, names, rings),
                "cost": costs.with_currency(grouped(site["cost"])),
                "covers": _covers(site, following[site["id"]], site["id"] in equipped),
                **({"length": _length(site, plan)} if plan.instance.streets else {}),
                **({"load": _load(site, plan.loads)} if plan.loads else {}),
                **{f"given{n}": given[heading][:_LONGEST_DETAIL] for n, heading in enumerate(headings)},
            }
        )
    details = [("Site", "name"), ("Part", "part"), ("Cost", "cost"), ("For", "covers")]
    details += [("Cable", "length")] if plan.instance.streets else []
    details += [("Load", "load")] if plan.loads else []
    details += [(heading[:_LONGEST_DETAIL], f"given{n}") for n, heading in enumerate(headings)]
    rows.reverse()  # the depots come first, and are to be drawn on top
    return {key: [row[key] for row in rows] for key in rows[0]}, details


def _part(site: Mapping[str, Any], names: Mapping[str, str], rings: Sequence[int]) -> str:
    """`rings` are those of a depot."""
    if site["assigned_to"] is not None:
        return f"spoke to {names[site['assigned_to']]}"
    if site["role"] == "depot":
        numbers = ", ".join(map(str, rings))
        return f"depot of ring{'s' if rings[1:] else ''} {numbers}" if rings else "depot without a ring"
    if site["ring"] is None:
        return "unused candidate"
    stop = f"stop {site['position']} of ring {site['ring']}"
    return f"candidate, {stop}" if site["role"] == "candidate" else stop


def _covers(site: Mapping[str, Any], following: Sequence[str], is_equipped: bool) -> str:
    """What a site's cost pays for."""
    if not following:
        return "nothing" if site["assigned_to"] is None else "its spoke"
    links = f"the link{'s' if following[1:] else ''} to {', '.join(following)}"
    return f"{links}, and its own equipment" if is_equipped else links


def _length(site: Mapping[str, Any], plan: Plan) -> str:
    return length_text(site["link_length"], plan) if site["link_length"] else ""


def _load(site: Mapping[str, Any], loads: Loads) -> str:
    if site["role"] == "depot":
        return next(depot_text(depot) for depot in loads.depots if depot.depot == site["id"])
    parts = [] if site["site_load"] is None else [f"demand {amount_text(site['site_load'])}"]
    parts += [] if site["spokes"] is None else [ports_text(site["spokes"], site["ports"])]
    if number := site["serving_ring"]:
        parts.append(f"ring {number}: {ring_text(loads.rings[number - 1], loads.unit)}")
    return "; ".join(parts)

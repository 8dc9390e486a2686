"""How each site is drawn on the map, and what the map says of it."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from reports.exports import Plan
from reports.map.bill import Item
from reports.presentation.amounts import grouped
from reports.presentation.palette import GREY, INK

_MOST_DETAILS = 12
_LONGEST_DETAIL = 120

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
    order = {site: k for k, site in enumerate(site for item in bill for site in (*item.ring, *item.spokes))}
    following = {ring[k - 1]: site for ring in plan.solution.rings for k, site in enumerate(ring)}
    rules = plan.instance.rules
    equipped = set(compress(plan.instance.ids, rules.hub_cost + rules.ring_cost)) if rules else set()
    for site, given in zip(plan.sites, others, strict=True):
        k, is_depot = item_of.get(site["id"], -1), site["role"] == "depot"
        colour = INK if is_depot else colours[k] if k >= 0 else GREY
        rows.append(
            {
                **dict(zip("xy", at[site["id"]], strict=True)),
                "name": names[site["id"]],
                "item": -1 if is_depot else k,
                "depot_of": k if is_depot else -1,
                "order": order.get(site["id"], len(order)),
                "marker": "square" if is_depot else "circle",
                "size": dot + 4 * is_depot,
                "colour": colour,
                "fill": "#ffffff" if site["assigned_to"] is not None else colour,
                "part": _part(site, names),
                "cost": costs.with_currency(grouped(site["cost"])),
                "covers": _covers(site, following.get(site["id"]), names, site["id"] in equipped),
                **{f"given{n}": given[heading][:_LONGEST_DETAIL] for n, heading in enumerate(headings)},
            }
        )
    details = [("Site", "name"), ("Part", "part"), ("Cost", "cost"), ("For", "covers")]
    details += [(heading[:_LONGEST_DETAIL], f"given{n}") for n, heading in enumerate(headings)]
    rows.reverse()  # the depots come first, and are to be drawn on top
    return {key: [row[key] for row in rows] for key in rows[0]}, details


def _part(site: Mapping[str, Any], names: Mapping[str, str]) -> str:
    if site["assigned_to"] is not None:
        return f"spoke to {names[site['assigned_to']]}"
    if site["ring"] is None:
        return "depot without a ring"
    if site["role"] == "depot":
        return f"depot of ring {site['ring']}"
    return f"stop {site['position']} of ring {site['ring']}"


def _covers(
    site: Mapping[str, Any], following: str | None, names: Mapping[str, str], is_equipped: bool
) -> str:
    """What a site's cost pays for."""
    if following is None:
        return "nothing" if site["assigned_to"] is None else "its spoke"
    return f"the link to {names[following]}{', and its own equipment' if is_equipped else ''}"

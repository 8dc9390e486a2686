"""What was read, for a person and for a script."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from instances.errors import listing
from instances.loading.draft import Draft
from instances.loading.limits_in_words import limits_in_words, total_demand
from instances.options.kinds import LENGTH
from instances.options.rules import SITE_RULES
from instances.problem.sites import EXPLICIT
from instances.problem.sphere import great_circle_km, unwrapped
from instances.protection.graph import junction_graph

_RULES = {
    "euclidean": "straight lines",
    "rounded": "straight lines, rounded to whole numbers",
    "ceil": "straight lines, rounded up",
    "haversine": "great circles",
    "geo": "TSPLIB's great circles, on degrees and minutes",
}
_UNUSED_SHOWN = 20
SINGULAR_UNITS = {"km": "km", "metres": "metre", "miles": "mile", "seconds": "second"}


def as_dict(draft: Draft) -> dict[str, Any]:
    """What `mdrsp inspect --json` prints."""
    reading, log = draft.reading, draft.reading.log
    roles = Counter(site.role for site in reading.listed.sites)
    demands = log.demands.source if draft.has_capacity else None
    drawn = f"{draft.depots} drawn at random, from seed {draft.seed}" if draft.depots else None
    is_measured = reading.rule != EXPLICIT
    return {
        "source": reading.source,
        "format": log.format,
        "depots": roles["depot"] + draft.depots,
        "customers": roles["customer"],
        "candidates": roles["candidate"],
        "columns": log.columns | ({"demand": demands} if demands and not draft.options.vrp else {}),
        "id": log.id,
        "position": log.position if reading.listed.sites[0].point else "none",
        "role": "; ".join(filter(None, [None if log.role == "none" else log.role, drawn])) or "none",
        "weight": log.weight,
        "distance": reading.rule if is_measured else "network" if log.network else "matrix",
        "matrix": log.matrix,
        **({"network": log.network} if log.network else {}),
        "unit": reading.unit,
        "prices": dict(zip(("ring", "spoke"), draft.prices, strict=True)),
        "currency": draft.rules.currency,
        "rules": list(_rules(draft)),
        "limits": list(limits_in_words(draft)),
        "total_demand": total_demand(draft),
        "extent": _extent(draft),
        "unused": [name for name in log.unused if name != demands],
        "warnings": [warning.removeprefix(f"{reading.source}: ") for warning in draft.warnings],
    }


def as_lines(draft: Draft) -> list[str]:
    """The same without the warnings, as a few lines."""
    facts = as_dict(draft)
    if facts["distance"] == "matrix":
        distance = f"in {facts['unit'] or 'the unit of the matrix'}, from {facts['matrix'] or 'the file'}"
    elif facts["distance"] == "network":
        distance = f"in {facts['unit'] or 'the unit of x and y'}, along {facts['network']}"
    else:
        name, _, scale = facts["distance"].partition("*")
        rule = _RULES.get(name, "TSPLIB's rule") + (f" after multiplying by SCALE {scale}" if scale else "")
        unit = facts["unit"] or f"{f'1/{scale} of ' if scale else ''}the unit of x and y"
        distance = f"{name}: {rule}, in {unit}"
    groups = ("depots", "customers", "candidates") if facts["candidates"] else ("depots", "customers")
    counts = ", ".join(f"{facts[k]:,} {k[:-1] if facts[k] == 1 else k}" for k in groups)
    lines = {
        "Read": f"{facts['source']} ({facts['format']}): {counts}",
        **{key.capitalize(): facts[key] for key in ("id", "position", "role", "weight")},
        "Distance": distance,
        "Prices": prices_in_words(draft) if draft.rules.has_prices and draft.alpha is None else None,
        "Rules": "; ".join(facts["rules"]),
        "Limits": "; ".join(facts["limits"]),
        "Extent": facts["extent"] and _extent_in_words(facts["extent"]),
        "Not used": listing(facts["unused"], _UNUSED_SHOWN),
    }
    return [f"{label:<10}{text}" for label, text in lines.items() if text]


def prices_in_words(draft: Draft) -> str:
    """With the currency and the unit."""
    unit = SINGULAR_UNITS.get(draft.reading.unit or "", "unit")
    ring, spoke = (_money(price, draft) for price in draft.prices)
    return f"{ring} a {unit} of ring, {spoke} a {unit} of spoke"


def _money(amount: float, draft: Draft) -> str:
    return f"{amount:,.12g} {draft.rules.currency or ''}".strip()


def rules_in_words(draft: Draft) -> Iterator[str]:
    """A phrase for each rule and limit, and one for the candidates."""
    yield from _rules(draft)
    yield from limits_in_words(draft)
    if count := sum(site.is_candidate for site in draft.reading.listed.sites):
        yield f"{count:,} candidate site{'s' if count > 1 else ''}"


def _rules(draft: Draft) -> Iterator[str]:
    if draft.options.vrp:
        yield "every customer on a ring"
    rules, columns = draft.rules, draft.reading.log.columns
    for name, rule in SITE_RULES.items():
        sources = [f"from {listing([columns[name]])}"] if name in columns else []
        if name in draft.reading.log.converted:
            sources[0] += f" ({draft.reading.log.converted[name]})"
        if (shared := getattr(rules, name, None)) is not None:
            length = f"{shared:g} {draft.reading.unit or ''}".strip()
            sources.append(length if rule.kind is LENGTH else _money(shared, draft))
        if sources:
            yield f"{name} {', or else '.join(sources)}"
    for ids, place in ((rules.require, "on a ring"), (rules.forbid, "on no ring")):
        if ids:
            yield f"{listing(ids)} {place}"
    for links, kind in ((rules.forbid_links, "forbidden"), (rules.require_links, "required")):
        if links:
            yield f"{len(links):,} {kind} link{'s' if links[1:] else ''}"
    if rules.protected:
        yield "protected rings" + _off_the_cycles(draft)
    if rules.no_lone_rings:
        yield "no lone rings"


def _off_the_cycles(draft: Draft) -> str:
    """The sites that no protected ring can pass, such as those on a dead end."""
    sites, streets = draft.reading.listed.sites, draft.reading.listed.streets
    if streets is None:
        return ""
    feet = junction_graph(streets, [k for k, site in enumerate(sites) if site.is_depot]).feet
    off = [site for site, foot in zip(sites, feet.tolist(), strict=True) if foot < 0]
    depots, others = [site.id for site in off if site.is_depot], sum(not site.is_depot for site in off)
    named = [f"depot {listing(depots, 3)}"] * bool(depots) + [f"{others:,} other site(s)"] * bool(others)
    return f" (the streets let none pass {', nor '.join(named)})" if off else ""


def _extent(draft: Draft) -> dict[str, Any] | None:
    if draft.reading.listed.sites[0].point is None:
        return None
    x, y = np.array([site.point for site in draft.reading.listed.sites])[:, :2].T
    if not draft.reading.geographic:
        return {"x": [x.min().item(), x.max().item()], "y": [y.min().item(), y.max().item()]}
    around = unwrapped(x)  # across the date line, west is the greater
    degree_km = great_circle_km(np.zeros((1, 2)), np.array([[0.0, 1.0]])).item()
    parallel = math.cos(math.radians((y.min() + y.max()) / 2))
    return {
        "latitude": [y.min().item(), y.max().item()],
        "longitude": [x[around.argmin()].item(), x[around.argmax()].item()],
        "km": [round(float(span) * degree_km, 3) for span in (np.ptp(y), np.ptp(around) * parallel)],
    }


def _extent_in_words(extent: dict[str, Any]) -> str:
    ranges = ", ".join(
        f"{axis} {low:.7g} to {high:.7g}" for axis, (low, high) in extent.items() if axis != "km"
    )
    return ranges + (" ({:,.1f} by {:,.1f} km)".format(*extent["km"]) if "km" in extent else "")

"""Check that sites are twins, and merge them. docs/certificate-format.md argues that no optimum is lost."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from instances.checking.verifier.witness import require
from instances.problem.model import Instance
from instances.problem.rules import BARRED, REQUIRED, Rules

Matrix = NDArray[np.float64]

_DETOUR = 1 + 2.0**-46
"""Distances in doubles miss the triangle inequality by their rounding."""
_SLACK_BITS = 44


@dataclass(frozen=True, eq=False)
class Merged:
    """The sites that stay. Its costs hold the rules, with infinity for what they forbid."""

    ids: tuple[str, ...]
    depot_ids: tuple[str, ...]
    routing_cost: Matrix
    assignment_cost: Matrix
    growth: Fraction
    """Each solution of the instance gives one here that costs at most so many times as much."""
    rules: None = None


def merged(instance: Instance, twins: Mapping[str, str]) -> Merged:
    """`twins` gives, for each site that goes, the one that stays for it. Raises Refusal."""
    rules, m = instance.rules or Rules.none(len(instance.ids)), len(instance.depot_ids)
    require(not instance.is_limited, "there can be none under ring limits")
    require(not rules.requires_links, "there can be none with required links")
    require(rules.lone_rings, "there can be none without lone rings")
    require(not (rules.hub_cost.any() or rules.ring_cost.any()), "there can be none with hub or ring costs")
    number, groups = {site: k for k, site in enumerate(instance.ids)}, defaultdict(list)
    require(number.keys() >= {*twins, *twins.values()}, "they are not sites of this instance")
    require(twins.keys().isdisjoint(twins.values()), "a site both goes and stays")
    for gone in sorted(twins, key=number.__getitem__):
        groups[number[twins[gone]]].append(number[gone])
    c, d = _costs(instance, rules)
    for place, sites in groups.items():
        name = instance.ids[place]
        require(place < m or sites[0] >= m, f"the customer {name!r} cannot stand for a depot")
        for site in sites:
            is_alike = np.array_equal(c[site], c[place]) and np.array_equal(d[:, site], d[:, place])
            is_alike = is_alike and (place < m or _ranks_alike(d[place], d[site]))
            require(is_alike, f"{instance.ids[site]!r} is no twin of {name!r}")
        require(
            (c <= (c[place, :, None] + c[place]) * _DETOUR).all(), f"a detour through {name!r} saves cost"
        )
    growth = 1 + Fraction(0 if _are_whole(c, d, len(twins)) else len(twins), 2**_SLACK_BITS)
    for place, sites in groups.items():
        for site in sites:
            d[place] += d[site]
    kept = [k for k, site in enumerate(instance.ids) if site not in twins]
    ids, depots = (tuple(instance.ids[k] for k in kept if k < end) for end in (len(c), m))
    require(len(ids) > len(depots), "no customer stays")
    return Merged(ids, depots, c[np.ix_(kept, kept)], d[np.ix_(kept, kept)], growth)


def _costs(instance: Instance, rules: Rules) -> tuple[Matrix, Matrix]:
    c, d, is_barred = instance.routing_cost.copy(), instance.assignment_cost.copy(), rules.on_ring == BARRED
    c[is_barred] = c[:, is_barred] = d[:, is_barred] = d[rules.on_ring == REQUIRED] = math.inf
    if rules.spoke_lengths is not None:
        d[rules.spoke_lengths > rules.max_spoke[:, None]] = math.inf
    a, b = rules.forbidden.astype(np.int64).T
    c[a, b] = c[b, a] = d[a, b] = d[b, a] = math.inf
    d[: len(instance.depot_ids)] = 0
    for costs in (c, d):
        np.fill_diagonal(costs, 0)
    return c, d


def _ranks_alike(own: Matrix, other: Matrix) -> bool:
    """Whether a server that is cheapest for the first, among any, is so for the second too."""
    own, other = own[order := np.argsort(own)], other[order]
    return bool(np.where(own[1:] > own[:-1], other[1:] >= other[:-1], other[1:] == other[:-1]).all())


def _are_whole(c: Matrix, d: Matrix, twins: int) -> bool:
    """Whether all costs are multiples of a unit so large that sums are exact, and `_DETOUR` adds none."""
    finite = [costs[np.isfinite(costs)] for costs in (c, d)]
    unit = math.ldexp(1, math.frexp((twins + 2) * max(map(np.max, finite)))[1] - _SLACK_BITS)
    return unit > 0 and not any(np.fmod(costs, unit).any() for costs in finite)

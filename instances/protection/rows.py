"""The rows that every model of protected rings has. `cuts.py` has those that are too many to list."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from instances.problem.distances import Array
from instances.problem.ring_limits import LIMIT_TOLERANCE
from instances.problem.streets import Numbers
from instances.protection.variables import ABSENT, Slot, Variables

SHARE_BITS = 40
"""Every coefficient is a multiple of 2 to the minus this, as is every right-hand side."""
_MOST_DECIMALS = 6


class Row(NamedTuple):
    """The variables times their coefficients sum to at most `rhs`. No variable is listed twice."""

    name: str
    variables: Numbers
    coefficients: Array
    rhs: float = 0.0
    is_equation: bool = False


def row(name: str, *terms: tuple[ArrayLike, ArrayLike], rhs: float = 0.0, is_equation: bool = False) -> Row:
    """From pairs of coefficients and variables, of which some may be absent."""
    variables, coefficients = [np.empty(0, np.int64)], [np.empty(0)]
    for amounts, numbers in terms:
        exists = (listed := np.atleast_1d(numbers)) != ABSENT
        variables.append(listed[exists].astype(np.int64))
        coefficients.append(np.broadcast_to(amounts, exists.shape)[exists])
    distinct, place = np.unique(np.concatenate(variables), return_inverse=True)
    sums = np.bincount(place, np.concatenate(coefficients), len(distinct)).astype(np.float64)
    return Row(name, distinct[sums != 0], sums[sums != 0], float(rhs), is_equation)


def fixed_rows(v: Variables) -> list[Row]:
    """In an order that certificates rely on."""
    rows = [*_of_sites(v), *_of_junctions(v), *_of_depots(v)]
    rows += [own for slot in v.slots for own in _of_ring(v, slot)]
    return [own for own in rows if len(own.variables) or own.rhs < 0 or (own.is_equation and own.rhs)]


def _of_sites(v: Variables) -> Iterator[Row]:
    for i in range(v.m, v.n):
        uses = [(1, v.to_depots[i]), *((1, slot.serves[i]) for slot in v.slots)]
        yield row("served", *uses, rhs=1, is_equation=i <= v.customers[-1] or i in v.must_visit)
        if (ports := v.limits.ports[i]) < len(v.customers):
            for slot in v.slots:
                yield row("ports", (1, slot.serves[:, i]), (-1 - ports, slot.visits[i]))


def _of_junctions(v: Variables) -> Iterator[Row]:
    """Rings share a junction only if it is the root of each."""
    for junction in range(len(v.graph.vertices)):
        passing = [slot.passes[junction] for slot in v.slots if slot.root != junction]
        for own in [slot.exists for slot in v.slots if slot.root == junction] or [ABSENT]:
            if np.count_nonzero(np.array([own, *passing]) != ABSENT) > 1:
                yield row("apart", (1, [own, *passing]), rhs=1)


def _of_depots(v: Variables) -> Iterator[Row]:
    limits = v.limits
    for depot in range(v.m):
        slots, spokes = [slot for slot in v.slots if slot.depot == depot], v.to_depots[:, depot]
        for first, second in pairwise(slots):
            yield row("in_turn", (1, second.exists), (-1, first.exists))
        if limits.min_rings[depot]:
            least = min(limits.min_rings[depot], len(slots) + 1)
            yield row("min_rings", *((-1, slot.exists) for slot in slots), rhs=-least)
        if limits.ports[depot] < len(v.customers):
            yield row("ports", (1, spokes), rhs=limits.ports[depot])
        if limits.depot_capacity[depot] < np.inf:
            demand, most = _shares(limits.demand, limits.depot_capacity[depot])
            on_rings = ((demand[:, None], slot.serves) for slot in slots)
            yield row("depot_load", (demand, spokes), *on_rings, rhs=most)


def _of_ring(v: Variables, slot: Slot) -> Iterator[Row]:
    graph, limits, exists = v.graph, v.limits, slot.exists
    for junction in np.flatnonzero(slot.passes != ABSENT).tolist():
        yield row(
            "degree", (1, slot.edges[graph.edges_at[junction]]), (-2, slot.passes[junction]), is_equation=True
        )
    for site in np.flatnonzero(slot.visits != ABSENT).tolist():
        yield row("passed", (1, slot.visits[site]), (-1, slot.passes[graph.feet[site]]))
    for a, b in v.rules.pairs("required_edges"):
        if a >= v.m or a != slot.depot:
            yield row("together", (1, slot.visits[b]), (-1, slot.visits[a]), is_equation=True)
    # Without candidates, a site on the ring is a customer that it serves.
    yield row(
        "useful", (1, exists), (-1, slot.serves[v.customers] if v.customers[-1] < v.n - 1 else slot.visits)
    )
    if not v.rules.lone_rings:
        yield row("not_lone", (2, exists), (-1, slot.visits))
    if limits.max_ring_sites < v.n:
        yield row("ring_sites", (1, slot.visits), (-limits.max_ring_sites, exists))
    if (capacity := limits.ring_capacity[slot.depot]) < np.inf:
        demand, most = _shares(limits.demand, capacity)
        yield row("ring_load", (demand[:, None], slot.serves), (-most, exists))
    if limits.max_ring_length < np.inf:
        lengths, most = _shares(np.concatenate([2 * v.streets.drops, v.edge_lengths]), limits.max_ring_length)
        drops, along = lengths[: v.n], lengths[v.n :]
        yield row(
            "ring_length", (along, slot.edges), (drops, slot.visits), (drops[slot.depot] - most, exists)
        )


def _shares(amounts: Array, limit: float) -> tuple[Array, float]:
    """The amounts and their limit, scaled so that the limit is about 1. What keeps the limit still does.

    Decimals are scaled exactly. Otherwise the limit's tolerance stays in the row, where an LP would use it.
    """
    limit = max(limit * (1 + LIMIT_TOLERANCE + 1e-13), 1e-300)
    amounts = np.minimum(amounts, 2 * limit)
    for scale in (10.0**decimals for decimals in range(_MOST_DECIMALS + 1)):
        scaled, most = amounts * scale, limit * scale
        units = np.where(amounts > limit, np.ceil(scaled), np.rint(scaled))
        if most < 2**24 and ((amounts > limit) | (np.abs(units - scaled) <= 1e-14 * units)).all():
            exponent = -math.frexp(max(most, 1))[1]
            return np.ldexp(units, exponent), math.ldexp(math.floor(most), exponent)
    shares = np.ldexp(np.floor(np.ldexp(amounts / limit, SHARE_BITS)), -SHARE_BITS)
    return np.where(shares < 1e-8, 0, shares), 1.0  # HiGHS would drop a tiny one

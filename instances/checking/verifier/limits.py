"""Ring limits: the variables that they leave, and the rows that follow from them."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from instances.checking.verifier.rows import ARC, EDGE, USE, Row, Term, lone
from instances.checking.verifier.witness import Numbering, Sites, require, whole
from instances.problem.model import Instance
from instances.problem.ring_limits import LIMIT_TOLERANCE, RingLimits
from instances.problem.rules import REQUIRED, Rules

_NOISE, _MOST_UNITS, _LARGEST_MULTIPLE = Fraction(1, 2**40), 2**40, 2**40


class _Units:
    """Demands and capacities, scaled and rounded down. What fits a capacity still does."""

    def __init__(self, demand: list[float], scale: Fraction) -> None:
        self._scale = scale
        self.demand = [min(math.floor(Fraction(q) * scale * (1 + _NOISE)), _MOST_UNITS) for q in demand]
        self._total = sum(self.demand)

    def capacity(self, amount: float) -> int:
        if amount == math.inf:
            return self._total
        return min(self._total, int(Fraction(amount) * self._scale * (1 + 2 * _NOISE)))


class Limits:
    """Those of an instance that has limits or candidates. Its sites must be in the instance's order."""

    def __init__(self, instance: Instance, scales: Sequence[Fraction]) -> None:
        m, n, count = len(instance.depot_ids), len(instance.ids), len(instance.customer_ids)
        self._given = given = instance.limits or RingLimits.none(m, count, n)
        self.candidates, self._m, self._count = m + count, m, count
        self._customers = (1 << m + count) - (1 << m)
        self._demand, slack = given.demand.tolist(), 1 + LIMIT_TOLERANCE
        self._depot_load = [amount * slack for amount in given.depot_capacity[:m].tolist()]
        self._ring_load = [min(given.ring_capacity.item(r) * slack, self._depot_load[r]) for r in range(m)]
        self._ring_units, self._depot_units = (_Units(self._demand, scale) for scale in scales)
        self._ports = [int(min(ports, count)) for ports in given.ports.tolist()]
        self.most_rings = [int(min(rings, count)) for rings in given.max_rings[:m].tolist()]
        """Each ring serves a customer."""
        total = math.fsum(self._demand)
        self._unlimited = [r for r in range(m) if self._ports[r] == count and self._depot_load[r] >= total]
        rules = instance.rules or Rules.none(n)
        links = rules.pairs("required_edges") + rules.pairs("required_spokes")
        required = (rules.on_ring[self.candidates :] == REQUIRED).any() or any(
            b >= m + count for _, b in links
        )
        self._keeps_rings = bool(required or given.min_rings.any())

    def arcs(self, i: int, allowed: dict[int, int]) -> dict[int, int]:
        """A customer's arcs, from its spokes that the rules allow.

        A depot without limits can take any spoke. The ring that loses it may be left without a customer if
        the spoke ended on a candidate, and then goes too, unless something keeps it.
        """
        arcs = {j: cost for j, cost in allowed.items() if self._ports[j]}
        if homes := [(arcs[r], r) for r in self._unlimited if r in arcs]:
            (least, home), kept = min(homes), self.candidates if self._keeps_rings else len(self._ports)
            arcs = {j: cost for j, cost in arcs.items() if cost < least or j == home or j >= kept}
        if self._demand[i] > max(self._ring_load):
            return {r: cost for r, cost in arcs.items() if r < self._m}
        return arcs | {i: 0}

    def families(self) -> dict[str, Callable[..., Row]]:
        """By the names that a certificate gives them."""
        return {
            "max_rings": lambda v, r: Row([_rings(1, v, r)], self.most_rings[r]),
            "min_rings": lambda v, r: Row([_rings(-1, v, r)], -int(self._given.min_rings[r])),
            "ports": lambda v, j: self._ports_row(v, j),
            "depot_load": lambda v, r: self._load_row(v, r),
            "capacity": lambda v, sites, customers, multiple: self._capacity(v, sites, customers, multiple),
            "ring_sites": lambda v, sites, counted, multiple: self._ring_sites(v, sites, counted, multiple),
        }

    def _ports_row(self, v: Numbering, j: Any) -> Row:
        site = v.site(j)
        spokes = Term(1, ARC, self._customers & ~site, site)
        return (
            Row([spokes], self._ports[j])
            if j < v.m
            else Row([spokes, Term(-self._ports[j], ARC, site, site)])
        )

    def _load_row(self, v: Numbering, r: Any) -> Row:
        depot, units = v.depot(r), self._depot_units
        most = units.capacity(self._depot_load[r])
        return Row(
            [Term(min(q, most + 1), ARC, 1 << i, depot) for i, q in enumerate(units.demand) if q], most
        )

    def _capacity(self, v: Numbering, sites: Any, customers: Any, multiple: Any) -> Row:
        inside, units = v.set(sites), self._ring_units
        outside = [self._ring_load[r] for r in _members(v.depots & ~inside)]
        require(outside, "its set holds every depot")
        spared = sum(units.capacity(self._depot_load[r]) for r in _members(v.depots & inside))
        served = [(units.demand[i], 1 << i, inside) for i in _members(v.customer_set(customers))]
        return _rounded(v, inside, served, units.capacity(max(outside)), spared, multiple)

    def _ring_sites(self, v: Numbering, sites: Any, counted: Any, multiple: Any) -> Row:
        inside, chosen = v.customer_set(sites), v.customer_set(counted)
        require(not chosen & ~inside, "it counts a site outside its set")
        visited = [(1, 1 << i, 1 << i) for i in _members(chosen)]
        return _rounded(v, inside, visited, int(min(self._given.max_ring_sites, v.n)), 0, multiple)


def _rings(sign: int, v: Numbering, r: Any) -> Term:
    return Term(sign, USE, v.depot(r), v.depot(r) | v.customers)


def _members(sites: Sites) -> Iterator[int]:
    return (site for site in range(sites.bit_length()) if sites >> site & 1)


def _rounded(
    v: Numbering,
    inside: Sites,
    items: list[tuple[int, Sites, Sites]],
    capacity: int,
    spared: int,
    multiple: Any,
) -> Row:
    """The rings from outside depots carry the items' weights, less what is spared, if their arcs are set.

    With k rings needed and r in the last, leaving out weights that sum to r + j · capacity saves j + 1 rings,
    and their coefficients min(weight, r) / r sum to at least that.
    """
    multiple = whole(multiple, 1, _LARGEST_MULTIPLE, "a multiple")
    weight, sites = sum(item[0] for item in items) - spared, inside & v.customers
    require(weight > 0 and all(item[0] <= capacity for item in items), "its weights do not fit its rings")
    rings = -(-weight // capacity)
    rest = weight - (rings - 1) * capacity
    terms = [Term(-2 * (-multiple * min(own, rest) // rest), ARC, i, servers) for own, i, servers in items]
    rhs = sum(term.coefficient for term in terms) - 2 * multiple * rings
    terms += [Term(-multiple, EDGE, sites, v.all ^ inside), lone(-2 * multiple, v, sites)]
    return Row([*terms, Term(2 * multiple, USE, inside & v.depots, sites)], rhs)

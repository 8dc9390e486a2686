"""The split formulation with several rings at a depot, where z_r counts the ordinary ones."""

from dataclasses import dataclass, replace

import numpy as np

from solver.jit import Flags, Floats
from solver.limited.model.limits import Limits
from solver.limited.model.loads import Loads
from solver.limited.model.run import LimitedRun
from solver.limited.model.ways import ROUNDING, ways_from_depots
from solver.model.builder import Cuts, new_cuts
from solver.model.formulation import Formulation, shared_formulation
from solver.model.inequality import Inequalities
from solver.model.variables import ARC, EDGE, LONE, RING
from solver.model.witness import witness_name

_UNITS_IN_A_RING = 2**30
_UNITS_IN_A_DEPOT = 2**14
"""A depot's row has its loads as coefficients, and an LP loses precision with large ones."""
_MOST_RINGS, _FEWEST_RINGS, _PORTS, _DEPOT_LOAD = map(
    witness_name, ("max_rings", "min_rings", "ports", "depot_load")
)


@dataclass(frozen=True, eq=False)
class Model:
    """The variables, and the rows that every LP has."""

    links: Formulation
    limits: Limits
    loads: Loads
    depot_loads: Loads
    """In the units of the depots' rows."""
    load_rows: dict[int, int]
    """Where each depot's row stands among the inequalities. It counts spokes, and ring columns add theirs."""

    @property
    def is_assignment(self) -> Flags:
        """For each equation. The others are the degree equations."""
        flags = np.ones(len(self.links.equations), np.bool_)
        flags[self.links.degree_rows] = False
        return flags


def loads_of(limits: Limits) -> tuple[Loads, Loads]:
    """For rings, and for the depots' rows."""
    return (
        Loads.of(limits.demand, limits.ring_load, _UNITS_IN_A_RING),
        Loads.of(limits.demand, limits.depot_capacity, _UNITS_IN_A_DEPOT),
    )


def limited_model(run: LimitedRun) -> Model:
    """Without the links that cost more than the incumbent."""
    limits, allowed = run.limits, run.allowed
    m, n = limits.m, limits.n
    links = shared_formulation(allowed, is_split=True)
    if run.lone_rings:
        links.table(LONE)[:, m:] = 2 * allowed.routing[:m, m:]
    links.table(RING)[:, 0] = 0
    _remove_needless_arcs(links, limits, run.is_constrained)
    if limits.lengths.size and not run.certifying:  # the verifier knows no lengths
        _remove_distant_edges(links, limits, ways_from_depots(allowed, limits))
    links.costs[links.costs > run.objective] = np.inf
    loads, depot_loads = loads_of(limits)
    equations, rows = new_cuts(m), new_cuts(m)
    loaded = np.flatnonzero(np.isfinite(limits.depot_capacity)).tolist()
    for depot in loaded:
        _add_load_row(rows, depot, depot_loads, depot_loads.capacity(limits.depot_capacity[depot]))
    for depot in range(m):
        equations.crossing(1, [depot])
        equations.has_ring(-2, depot)
        equations.at_most(0)
        _add_ring_count(rows, _MOST_RINGS, depot, 1, limits.max_rings[depot], n)
        if limits.min_rings[depot]:
            _add_ring_count(rows, _FEWEST_RINGS, depot, -1, limits.min_rings[depot], n)
        if 0 < limits.ports[depot] < len(limits.customers):
            add_ports_row(rows, limits, depot)
    links = replace(
        links,
        equations=links.equations + Inequalities(equations.written()),
        inequalities=Inequalities(rows.written()),
        most_rings=limits.max_rings,
    )
    return Model(links, limits, loads, depot_loads, {depot: k for k, depot in enumerate(loaded)})


def add_ports_row(rows: Cuts, limits: Limits, site: int) -> None:
    """The spokes that end on a site are at most its ports, and a hub has those only on a ring."""
    rows.witness(_PORTS)
    rows.witness(site)
    rows.term(ARC, 1, [i for i in limits.customers.tolist() if i != site], [site])
    if site >= limits.m:
        rows.on_ring(-limits.ports[site], site)
    rows.at_most(limits.ports[site] * (site < limits.m))


def _add_ring_count(rows: Cuts, name: int, depot: int, sign: int, count: int, n: int) -> None:
    rows.witness(name)
    rows.witness(depot)
    rows.has_ring(sign, depot)
    rows.lone_rings_from(sign, [depot], range(len(rows.depots), n))
    rows.at_most(sign * count)


def _add_load_row(rows: Cuts, depot: int, loads: Loads, capacity: int) -> None:
    for word in (_DEPOT_LOAD, depot):
        rows.witness(word)
    for customer in np.flatnonzero(loads.demand).tolist():
        rows.arc(min(loads.demand[customer], capacity + 1), customer, depot)
    rows.at_most(capacity)


def _remove_distant_edges(links: Formulation, limits: Limits, ways: Floats) -> None:
    """Those on no ring that is short enough. `ways` are the shortest from any depot."""
    longest = limits.max_length * ROUNDING
    links.table(EDGE)[ways[:, None] + limits.lengths + ways > longest] = np.inf
    links.table(LONE)[2 * limits.lengths[: limits.m] > longest] = np.inf


def _remove_needless_arcs(links: Formulation, limits: Limits, is_constrained: bool) -> None:
    """Those that no solution can use, and those that a spoke to a depot without limits can replace.

    That takes a customer off a ring. If the ring is left with none it can go too, unless it has to exist.
    """
    m, customers = limits.m, limits.customers
    arcs = links.table(ARC)[m : limits.candidates]
    arcs[:, limits.ports == 0] = np.inf
    unlimited = np.flatnonzero((limits.ports[:m] == len(customers)) & np.isinf(limits.depot_capacity))
    if len(unlimited) and not is_constrained:
        rows, home = customers - m, unlimited[arcs[:, unlimited].argmin(axis=1)]
        cost = arcs[rows, home]
        has_kept_rings = limits.min_rings.any() or (links.table(ARC)[limits.candidates :, 0] > 0).any()
        replaceable = arcs[:, : limits.candidates if has_kept_rings else None]
        replaceable[replaceable >= cost[:, None]] = np.inf
        arcs[rows, home] = cost
    arcs[customers - m, customers] = 0
    arcs[limits.demand[customers] > limits.ring_load.max(), m:] = np.inf

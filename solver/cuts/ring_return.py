"""Return cuts: u(D′ : j) ≤ x(S : T∖S) + u(D′ : S∖{j}) for j ∈ S ⊆ T and depots D′.

A ring that leaves a depot for j must come back to that depot, so it leaves S for another customer or for the
same depot. These cut off every integer path between two depots.

Separation takes, for each j and each subset D′ of the depots that touch j, one minimum cut from j to D′, with
the other depots and j's own depot edges removed.
"""

import numpy as np

from solver.cuts.common import MIN_VIOLATION, customer_network, with_idle_sites
from solver.graphs.mincut import Network, max_flow, reset
from solver.jit import Flags, Ints, inlined, kernel
from solver.lists import members
from solver.model.builder import Cuts, new_cuts, only
from solver.model.point import Point
from solver.model.witness import witness_name

_RETURN = witness_name("return")
_ALL_SUBSETS_UP_TO = 4
"""Each further depot at a customer would double the work, so beyond this they are tried one at a time."""


@kernel
def separate(p: Point) -> Ints:
    """Violated return cuts."""
    cuts = new_cuts(p.m)
    net = customer_network(p)
    chosen = np.empty(p.m, np.bool_)
    for j in range(p.m, p.n):
        for r in range(p.m):
            chosen[r] = p.depot_edge[r, j] > 0
        touching = members(chosen)
        few = len(touching) <= _ALL_SUBSETS_UP_TO
        for subset in range(2 ** len(touching) - 1 if few else len(touching)):
            for k in range(len(touching)):
                chosen[touching[k]] = (subset + 1) >> k & 1 if few else k == subset
            _add_if_violated(cuts, p, net, j, chosen)
    return cuts.written()


@inlined
def _add_if_violated(cuts: Cuts, p: Point, net: Network, j: int, chosen: Flags) -> None:
    depots, demand = members(chosen), np.zeros(p.n)
    for r in depots:
        for entry in range(p.edge_start[r], p.edge_start[r + 1]):
            demand[p.edge_head[entry]] += p.edge_value[entry]
    leaving, demand[j] = demand[j], 0.0
    reset(net, demand)
    net.supply[j] = leaving
    if max_flow(net, leaving - MIN_VIOLATION) < leaving - MIN_VIOLATION:
        sites = with_idle_sites(p, net.reached, p.m)
        cuts.witness(_RETURN)
        cuts.witness(j)
        cuts.witness_set(sites)
        cuts.witness_set(depots)
        cuts.crossing(-1, sites)
        cuts.edges(1, cuts.depots, sites)
        cuts.edges(-1, depots, sites)
        cuts.edges(2, depots, only(j))
        cuts.at_most(0)

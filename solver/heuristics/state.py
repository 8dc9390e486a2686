"""A solution under local search, and the steps that change it."""

from typing import NamedTuple

import numpy as np

from solver.heuristics.costs import SearchCosts
from solver.jit import Flags, Floats, Ints, hot, subroutine

OFF = -1
"""The ring of a customer that is assigned."""
LOOSE = -2
"""The ring of a cycle that has no depot yet."""


class State(NamedTuple):
    """Rings as doubly linked cycles; a depot without a ring links to itself. Open sites can serve."""

    succ: Ints
    pred: Ints
    ring: Ints
    server: Ints
    """The cheapest ring customer for each site, or OFF for its depot, at cost `first`."""
    backup: Ints
    """The next cheapest, at cost `second`."""
    first: Floats
    second: Floats
    pending: Ints
    """A stack of the sites to look at again, with its height in the last entry."""
    is_pending: Flags


@subroutine
def new_state(costs: SearchCosts, succ: Ints) -> State:
    """The state with these successors, OFF for assigned customers. Every site is pending."""
    n = len(succ)
    s = State(
        *(succ.copy(), np.full(n, OFF), np.full(n, OFF), np.full(n, OFF), np.full(n, OFF)),
        *(np.zeros(n), np.zeros(n), np.zeros(n + 1, np.int64), np.zeros(n, np.bool_)),
    )
    for site in range(n):
        if succ[site] != OFF:
            s.pred[succ[site]], s.ring[site] = site, LOOSE
    for depot in range(costs.m):
        label(s, depot, depot)
    for site in range(n):
        _find_servers(costs, s, site)
        wake(s, site)
    return s


@hot
def copy_state(source: State, target: State) -> None:
    """Make `target` the same solution as `source`."""
    for site in range(len(source.succ)):
        target.succ[site], target.pred[site] = source.succ[site], source.pred[site]
    for site in range(len(source.succ)):
        target.ring[site], target.server[site] = source.ring[site], source.server[site]
    for site in range(len(source.succ)):
        target.backup[site] = source.backup[site]
    for site in range(len(source.succ)):
        target.first[site], target.second[site] = source.first[site], source.second[site]


@subroutine
def total_cost(costs: SearchCosts, s: State) -> float:
    """Routing plus assignment."""
    routing = assignment = 0.0
    for site in range(len(s.succ)):
        routing += costs.routing[site, site if s.succ[site] == OFF else s.succ[site]]
        assignment += s.first[site]
    for depot in range(costs.m):
        routing += costs.lone_penalty * (s.succ[depot] != depot and s.succ[depot] == s.pred[depot])
    return routing + assignment


@hot
def wake(s: State, site: int) -> None:
    """Have the descent look at a site again."""
    if not s.is_pending[site]:
        s.is_pending[site], s.pending[s.pending[-1]] = True, site
        s.pending[-1] += 1


@hot
def link(s: State, a: int, b: int) -> None:
    """Make b follow a."""
    s.succ[a], s.pred[b] = b, a
    wake(s, a)
    wake(s, b)


@hot
def label(s: State, start: int, ring: int) -> None:
    """Put the cycle through `start` in this ring."""
    s.ring[start], site = ring, s.succ[start]
    while site != start:
        s.ring[site], site = ring, s.succ[site]


@hot
def reverse(s: State, first: int, last: int) -> None:
    """Turn round the links of the sites from `first` to `last`. The caller relinks the two ends."""
    site = first
    while True:
        s.succ[site], s.pred[site] = s.pred[site], s.succ[site]
        if site == last:
            return
        site = s.pred[site]


@hot
def insert(costs: SearchCosts, s: State, customer: int, after: int) -> None:
    """Put an assigned customer on a ring."""
    link(s, customer, s.succ[after])
    link(s, after, customer)
    s.ring[customer] = s.ring[after]
    for entry in range(costs.client_start[customer], costs.client_start[customer + 1]):
        site, cost = costs.client[entry], costs.client_cost[entry]
        if cost < s.second[site]:
            if cost < s.first[site]:
                s.backup[site], s.second[site] = s.server[site], s.first[site]
                s.server[site], s.first[site] = customer, cost
            else:
                s.backup[site], s.second[site] = customer, cost


@hot
def remove(costs: SearchCosts, s: State, customer: int) -> None:
    """Take a customer off its ring."""
    link(s, s.pred[customer], s.succ[customer])
    s.ring[customer] = s.succ[customer] = OFF
    for entry in range(costs.client_start[customer], costs.client_start[customer + 1]):
        site = costs.client[entry]
        if s.server[site] == customer or s.backup[site] == customer:
            _find_servers(costs, s, site + 0)


@hot
def _find_servers(costs: SearchCosts, s: State, site: int) -> None:
    s.server[site] = s.backup[site] = OFF
    s.first[site] = s.second[site] = costs.home[site]
    for rank in range(costs.reach[site]):
        other = costs.servers[site, rank]
        if s.ring[other] != OFF:
            if s.server[site] != OFF:
                s.backup[site], s.second[site] = other, costs.assignment[site, other]
                return
            s.server[site], s.first[site] = other, costs.assignment[site, other]

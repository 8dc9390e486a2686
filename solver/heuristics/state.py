"""A solution under local search, and the steps that change it."""

from typing import NamedTuple

import numpy as np

from solver.jit import Flags, Floats, Ints, Ranking, hot, subroutine
from solver.model.problem import Problem

OFF = -1
"""The ring of a customer that is assigned."""
LOOSE = -2
"""The ring of a cycle that has no depot yet."""
_NO_SERVER = 1e300


class Costs(NamedTuple):
    """An instance laid out for local search."""

    m: int
    routing: Floats
    serving: Floats
    """[j, i] assigns i to j, so that one row prices a change to j. Zero where i is j or a depot."""
    near: Ranking
    """By routing cost. Kernels add 0 to an entry to widen it, so that numba compiles each callee once."""
    servers: Ranking
    """By assignment cost."""


class State(NamedTuple):
    """Rings as doubly linked cycles; a depot without a ring links to itself. Open sites can serve."""

    succ: Ints
    pred: Ints
    ring: Ints
    server: Ints
    """The cheapest open site for each site, at cost `first`."""
    backup: Ints
    """The next cheapest, at cost `second`."""
    first: Floats
    second: Floats
    pending: Ints
    """A stack of the sites to look at again, with its height in the last entry."""
    is_pending: Flags


def lay_out(problem: Problem) -> Costs:
    """A problem's costs."""
    serving = np.array(problem.assignment.T, order="C")
    return Costs(problem.m, problem.routing, serving, problem.near, problem.ranked_servers)


@subroutine
def new_state(costs: Costs, succ: Ints) -> State:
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


@hot
def total_cost(costs: Costs, s: State) -> float:
    """Routing plus assignment."""
    total = 0.0
    for site in range(len(s.succ)):
        total += s.first[site] if s.ring[site] == OFF else costs.routing[site, s.succ[site]]
    return total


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
def insert(costs: Costs, s: State, customer: int, after: int) -> None:
    """Put an assigned customer on a ring."""
    link(s, customer, s.succ[after])
    link(s, after, customer)
    s.ring[customer] = s.ring[after]
    for site in range(costs.m, len(s.succ)):
        cost = costs.serving[customer, site]
        if cost < s.second[site]:
            if cost < s.first[site]:
                s.backup[site], s.second[site] = s.server[site], s.first[site]
                s.server[site], s.first[site] = customer, cost
            else:
                s.backup[site], s.second[site] = customer, cost


@hot
def remove(costs: Costs, s: State, customer: int) -> None:
    """Take a customer off its ring."""
    link(s, s.pred[customer], s.succ[customer])
    s.ring[customer] = s.succ[customer] = OFF
    for site in range(costs.m, len(s.succ)):
        if s.server[site] == customer or s.backup[site] == customer:
            _find_servers(costs, s, site)


@hot
def _find_servers(costs: Costs, s: State, site: int) -> None:
    s.server[site], s.backup[site], s.second[site] = OFF, OFF, _NO_SERVER
    for rank in range(len(s.succ)):
        other = costs.servers[site, rank]
        if s.ring[other] != OFF:
            if s.server[site] != OFF:
                s.backup[site], s.second[site] = other, costs.serving[other, site]
                return
            s.server[site], s.first[site] = other, costs.serving[other, site]

"""Iterated local search with simulated annealing. Its budget is a count of kicks, so a run is repeatable."""

import numpy as np

from solver.heuristics.costs import SearchCosts
from solver.heuristics.descent import descend
from solver.heuristics.kicks import attach, kick
from solver.heuristics.state import LOOSE, OFF, copy_state, new_state, total_cost
from solver.jit import Flags, Ints, kernel

_TOLERANCE = 1e-12
"""The share of the objective below which a gain may be a rounding error."""


@kernel
def search(
    costs: SearchCosts, succ: Ints, kicks: int, heat: float, seed: int, halt: Flags
) -> tuple[Ints, float]:
    """The best solution found from this one, which may hold cycles without a depot, and its cost.

    Solutions are each site's successor, or OFF. The temperature falls to 0 from `heat` times the mean cost of
    a customer.
    """
    np.random.seed(seed)
    s = new_state(costs, succ)
    for site in range(len(succ)):
        if s.ring[site] == LOOSE:
            attach(costs, s, site, OFF, OFF)
    descend(costs, s, _TOLERANCE * total_cost(costs, s))
    best = s.succ.copy()
    kept = new_state(costs, best)
    kept_cost = best_cost = total_cost(costs, s)
    scratch = np.empty(len(succ), np.int64)
    for done in range(kicks):
        if halt[0]:
            break
        kick(costs, s, scratch)
        descend(costs, s, _TOLERANCE * kept_cost)
        cost = total_cost(costs, s)
        temperature = heat * best_cost / (len(succ) - costs.m) * (1 - done / kicks)
        if cost <= kept_cost - temperature * np.log(1 - np.random.random()):
            copy_state(s, kept)
            kept_cost = cost
            if cost < best_cost:
                best, best_cost = s.succ.copy(), cost
        else:
            copy_state(kept, s)
    return best, best_cost

"""The one place where a planner's rules become costs. An infinite cost is a link that does not exist.

A site on a ring has two edge ends, on a lone ring too, so each edge carries half of the hub or ring cost at
either end. Only the ban on lone rings is no cost: the formulations leave out their variables.
"""

import numpy as np

from instances import Instance
from instances.rules import BARRED, REQUIRED
from solver.model.problem import Problem


def folded(instance: Instance) -> Problem:
    """A problem in which each solution costs what it does under the rules, or infinity if it breaks one."""
    m, rules = len(instance.depot_ids), instance.rules
    if rules is None:
        return Problem.of(m, instance.routing_cost, instance.assignment_cost)
    half = np.where(rules.on_ring == BARRED, np.inf, (rules.hub_cost + rules.ring_cost) / 2)
    routing, assignment = instance.routing_cost + (half[:, None] + half), instance.assignment_cost.copy()
    assignment[rules.on_ring == REQUIRED] = assignment[:, rules.on_ring == BARRED] = np.inf
    if rules.spoke_lengths is not None:
        assignment[rules.spoke_lengths > rules.max_spoke[:, None]] = np.inf
    a, b = rules.forbidden.astype(np.int64).T
    routing[a, b] = routing[b, a] = assignment[a, b] = assignment[b, a] = np.inf
    return Problem.of(m, routing, assignment)

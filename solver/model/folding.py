"""The one place where a planner's rules become costs. An infinite cost is a link that does not exist.

A site on a ring has two edge ends, on a lone ring too, so each edge carries half of the hub or ring cost at
either end. The ban on lone rings is no cost: the formulations leave out their variables. Nor are some
required edges: see `required.py`.
A candidate becomes a customer with one spoke, to the first depot, which is free and stands for not using it.
"""

import math

import numpy as np

from instances import Instance
from instances.internal import BARRED, REQUIRED, Rules
from solver.jit import Flags, Floats
from solver.model.problem import Problem
from solver.model.required import partners_of


def folded(instance: Instance) -> Problem:
    """A problem in which each solution costs what it does under the rules, or infinity if it breaks one."""
    m, rules = len(instance.depot_ids), instance.rules
    candidates = m + len(instance.customer_ids)
    routing, assignment = instance.routing_cost, instance.assignment_cost
    if rules is None and not instance.candidate_ids:
        return Problem.of(m, routing, assignment)
    rules = rules or Rules.none(len(routing))
    half = np.where(rules.on_ring == BARRED, np.inf, (rules.hub_cost + rules.ring_cost) / 2)
    routing, assignment = routing + (half[:, None] + half), assignment.copy()
    assignment[:, rules.on_ring == BARRED] = np.inf
    if rules.spoke_lengths is not None:
        assignment[rules.spoke_lengths > rules.max_spoke[:, None]] = np.inf
    a, b = rules.forbidden.astype(np.int64).T
    routing[a, b] = routing[b, a] = assignment[a, b] = assignment[b, a] = np.inf
    assignment[candidates:], assignment[candidates:, 0] = np.inf, 0
    assignment[rules.on_ring == REQUIRED] = np.inf
    for site, others in partners_of(instance).items():
        assignment[site] = np.inf
        if len(others) == 2:
            _keep_only(routing, site, others)
            routing[:, site] = routing[site]
    for customer, server in rules.pairs("required_spokes"):
        _keep_only(assignment, customer, {server})
        routing[customer] = routing[:, customer] = assignment[:, customer] = assignment[server] = np.inf
    return Problem.of(m, routing, assignment)


def _keep_only(costs: Floats, site: int, others: set[int]) -> None:
    costs[site, np.setdiff1d(np.arange(len(costs)), list(others))] = np.inf


def cheapest_rounded_edge(instance: Instance, problem: Problem) -> float:
    """Among the edges of the folded problem whose cost was rounded as it took in the hub and ring costs.

    A solution that costs less pays only exact costs. Without such an edge, this is infinite.
    """
    if instance.rules is None:
        return math.inf
    own = instance.rules.hub_cost + instance.rules.ring_cost
    half, routing = own / 2, np.nan_to_num(instance.routing_cost, posinf=0)
    halved = 2 * half == own
    exact = halved[:, None] & halved & _adds_exactly(half[:, None], half)
    exact &= _adds_exactly(routing, half[:, None] + half)
    exact[: problem.m, : problem.m] = True  # no ring has these
    np.fill_diagonal(exact, True)
    return float(problem.routing.min(where=~exact, initial=math.inf))


def _adds_exactly(a: Floats, b: Floats) -> Flags:
    """Taking the larger from a rounded sum is exact, and so shows the rounding."""
    total = a + b
    return (total - a == b) & (total - b == a)

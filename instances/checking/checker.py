"""A solution's feasibility and cost, recomputed from the problem's definition and without the solver."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from instances.checking.fault import Fault
from instances.checking.limit_faults import limit_faults
from instances.checking.route_faults import route_faults, route_lengths
from instances.problem.model import Instance
from instances.problem.rules import BARRED, REQUIRED, Rules
from instances.problem.sites import ROLES
from instances.problem.solution import Solution


@dataclass(frozen=True)
class Verdict:
    """What is wrong with a solution, and what it costs. Unknown and forbidden links count for nothing."""

    faults: tuple[str, ...]
    routing_cost: float
    assignment_cost: float
    equipment_cost: float = 0.0
    """The hub costs of the sites on rings, and for each ring the ring cost of its depot."""

    @property
    def feasible(self) -> bool:
        """Whether there is no fault."""
        return not self.faults

    @property
    def cost(self) -> float:
        """Routing, assignment and equipment."""
        return self.routing_cost + self.assignment_cost + self.equipment_cost

    def __bool__(self) -> bool:
        """`if check(...)` must not pass an infeasible solution."""
        return self.feasible


def check(instance: Instance, solution: Solution) -> Verdict:
    """Name every fault of the solution, and add up its cost."""
    index = {site: position for position, site in enumerate(instance.ids)}
    edges = [(ring[k - 1], ring[k]) for ring in solution.rings for k in range(len(ring))]
    routing, assignment = (
        [(a, b, costs.item(index[a], index[b])) for a, b in links if a in index and b in index]
        for links, costs in (
            (edges, instance.routing_cost),
            (solution.assignments.items(), instance.assignment_cost),
        )
    )
    streets = instance.streets if instance.is_protected else None
    faults = (
        *_ring_faults(instance, solution),
        *_assignment_faults(instance, solution),
        *_coverage_faults(instance, solution),
        *(_forbidden_edge(a, b) for a, b, cost in routing if cost == math.inf),
        *(_forbidden_spoke(a, b) for a, b, cost in assignment if cost == math.inf),
        *(route_faults(instance, streets, solution) if streets else ()),
        *(limit_faults(instance, instance.limits, solution) if instance.limits else ()),
    )
    paid = [math.fsum(cost for *_, cost in links if cost < math.inf) for links in (routing, assignment)]
    if streets:
        paid[0] = streets.ring_price * math.fsum(route_lengths(instance, streets, solution, priced=True))
    if (rules := instance.rules) is None:
        return Verdict(faults, *paid)
    stops = [index[site] for ring in solution.rings for site in ring if site in index]
    equipment = math.fsum(
        rules.ring_cost[k] if k < len(instance.depot_ids) else rules.hub_cost[k] for k in stops
    )
    return Verdict((*faults, *_rule_faults(instance, rules, index, solution)), paid[0], paid[1], equipment)


def _forbidden_edge(a: str, b: str) -> Fault:
    return Fault(f"a ring goes from {a!r} to {b!r}, which is forbidden", a, b)


def _forbidden_spoke(site: str, server: str) -> Fault:
    return Fault(f"{site!r} is assigned to {server!r}, which is forbidden", site)


def roles_of(instance: Instance) -> dict[str, str]:
    """By id."""
    groups = (instance.depot_ids, instance.customer_ids, instance.candidate_ids)
    return {site: role for role, ids in zip(ROLES, groups, strict=True) for site in ids}


def _rule_faults(
    instance: Instance, rules: Rules, index: Mapping[str, int], solution: Solution
) -> Iterator[Fault]:
    on_a_ring = {site for ring in solution.rings for site in ring}
    roles = roles_of(instance)
    for site, k in index.items():
        if rules.on_ring[k] == REQUIRED and site not in on_a_ring:
            yield Fault(f"{roles[site]} {site!r} must be on a ring", site)
        if rules.on_ring[k] == BARRED and site in on_a_ring:
            yield Fault(f"{roles[site]} {site!r} must not be on a ring", site)
    forbidden = {frozenset(pair) for pair in rules.forbidden.tolist()}
    for number, ring in enumerate(solution.rings, 1):
        if len(ring) == 2 and not rules.lone_rings:
            alone = "candidate" if roles.get(ring[1]) == "candidate" else "customer"
            yield Fault(f"ring {number} has only one {alone}, and lone rings are not allowed", ring=number)
        for a, b in zip(ring, (*ring[1:], *ring[:1]), strict=True):
            if frozenset((index.get(a), index.get(b))) in forbidden:
                yield _forbidden_edge(a, b)
    for site, server in solution.assignments.items():
        if site not in index or server not in index:
            continue
        if frozenset((index[site], index[server])) in forbidden:
            yield _forbidden_spoke(site, server)
        length = 0.0 if rules.spoke_lengths is None else rules.spoke_lengths[index[site], index[server]]
        if length > (most := rules.max_spoke[index[site]]):
            yield Fault(
                f"the spoke from {site!r} to {server!r} is {length:.10g} long, above its {most:.10g}", site
            )
    yield from _missing_links(instance.ids, rules, solution)


def _missing_links(ids: Sequence[str], rules: Rules, solution: Solution) -> Iterator[Fault]:
    edges = {frozenset((ring[k - 1], site)) for ring in solution.rings for k, site in enumerate(ring)}
    for a, b in ((ids[a], ids[b]) for a, b in rules.pairs("required_edges")):
        if {a, b} not in edges:
            yield Fault(f"no ring goes from {a!r} straight to {b!r}, which is required", a, b)
    for site, server in ((ids[a], ids[b]) for a, b in rules.pairs("required_spokes")):
        if solution.assignments.get(site) != server:
            yield Fault(f"{site!r} is not assigned to {server!r}, which is required", site)


def _ring_faults(instance: Instance, solution: Solution) -> Iterator[Fault]:
    depots, customers = set(instance.depot_ids), set(instance.customer_ids)
    candidates = set(instance.candidate_ids)
    servers = {server for site, server in solution.assignments.items() if site in customers}
    for number, ring in enumerate(solution.rings, 1):
        if not ring:
            yield Fault(f"ring {number} is empty", ring=number)
            continue
        for site in ring:
            if site not in depots and site not in customers and site not in candidates:
                yield Fault(
                    f"ring {number} visits {site!r}, which is not a site of the instance", site, ring=number
                )
        own_depots = list(dict.fromkeys(site for site in ring if site in depots))
        if not own_depots:
            yield Fault(f"ring {number} has no depot", ring=number)
        elif len(own_depots) > 1:
            yield Fault(
                f"ring {number} passes through more than one depot: {', '.join(map(repr, own_depots))}",
                ring=number,
            )
        elif ring.count(own_depots[0]) > 1:
            yield Fault(
                f"ring {number} lists its depot {own_depots[0]!r} more than once, not only first", ring=number
            )
        elif ring[0] != own_depots[0]:
            yield Fault(f"ring {number} does not start with its depot {own_depots[0]!r}", ring=number)
        if not customers.intersection(ring):
            if not (own_candidates := candidates.intersection(ring)):
                yield Fault(f"ring {number} has no customer", ring=number)
            elif not own_candidates & servers:
                yield Fault(f"ring {number} serves no customer, on it or by a spoke", ring=number)
    rings_at = Counter(site for ring in solution.rings for site in set(ring))
    for depot in instance.depot_ids:
        if rings_at[depot] > 1 and instance.limits is None:
            yield Fault(f"depot {depot!r} is on {rings_at[depot]} rings, and may be on at most one", depot)


def _assignment_faults(instance: Instance, solution: Solution) -> Iterator[Fault]:
    roles = roles_of(instance)
    on_a_ring = {site for ring in solution.rings for site in ring}
    for site, server in solution.assignments.items():
        if site not in roles:
            yield Fault(f"{site!r} is assigned to {server!r}, but is not a site of the instance", site)
        elif roles[site] != "customer":
            yield Fault(
                f"{roles[site]} {site!r} is assigned to {server!r}, but only customers are assigned", site
            )
        elif server not in roles:
            yield Fault(
                f"customer {site!r} is assigned to {server!r}, which is not a site of the instance", site
            )
        elif roles[server] != "depot" and server not in on_a_ring:
            yield Fault(
                f"customer {site!r} is assigned to {server!r}, which is neither a depot nor on a ring", site
            )


def _coverage_faults(instance: Instance, solution: Solution) -> Iterator[Fault]:
    visits = Counter(site for ring in solution.rings for site in ring)
    for customer in instance.customer_ids:
        assigned = customer in solution.assignments
        if visits[customer] > 1:
            yield Fault(f"customer {customer!r} is visited {visits[customer]} times", customer)
        if visits[customer] and assigned:
            yield Fault(f"customer {customer!r} is both on a ring and assigned", customer)
        if not visits[customer] and not assigned:
            yield Fault(f"customer {customer!r} is neither on a ring nor assigned", customer)
    for candidate in instance.candidate_ids:
        if visits[candidate] > 1:
            yield Fault(f"candidate {candidate!r} is visited {visits[candidate]} times", candidate)

"""Why an instance has no solution, where the reason is simple."""

from collections.abc import Iterator

import numpy as np

from instances import Instance
from instances.internal import BARRED, REQUIRED, Rules, listing
from solver.jit import Flags
from solver.model.problem import Problem

NO_SIMPLE_CAUSE = "the rules and the allowed links admit no rings from which every customer can be served"


def simple_cause(instance: Instance, folded: Problem) -> str | None:
    """A customer that can neither be on a ring nor be served, if there is one."""
    rules = instance.rules or Rules.none(folded.n)
    if cause := next(_of_required_links(instance, rules, folded), None):
        return cause
    may_open = _may_open(folded, rules.lone_rings)
    is_stranded = ~may_open & ~np.isfinite(folded.assignment[:, may_open]).any(axis=1)
    if not is_stranded.any():
        return None
    first, *others = np.flatnonzero(is_stranded).tolist()
    site, ring = (
        repr(instance.ids[first]),
        "a ring" if rules.lone_rings else "a ring of two or more customers",
    )
    if rules.on_ring[first] == REQUIRED:
        cause = f"{site} must be on a ring, but the allowed links put it on no ring"
        cause += "" if rules.lone_rings else " of two or more customers"
    else:
        unit = " km" if instance.geographic and instance._recipe else ""
        within = f" within {rules.max_spoke[first]:g}{unit}" if np.isfinite(rules.max_spoke[first]) else ""
        why = (
            "it may not be on a ring"
            if rules.on_ring[first] == BARRED
            else f"no allowed links put it on {ring}"
        )
        cause = f"no site{within} may serve {site}, and {why}"
    return cause + (f"; nor can {listing((instance.ids[k] for k in others), 3)} be served" if others else "")


def _of_required_links(instance: Instance, rules: Rules, folded: Problem) -> Iterator[str]:
    ids, edges = instance.ids, rules.pairs("required_edges")
    for kind, pairs, costs in (
        ("ring edge", edges, folded.routing),
        ("spoke", rules.pairs("required_spokes"), folded.assignment),
    ):
        for a, b in pairs:
            if costs[a, b] == np.inf:
                yield f"the required {kind} from {ids[a]!r} to {ids[b]!r} is not allowed by the other rules"
    chain_of = {site: {site} for edge in edges for site in edge}
    for a, b in edges:
        if a >= folded.m:
            if chain_of[a] is chain_of[b]:
                yield f"the required edges close a ring without a depot, through {ids[a]!r} and {ids[b]!r}"
            chain_of[a] |= chain_of[b]
            chain_of |= dict.fromkeys(chain_of[b], chain_of[a])
    depot_of: dict[int, int] = {}
    for depot, site in edges:
        if depot < folded.m and (other := depot_of.setdefault(min(chain_of[site]), depot)) != depot:
            yield f"the required edges lead from depot {ids[other]!r} to depot {ids[depot]!r}"


def _may_open(problem: Problem, lone_rings: bool) -> Flags:
    """The depots, and at least every customer that some ring could visit."""
    m, is_linked = problem.m, np.isfinite(problem.routing) & ~np.eye(problem.n, dtype=bool)
    # On a ring of two or more, a customer has two neighbours, of which one is a customer.
    is_lone = is_linked[:, :m].any(axis=1) & lone_rings
    to_depots, to_customers = is_linked[:, :m].any(axis=1), is_linked[:, m:].sum(axis=1)
    is_left = np.ones(problem.n, np.bool_)
    while (dead := is_left & ~is_lone & ((to_customers < 1) | (to_customers + to_depots < 2)))[m:].any():
        dead[:m] = False
        is_left &= ~dead
        to_customers -= is_linked[dead].sum(axis=0)
    reached = frontier = np.arange(problem.n) < m
    while frontier.any():
        frontier = is_linked[frontier].any(axis=0) & is_left & ~reached
        reached = reached | frontier
    return reached

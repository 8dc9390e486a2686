"""Every solution of a tiny instance, and random cuts on them. Only the checker knows the problem here."""

from itertools import combinations, pairwise, product

import numpy as np

from mdrsp import Cut, Solution, check
from tests.certificates.limited_solutions import ring_systems


def solutions(instance):
    """Each with its cost, the cheapest first."""
    ids, m, found = instance.ids, len(instance.depot_ids), []
    for rings in ring_systems(m, list(range(m, len(ids)))):
        if instance.limits is None and len({ring[0] for ring in rings}) < len(rings):
            continue
        named = [[ids[site] for site in ring] for ring in rings]
        hubs = [site for ring in named for site in ring[1:]]
        off = [customer for customer in instance.customer_ids if customer not in hubs]
        for servers in product([*instance.depot_ids, *hubs], repeat=len(off)):
            solution = Solution(named, dict(zip(off, servers, strict=True)))
            if verdict := check(instance, solution):
                found.append((verdict.cost, solution))
    return sorted(found, key=lambda pair: pair[0])


def total(terms, solution):
    """Of the keywords of a cut."""
    edges = [link for ring in solution.rings for link in pairwise((*ring, ring[0]))]
    return (
        sum(terms["edges"].get(link, 0) + terms["edges"].get(link[::-1], 0) for link in edges)
        + sum(terms["arcs"].get(link, 0) for link in solution.assignments.items())
        + sum(terms["on_ring"].get(site, 0) for ring in solution.rings for site in ring[1:])
    )


def random_terms(instance, rng):
    """Whole, decimal or any coefficients, of either sign, on few variables or many."""
    share, kind = rng.choice([0.15, 0.6]), rng.integers(3)
    amounts = (lambda: rng.integers(-2, 4), lambda: rng.integers(-9, 20) / 10, lambda: rng.normal() * 1e3)
    keys = {
        "edges": list(combinations(instance.ids, 2)),
        "arcs": [link for link in product(instance.ids, repeat=2) if link[0] != link[1]],
        "on_ring": instance.customer_ids + instance.candidate_ids,
    }
    return {name: {key: amounts[kind]() for key in own if rng.random() < share} for name, own in keys.items()}


def random_constraint(instance, listed, seed):
    """A function that rules out the optimum where it can, and the cost that is then best, or None."""
    rng, rows, left = np.random.default_rng(seed), [], listed
    for _ in range(1 + seed % 3):
        terms = random_terms(instance, rng)
        totals = np.array([total(terms, solution) for _, solution in left])
        lower = np.unique(np.round(totals[totals < totals[0] - 1e-6], 9)) if left else []
        # Some solution meets the limit exactly, or breaks it by a hair.
        limit = (
            rng.choice(lower) - rng.choice([0, 0, 1e-3]) if len(lower) else totals[:1].sum() - (seed % 5 == 0)
        )
        left = [pair for pair, value in zip(left, totals, strict=True) if value <= limit + 1e-8]
        negated = {name: {key: -amount for key, amount in own.items()} for name, own in terms.items()}
        rows.append(
            Cut(**terms, at_most=limit + 1e-8)
            if rng.random() < 0.5
            else Cut(**negated, at_least=-limit - 1e-8)
        )

    def constraint(instance, point):
        return rows

    return constraint, left[0][0] if left else None


def tight_separator(instance, listed, seed):
    """A function whose cuts every solution keeps, and some solution meets exactly."""
    rng, rows = np.random.default_rng(seed), []
    for _ in range(4):
        terms = random_terms(instance, rng)
        rows.append(Cut(**terms, at_most=max(total(terms, solution) for _, solution in listed) + 1e-9))
    # The cost itself is the one sum that is sure to cut the LP's point off.
    if instance.rules is None and np.isfinite(instance.routing_cost + instance.assignment_cost).all():
        pairs = list(combinations(enumerate(instance.ids), 2))
        edges = {(a, b): instance.routing_cost[i, j] for (i, a), (j, b) in pairs}
        arcs = {(a, b): instance.assignment_cost[i, j] for (i, a), (j, b) in pairs + [p[::-1] for p in pairs]}
        rows.append(Cut(edges=edges, arcs=arcs, at_least=0.98 * listed[0][0]))

    def separator(instance, point):
        return rows

    return separator

"""The verifier's variables, bound, eliminations and reductions, against every solution of a tiny size."""

import math
import random
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from instances.checking.verifier import pricing
from instances.checking.verifier.pricing import Prices
from instances.checking.verifier.reductions import Rivals
from instances.checking.verifier.rows import ARC, EDGE, LABEL, USE, Row, Term, degree
from instances.checking.verifier.variables import Costs, ceiling
from instances.checking.verifier.witness import Numbering
from solver.model import variables
from tests.solver import rule_documents
from tests.solver.enumeration import enumerated
from tests.solver.tiny import KINDS

M, N = 2, 6
V = Numbering(M, N)


@cache
def solutions():
    """Each as the variables that it sets."""
    space, systems = enumerated(M, N - M, True)
    found = []
    for system in systems:
        keys = [key for key, column in space.column.items() if system[column]]
        own = [(EDGE, a, b) for kind, a, b in keys if kind == variables.EDGE]
        own += [(USE, r, j or r) for kind, r, j in keys if kind in (variables.LONE, variables.RING)]
        ring = {i: r for kind, r, i in keys if kind == variables.LABEL}
        opened = [i for kind, i, _ in keys if kind == variables.ARC]
        for servers in product(*([i] if i in opened else [*range(M), *opened] for i in range(M, N))):
            served = list(enumerate(servers, M))
            labels = [(LABEL, i, ring[j]) for i, j in served if j in ring]
            found.append([*own, *((ARC, i, j) for i, j in served), *labels])
    return found


def random_costs(cost):
    tables = [[{} for _ in range(N)] for _ in range(4)]
    for table, a, b in sorted({key for solution in solutions() for key in solution}):
        tables[table][a][b] = 0 if a == b or table == LABEL else cost()
    return tables


def total(tables, solution):
    """None if it sets a variable that is gone."""
    costs = [tables[table][a].get(b) for table, a, b in solution]
    return None if None in costs else sum(costs)


def activity(row, solution):
    return sum(
        term.coefficient * (term.a >> i & term.b >> j & 1)
        for table, a, b in solution
        for i, j in ([(a, b), (b, a)] if table == EDGE else [(a, b)])
        for term in row.terms
        if term.table == table
    )


@pytest.mark.parametrize("strip", [2, 48])
def test_no_solution_costs_less_than_the_bound_or_loses_a_variable_that_it_can_afford(monkeypatch, strip):
    monkeypatch.setattr(pricing, "_STRIP", strip)
    rng, gone = random.Random(0), 0
    for _ in range(60):
        costs = random_costs(lambda: rng.randrange(40))
        terms = [
            Term(rng.randint(-2, 2), rng.randrange(4), rng.getrandbits(N), rng.getrandbits(N))
            for _ in range(4)
        ]
        rows = [
            (rng.randrange(12), Row(pair, rng.randint(-1, 2)))
            for pair in combinations(terms[: rng.randint(0, 4)], 2)
        ]
        prices = Prices(costs, 2, rows + [(rng.randint(-20, 3), degree(V, site)) for site in range(N)])
        priced = [
            2 * total(costs, s) + sum(weight * (activity(row, s) - row.rhs) for weight, row in rows)
            for s in solutions()
        ]
        assert prices.bound <= min(priced)
        for cost in sorted(priced)[:40:8]:
            left = prices.survivors(M, cost + 1 - prices.bound)
            assert all(
                total(left, s) is not None for s, own in zip(solutions(), priced, strict=True) if own <= cost
            )
            gone += left != costs
    assert gone > 100


def test_the_variables_hold_a_best_solution_under_the_rules_and_none_above_the_ceiling(tmp_path):
    infeasible = 0
    for seed in range(120):
        rng = np.random.default_rng(seed)
        rules = [rule for rule in rule_documents.RULES if rng.random() < 0.5]
        given = rule_documents.document(rules, seed, (M, *KINDS[seed % len(KINDS)](rng, M, N)))
        instance = rule_documents.loaded(tmp_path, given)
        costs = Costs(instance, [instance.ids[k] for k in (1, 0, 4, 2, 5, 3)], [])
        tables = costs.tables()
        totals = [cost for s in solutions() if (cost := total(tables, s)) is not None]
        best = min(totals) / costs.scale if totals else math.inf
        assert best == pytest.approx(rule_documents.best_cost(given), rel=1e-12, abs=0), seed
        assert max(totals, default=0) <= ceiling(tables)
        infeasible += not totals
    assert 0 < infeasible < 30


def test_a_reduction_keeps_every_rival_a_rival():
    rng, tight = random.Random(1), 0
    for _ in range(150):
        toll, step = rng.choice([7, 50, 1000]), rng.choice([1, 3])
        costs = random_costs(lambda: step * max(0, toll * rng.randrange(3) + rng.randint(-4, 4)))  # noqa: B023
        most = sorted(total(costs, s) for s in solutions())[rng.randrange(30)]
        for reduced in (
            Rivals(costs, most).narrowed(),
            Rivals(costs, most).discount(V, [rng.randrange(toll) for _ in range(M, N)]),
            Rivals(costs, most).toll(V, [step * toll, rng.choice([0, 5, toll // 4, toll - 1])]),
        ):
            now = [total(reduced.costs, s) for s in solutions() if total(costs, s) <= most]
            assert None not in now and max(now) <= reduced.most
            tight += max(now) == reduced.most
    assert tight > 300

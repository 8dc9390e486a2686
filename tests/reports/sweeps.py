"""Sweep directories without a solver: real instances and feasible solutions, with made-up statistics."""

import hashlib
import json
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

import instances
from instances import Solution
from instances.loading.draft import Draft
from instances.options.instance import InstanceOptions
from reports import Cell, Record, Store
from reports.findings.terms import Terms


@cache
def bundled(name="bays29", depots=3, alpha=None, seed="paper"):
    return instances.load(name, depots=depots, alpha=alpha, seed=None if seed == "paper" else int(seed))


def ring_solution(instance, every=2):
    """One ring round the centre through every few customers, and the rest assigned to their cheapest site."""
    ids, depots = instance.ids, len(instance.depot_ids)
    ring = list(range(depots, len(ids), every))
    if instance.coordinates is not None:
        x, y = (instance.coordinates - instance.coordinates.mean(axis=0)).T
        ring.sort(key=np.arctan2(y, x).__getitem__)
    servers = [*range(depots), *ring]
    cheapest = instance.assignment_cost[:, servers].argmin(axis=1)
    assigned = {ids[i]: ids[servers[cheapest[i]]] for i in range(len(ids)) if i not in servers}
    return Solution(((ids[0], *(ids[i] for i in ring)),), assigned)


def cell_of(instance, *, name=None, alpha=None, seed="paper", profile="fast", settings=None, **labels):
    settings = json.dumps({"base": settings or profile})
    cell = Cell(
        key=hashlib.sha256((instance.content_hash + settings).encode()).hexdigest()[:24],
        name=name or instance.name,
        cost_class="I" if alpha is None else "II",
        depots=len(instance.depot_ids),
        alpha=None if alpha is None else float(alpha),
        seed=seed,
        profile=profile,
        settings=settings,
        time_limit=100.0,
        instance_hash=instance.content_hash,
        customers=len(instance.customer_ids),
        distance="euclidean",
    )
    return replace(cell, **labels)


def record_of(instance, cell, *, seconds=1.0, gap=0.0, solution=None, trace_points=5, **changes):
    """A record that passes its check. With a gap, it stopped at its time limit."""
    solution = solution or ring_solution(instance)
    cost = instances.check(instance, solution).cost
    bound = cost * (1 - gap)
    shares = np.linspace(0, 1, trace_points).tolist()
    record = Record(
        cell=cell,
        status="time_limit" if gap else "optimal",
        solution=solution,
        objective=cost,
        bound=bound,
        root_bound=bound * 0.99,
        nodes=3,
        seconds=seconds,
        cuts={"pair": 10, "sec": 20, "two_matching": 0, "pec": 5, "parity": 7},
        cut_seconds={"pair": seconds / 20, "sec": seconds / 10, "pec": seconds / 8, "parity": seconds / 6},
        stage_seconds={"heuristic": seconds / 5, "root": seconds / 2, "tree": seconds * 0.3},
        trace=tuple((seconds * s, cost * (1.02 - 0.02 * s), bound * s**0.02) for s in shares),
        heuristic="local_search",
        package_version="1.0.0",
        scip_version="10.0.0",
        highs_version="1.16.0",
        host="node1",
        cpu="Test CPU",
        started="2026-01-01T00:00:00+00:00",
    )
    return replace(record, **changes)


def solved(name="bays29", depots=3, alpha=None, seed="paper", profile="fast", label=None, **changes):
    """A bundled instance and a record of it."""
    instance = bundled(name, depots, alpha, seed)
    cell = cell_of(instance, name=label or name, alpha=alpha, seed=seed, profile=profile)
    return instance, record_of(instance, cell, **changes)


def plan_of(source="bays29", options=None, *, stores_terms=True, every=2, changes=None, **rules):
    """An instance and a record of it, as a spec with these rules gives them."""
    draft = Draft.of(InstanceOptions.checked(source, ({"depots": 3} if options is None else options) | rules))
    instance, terms = draft.build(), Terms.of(draft).as_json() if stores_terms else None
    given = {rule: float(value) if type(value) is int else value for rule, value in rules.items()}
    cell = cell_of(instance, cost_class=None, seed=None, rules=json.dumps(given), terms=terms)
    return instance, record_of(instance, cell, solution=ring_solution(instance, every), **changes or {})


def impossible(result):
    """The same cell, proven infeasible."""
    return result[0], replace(without_solution()[1], cell=result[1].cell)


def failed(*args, error="Traceback:\nMemoryError: out of memory", **labels):
    instance, record = solved(*args, **labels)
    return instance, Record(cell=record.cell, status="failed", error=error)


def failed_midway(*args, gap=0.25, **changes):
    """A failure that kept its solution and its bound."""
    return solved(*args, gap=gap, status="failed", error="RuntimeError: HiGHS broke", **changes)


def without_solution(*args, status="infeasible", bound=float("inf"), **labels):
    """Proven infeasible, or stopped by a limit first."""
    cause = "no site may serve '7'" if status == "infeasible" else None
    instance, record = solved(*args, **labels)
    outcome = {"status": status, "bound": bound, "root_bound": bound, "error": cause}
    return instance, replace(
        record, solution=None, objective=None, trace=((0.1, float("inf"), 1.0),), **outcome
    )


def write_sweep(directory, results, missing=()):
    """Store pairs of an instance and its record, and plan those in `missing` without storing them."""
    store = Store(directory)
    cells = [record.cell for _, record in missing]
    for instance, record in results:
        store.put_instance(instance)
        store.put_record(record)
        cells.append(record.cell)
    store.write_plan(cells)
    return directory


def grid(names=instances.BUNDLED, seeds=("paper",), profiles=("fast",), **changes):
    """The paper's 15 cells for each name, seed and profile, with seeded times."""
    random = np.random.default_rng(0)
    for name, depots, alpha, seed in product(names, (3, 4, 5), (None, 3, 5, 7, 9), seeds):
        for profile in profiles:
            yield solved(name, depots, alpha, seed, profile, seconds=float(random.lognormal()), **changes)


def known_difference(**changes):
    """eil76 with 5 depots and α = 9 at its true optimum, which has no ring."""
    instance = bundled("eil76", 5, 9)
    nearest = instance.assignment_cost[5:, :5].argmin(axis=1)
    assigned = {site: instance.ids[k] for site, k in zip(instance.customer_ids, nearest, strict=True)}
    return solved("eil76", 5, 9, solution=Solution((), assigned), **changes)

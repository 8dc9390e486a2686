"""The attempts at a cell, taken together as one record."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from reports import Record

_SAME_COST = 1e-9  # relative; two solutions of one cost may differ by the rounding of their sums
_MOST_TRACE_POINTS = 400

_Number = TypeVar("_Number", int, float)


def combined(earlier: Record | None, latest: Record) -> Record:
    """The latest attempt's status, with the cheaper solution, the higher bound, and the work of both."""
    if earlier is None:
        return latest
    totals = replace(
        latest,
        attempts=earlier.attempts + latest.attempts,
        started=earlier.started or latest.started,
        nodes=(earlier.nodes or 1) + (latest.nodes or 1) - 1 if earlier.nodes or latest.nodes else None,
        seconds=(earlier.seconds or 0.0) + (latest.seconds or 0.0),
        cpu_seconds=_cpu_seconds(earlier, latest),
        cuts=_sums(earlier.cuts, latest.cuts),
        cut_seconds=_sums(earlier.cut_seconds, latest.cut_seconds),
        stage_seconds=_sums(earlier.stage_seconds, latest.stage_seconds),
    )
    trace = tuple((seconds + (earlier.seconds or 0.0), cost, bound) for seconds, cost, bound in latest.trace)
    if earlier.objective is None or earlier.bound is None:
        return replace(totals, trace=trace, bound=_higher_bound(earlier, latest))
    best = (
        latest
        if latest.objective is not None and not _is_below(earlier.objective, latest.objective)
        else earlier
    )
    assert best.objective is not None
    # A bound that a solution refutes is dropped. Kept, it would pass for a proof.
    floor, root_floor = (
        (0.0, 0.0) if _is_below(best.objective, earlier.bound) else (earlier.bound, earlier.root_bound)
    )
    floor = min(floor, best.objective)
    trace = earlier.trace + tuple((at, min(cost, earlier.objective), max(b, floor)) for at, cost, b in trace)
    step = 1 + len(trace) // _MOST_TRACE_POINTS
    return replace(
        totals,
        solution=best.solution,
        objective=best.objective,
        bound=max(floor, latest.bound or 0.0),
        root_bound=max(min(root_floor or 0.0, floor), latest.root_bound or 0.0),
        trace=trace[::-step][::-1],  # counted from the end, so that the last point stays
    )


def with_proof(result: Record, search: Record) -> Record:
    """A result as it was, with a later search's certificate, unless that search's solution refutes it."""
    if (
        search.objective is not None
        and result.bound is not None
        and _is_below(search.objective, result.bound)
    ):
        return combined(result, search)
    return replace(result, certificate=search.certificate, certificate_limit=search.certificate_limit)


def replaces(stored: Record | None, outcome: Record) -> bool:
    """A failure replaces a record with a solution only if it adds a cheaper solution or a higher bound."""
    if outcome.status != "failed" or stored is None or stored.objective is None or stored.bound is None:
        return True
    assert outcome.objective is not None and outcome.bound is not None
    return _is_below(outcome.objective, stored.objective) or _is_below(stored.bound, outcome.bound)


def _cpu_seconds(*attempts: Record) -> float | None:
    """An attempt that was not shared counts with its wall time."""
    if all(attempt.cpu_seconds is None for attempt in attempts):
        return None
    return sum(attempt.cpu_seconds or attempt.seconds or 0.0 for attempt in attempts)


def _higher_bound(earlier: Record, latest: Record) -> float | None:
    """After an attempt that found no solution."""
    cost = math.inf if latest.objective is None else latest.objective
    if earlier.bound is None or _is_below(cost, earlier.bound):
        return latest.bound
    return min(cost, max(earlier.bound, latest.bound or 0.0))


def _is_below(cost: float, other: float) -> bool:
    return cost < other and not math.isclose(cost, other, rel_tol=_SAME_COST)


def _sums(first: Mapping[str, _Number], second: Mapping[str, _Number]) -> dict[str, _Number]:
    return {name: first.get(name, 0) + second.get(name, 0) for name in {**first, **second}}

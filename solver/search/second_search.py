"""A certificate for a solve that kept no proof, from a second search that starts at its solution."""

import time
from collections.abc import Callable
from dataclasses import replace

from instances import Instance
from instances.internal import CLOSED_GAP
from solver.outside import Team
from solver.profiles import Profile
from solver.result import Progress, Result
from solver.search.driver import carrying, drive, failed
from solver.search.request import Request

_AT_ONCE = 1e-9
"""A time limit that leaves only the bound from each customer's cheapest link."""


def certified_afterwards(
    instance: Instance,
    result: Result,
    time_limit: float,
    gap: float,
    on_progress: Callable[[Progress], None] | None,
    team: Team | None = None,
) -> Result:
    """The result as it was, with the second search's certificate. That may hold a better solution."""

    def report(now: Progress) -> None:
        if on_progress:
            on_progress(replace(now, seconds=result.seconds + now.seconds))

    limit = _AT_ONCE if result.status == "interrupted" else time_limit
    gap = min(gap, result.gap or 0.0)
    request = Request(instance, Profile.named("fast"), time.perf_counter(), limit, gap, result.solution, True)
    try:
        second = drive(request, report, None, team=team)
    except KeyboardInterrupt:
        return result
    except Exception as error:
        if not hasattr(error, "result"):  # the callback's own
            raise
        raise carrying(error, failed(result, error)) from None
    if second.objective is not None and second.objective < result.bound * (1 - CLOSED_GAP):
        refuted = RuntimeError(f"the bound {result.bound!r} is wrong: a solution costs {second.objective!r}")
        raise carrying(refuted, failed(second, refuted))
    return replace(result, certificate=second.certificate)

"""Run a solve in its own thread, while the caller's thread watches the clock and the keyboard."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING

import highspy
import numpy as np
from pyscipopt import Model

from instances import Instance, Solution, check
from solver.base_run import BaseRun
from solver.outside import Keeper, Team
from solver.profiles import Profile
from solver.proof.record import Proof
from solver.proof.writing import write_certificate
from solver.result import Progress, Result, Status
from solver.search.prepare import prepare
from solver.search.request import Request, Search
from solver.tree.best_first import Explorer

if TYPE_CHECKING:
    from solver.search.state.capture import State

_REPORT_SECONDS = 0.2
_GRACE_SECONDS, _GRACE_TO_KEEP = 1.0, 5.0
"""How long a stopped solve may take to wind down before its result is returned, and without its last tree."""
_UNFINISHED = ("time_limit", "gap_limit", "interrupted")
_FIRST_CHECKPOINT_SECONDS, _IMPROVED_CHECKPOINT_SECONDS, _SAME_CHECKPOINT_SECONDS = 1.0, 3.0, 10.0
_BY_CONSTRAINTS = "the search has shown that no solution keeps the constraints"
_PAPER_FAMILIES = ("pair", "sec", "two_matching", "pec")


def drive(
    request: Request,
    on_progress: Callable[[Progress], None] | None,
    on_checkpoint: Callable[[Result], None] | None,
    keeper: Keeper | None = None,
    team: Team | None = None,
    state: "State | None" = None,
) -> Result:
    """Solve an instance, from the state of an earlier search if there is one."""
    instance, profile, certify = request.instance, request.profile, request.certify
    search = prepare(request)
    run, proofs = search.run, [Proof(search.run)] if certify and not search.write_certificate else []
    if search.cause and not certify:
        run.stop("infeasible")
    long = None
    if keeper or team:  # what it needs takes a while to import
        from solver.search.long_search import LongSearch

        long = LongSearch(request, search, proofs, keeper, team)
        if state and not run.stopped:
            long.resume(state)
    saved: Progress | None = None

    def report(now: Progress) -> None:
        nonlocal saved
        if on_progress:
            on_progress(now)
        if on_checkpoint and _is_checkpoint_due(saved, now):
            saved = now
            on_checkpoint(_result(instance, search, profile, "interrupted"))

    stages = long.run if long else partial(search.stages, proofs, Explorer())
    error, has_ended = _supervise(run, stages, report, _GRACE_TO_KEEP if keeper else _GRACE_SECONDS)
    status = run.status if error is None else "failed"
    if status is None:
        raise RuntimeError("the solver ended without a proof and without reaching a limit")
    result = _result(instance, search, profile, status)
    if error is not None:
        result = failed(result, error)
    if status == "infeasible":
        result = replace(
            result, cause=search.cause or (_BY_CONSTRAINTS if profile.constraints else search.no_simple_cause)
        )
    elif run.root_log:
        optimum = result.solution if status == "optimal" and run.root_bound is None else None
        result = replace(result, relaxation=run.root_log.root_point(result.root_bound, optimum))
    try:
        if long and has_ended and status in _UNFINISHED:
            long.store()
        if certify and search.write_certificate:
            result = replace(result, certificate=search.write_certificate(result))
        elif certify:
            certificate = write_certificate(
                proofs, instance, search.order, result, search.certificate_form, search.provable_share
            )
            result = replace(result, certificate=certificate)
    except KeyboardInterrupt:
        pass  # the result must not be lost with its tree or its certificate
    except Exception as failure:
        error = error or failure
        result = failed(result, error)
    if error is None:
        return result
    raise carrying(error, result)


def failed(result: Result, error: BaseException) -> Result:
    """What is left of a result after an error."""
    return replace(result, status="failed", error=f"{type(error).__name__}: {error}")


def carrying(error: BaseException, result: Result) -> BaseException:
    """The error, with the result as its attribute."""
    error.result = result  # type: ignore[attr-defined]
    error.add_note(f"This exception's `result` keeps the work so far. {result}")
    return error


def _is_checkpoint_due(saved: Progress | None, now: Progress) -> bool:
    if saved is None:
        return now.seconds >= _FIRST_CHECKPOINT_SECONDS
    improved = now.objective < saved.objective or now.bound > saved.bound
    return now.seconds - saved.seconds >= (
        _IMPROVED_CHECKPOINT_SECONDS if improved else _SAME_CHECKPOINT_SECONDS
    )


def _supervise(
    run: BaseRun, stages: Callable[[], None], report: Callable[[Progress], None], grace: float
) -> tuple[BaseException | None, bool]:
    """Wait for the stages. Return what they raised, and whether they have ended."""
    errors: list[BaseException] = []
    finished = threading.Event()

    def work() -> None:
        try:
            stages()
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    try:
        threading.Thread(target=work, name="mdrsp-solve", daemon=True).start()
        while not finished.wait(min(_REPORT_SECONDS, run.seconds_left)) and not run.stopped:
            if run.seconds_left == 0:
                run.stop("time_limit")
            else:
                report(run.progress)
    except KeyboardInterrupt:
        run.stop("interrupted")
    except BaseException:
        run.stop("interrupted")
        raise
    finally:
        finished.wait(grace)
    return errors[0] if errors else None, finished.is_set()


def _result(instance: Instance, search: Search, profile: Profile, status: Status) -> Result:
    # The solving thread may still be at work. Read after the status and in this order, the three agree.
    run = search.run
    bound, found = run.progress.bound, search.incumbent()
    solution, objective = (None, math.inf) if found is None else _checked(instance, *found)
    if status == "infeasible" and solution is not None:
        raise RuntimeError("the solver has a solution of an instance that it calls infeasible")
    bound = objective if status in ("optimal", "infeasible") else min(bound, objective)
    last = Progress(run.seconds, objective, bound)
    adding = [plugin.name for plugin in profile.separators + profile.constraints]
    return Result(
        status=status,
        solution=solution,
        objective=None if solution is None else objective,
        bound=bound,
        root_bound=bound if run.root_bound is None else min(bound, run.root_bound),
        nodes=run.nodes,
        seconds=last.seconds,
        cuts=dict.fromkeys((*_PAPER_FAMILIES, *profile.cuts, *adding), 0) | dict(run.cuts),
        cut_seconds=dict(run.cut_seconds),
        stage_seconds={stage: max(0.0, spent) for stage, spent in dict(run.stage_seconds).items()},
        trace=(*(point for point in run.trace if point.seconds <= last.seconds), last),
        profile=profile.name,
        heuristic=profile.heuristic,
        versions=_versions(),
        cpu_seconds=last.seconds + run.seconds_elsewhere if run.workers > 1 else None,
    )


def _checked(instance: Instance, solution: Solution, cost: float) -> tuple[Solution, float]:
    verdict = check(instance, solution)
    if not verdict.feasible or not np.isclose(verdict.cost, cost, rtol=1e-11, atol=0):
        raise RuntimeError(f"the checker rejects the solver's solution: {verdict}")
    return solution, verdict.cost


@cache
def _versions() -> dict[str, str]:
    scip = Model(defaultPlugins=False)
    version = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    return {"scip": version, "highs": highspy.Highs().version()}

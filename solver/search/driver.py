"""Run a solve in its own thread, while the caller's thread watches the clock and the keyboard."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import highspy
import numpy as np
from pyscipopt import Model

from instances import Instance, Solution, check
from solver.jit import Ints
from solver.model.causes import NO_SIMPLE_CAUSE, simple_cause
from solver.model.folding import cheapest_rounded_edge, folded
from solver.model.forbidden import with_ceiling
from solver.model.twins import MergedTwins, merge_twins, renumbered
from solver.profiles import Profile
from solver.proof.record import Proof
from solver.proof.writing import write_certificate
from solver.result import Progress, Result, Status
from solver.run import Run
from solver.search.algorithm import run_stages

_REPORT_SECONDS = 0.2
_GRACE_SECONDS = 1.0
"""How long a stopped solve may take to wind down before its result is returned without it."""
_FIRST_CHECKPOINT_SECONDS, _IMPROVED_CHECKPOINT_SECONDS, _SAME_CHECKPOINT_SECONDS = 1.0, 3.0, 10.0
_PAPER_FAMILIES = ("pair", "sec", "two_matching", "pec")


def drive(
    instance: Instance,
    profile: Profile,
    time_limit: float,
    gap: float,
    start: Solution | None,
    on_progress: Callable[[Progress], None] | None,
    on_checkpoint: Callable[[Result], None] | None,
    certify: bool = False,
) -> Result:
    """Solve an instance with settings that have been validated."""
    started = time.perf_counter()
    problem, ceiling = with_ceiling(allowed := folded(instance))
    cause = simple_cause(instance, allowed) if ceiling < math.inf else None
    exact_below = cheapest_rounded_edge(instance, allowed) if certify else math.inf
    del allowed
    lone_rings = instance.rules is None or instance.rules.lone_rings
    # Without lone rings, a ring may need both of two twins.
    merged = renumbered(problem) if certify else merge_twins(problem, profile.base == "fast" and lone_rings)
    run = Run(merged.problem, started, time_limit, gap, ceiling, lone_rings, certify, exact_below)
    proofs = [Proof(run)] if certify else []
    if cause and not certify:
        run.stop("infeasible")
    if start is not None:
        number = {site: k for k, site in enumerate(instance.ids)}
        run.offer(merged.project([[number[site] for site in ring] for ring in start.rings]))
    saved: Progress | None = None

    def report(now: Progress) -> None:
        nonlocal saved
        if on_progress:
            on_progress(now)
        if on_checkpoint and _is_checkpoint_due(saved, now):
            saved = now
            on_checkpoint(_result(instance, merged, run, profile, "interrupted"))

    error = _supervise(run, partial(run_stages, run, profile, proofs), report)
    status = run.status if error is None else "failed"
    if status is None:
        raise RuntimeError("the solver ended without a proof and without reaching a limit")
    result = _result(instance, merged, run, profile, status)
    if error is not None:
        result = failed(result, error)
    if status == "infeasible":
        result = replace(result, cause=cause or NO_SIMPLE_CAUSE)
    if certify:
        try:
            result = replace(result, certificate=write_certificate(proofs, instance, merged.kept, result))
        except KeyboardInterrupt:
            pass  # the result must not be lost with its certificate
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
    run: Run, stages: Callable[[], None], report: Callable[[Progress], None]
) -> BaseException | None:
    """Wait for the stages to end, and return what they raised."""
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
        finished.wait(_GRACE_SECONDS)
    return errors[0] if errors else None


def _result(instance: Instance, merged: MergedTwins, run: Run, profile: Profile, status: Status) -> Result:
    # The solving thread may still be at work. Read after the status and in this order, the three agree.
    bound, succ = run.progress.bound, run.incumbent
    solution, objective = None, math.inf
    if (cost := run.real.cost(succ)) <= run.ceiling:
        solution, objective = _checked(instance, merged, succ, cost)
    if status == "infeasible" and solution is not None:
        raise RuntimeError("the solver has a solution of an instance that it calls infeasible")
    bound = objective if status in ("optimal", "infeasible") else min(bound, objective)
    last = Progress(run.seconds, objective, bound)
    return Result(
        status=status,
        solution=solution,
        objective=None if solution is None else objective,
        bound=bound,
        root_bound=bound if run.root_bound is None else min(bound, run.root_bound),
        nodes=run.nodes,
        seconds=last.seconds,
        cuts=dict.fromkeys((*_PAPER_FAMILIES, *profile.cuts), 0) | dict(run.cuts),
        cut_seconds=dict(run.cut_seconds),
        stage_seconds={stage: max(0.0, spent) for stage, spent in dict(run.stage_seconds).items()},
        trace=(*(point for point in run.trace if point.seconds <= last.seconds), last),
        profile=profile.name,
        heuristic=profile.heuristic,
        versions=_versions(),
    )


def _checked(instance: Instance, merged: MergedTwins, succ: Ints, cost: float) -> tuple[Solution, float]:
    lifted = merged.lift(succ)
    ids, servers = instance.ids, merged.original.servers(lifted)
    solution = Solution(
        tuple(tuple(ids[site] for site in ring) for ring in merged.original.rings(lifted)),
        {ids[site]: ids[servers[site]] for site in np.flatnonzero(lifted < 0)},
    )
    verdict = check(instance, solution)
    if not verdict.feasible or not np.isclose(verdict.cost, cost, rtol=1e-11, atol=0):
        raise RuntimeError(f"the checker rejects the solver's solution: {verdict}")
    return solution, verdict.cost


@cache
def _versions() -> dict[str, str]:
    scip = Model(defaultPlugins=False)
    version = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    return {"scip": version, "highs": highspy.Highs().version()}

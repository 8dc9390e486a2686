"""The Prefect tasks that run on Dask's workers. They read and write nothing of the sweep's directory."""

import traceback
from datetime import UTC, datetime

from distributed import get_worker
from prefect import task
from prefect.cache_policies import NO_CACHE

import instances
import solver
from flows.failures import describe, salvage
from flows.planning.source import Recipe
from flows.worker.host import provenance
from instances import Solution
from reports import Cell, Record
from solver import Profile, Progress, Result


class Abandoned(Exception):
    """The sweep that wanted this solve has stopped."""


class SolveFailed(Exception):
    """The solver failed part way. Raising this fails the task run, and still brings the record home."""

    def __init__(self, record: Record) -> None:
        super().__init__(record)
        self.record = record

    def __str__(self) -> str:
        return str(self.record.error)


@task(name="generate", task_run_name="generate {label}", cache_policy=NO_CACHE, persist_result=False)
def generate(label: str, recipe: Recipe) -> bytes:
    """A cell's instance."""
    return instances.to_bytes(recipe.build())


@task(name="solve", task_run_name="solve {label}", cache_policy=NO_CACHE, persist_result=False)
def solve(label: str, cell: Cell, instance: bytes, profile: Profile, start: Solution | None) -> Record:
    """A cell's outcome."""
    worker = get_worker()
    own_task = worker.state.tasks[worker.get_current_task()]

    def stop_if_abandoned(_: Progress) -> None:
        # Dask cannot stop a running task, and an outside worker would be busy for hours after a Ctrl-C.
        if own_task.state == "cancelled":
            raise Abandoned(label)

    started = datetime.now(UTC).isoformat(timespec="milliseconds")
    try:
        result = solver.solve(
            instances.from_bytes(instance),
            profile=profile,
            time_limit=cell.time_limit,
            start=start,
            on_progress=stop_if_abandoned,
        )
    except Exception as error:
        failure = SolveFailed(_record(cell, salvage(error), started, describe(error)))
        failure.add_note(traceback.format_exc())
    else:
        if result.status == "interrupted":
            raise InterruptedError("the solve was interrupted on its worker")
        return _record(cell, result, started)
    raise failure  # not chained to the solver's exception, since Dask may be unable to pickle that


def _record(cell: Cell, result: Result, started: str, error: str | None = None) -> Record:
    return Record(
        cell=cell,
        status=result.status,
        error=error,
        solution=result.solution,
        objective=result.objective,
        bound=result.bound,
        root_bound=result.root_bound,
        nodes=result.nodes,
        seconds=result.seconds,
        cuts=dict(result.cuts),
        cut_seconds=dict(result.cut_seconds),
        stage_seconds=dict(result.stage_seconds),
        trace=tuple((point.seconds, point.objective, point.bound) for point in result.trace),
        heuristic=result.heuristic,
        scip_version=result.versions.get("scip"),
        highs_version=result.versions.get("highs"),
        started=started,
        **provenance(),
    )

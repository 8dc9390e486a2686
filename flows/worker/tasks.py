"""The Prefect tasks that run on Dask's workers. They read and write nothing of the sweep's directory."""

import gzip
import math
import traceback
from concurrent.futures import Future
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any, Protocol

from prefect import State, task
from prefect.cache_policies import NO_CACHE
from prefect.context import TaskRunContext
from prefect.states import Cancelled

import solver
from flows.compilation import compile_in_turn
from flows.failures import describe, salvage
from flows.planning.plan import Job
from flows.sharing.team import DaskTeam
from flows.worker.idle_workers import IdleWorkers
from flows.worker.messages import AttemptNews, Checkpoint, Note, TaskRunning
from flows.worker.outcome import record_of
from flows.worker.prefect_internals import FlowRunLink
from instances import Instance
from reports import Record
from solver import Progress, Result
from solver.outside import Keeper


class _Abandoned(Exception):
    """The sweep that wanted this solve has stopped."""


class SolveFailed(Exception):
    """The solver failed part way. Raising this fails the task run, and still brings the record home."""

    def __init__(self, record: Record) -> None:
        super().__init__(record)
        self.record = record

    def __str__(self) -> str:
        return str(self.record.error)


class SweepOnWorker(Protocol):
    """What an attempt needs of the sweep's plugin on its worker."""

    link: FlowRunLink | None

    def send(self, message: AttemptNews) -> Future[None]: ...

    def send_tree(self, key: str, tree: bytes) -> None: ...

    def idle_workers(self, key: str) -> IdleWorkers: ...

    def is_abandoned(self, key: str) -> bool: ...


class Attempt:
    """One try at a cell. Not a dataclass, or Prefect would search all of it for other tasks' results."""

    def __init__(self, key: str, job: Job, sweep: SweepOnWorker) -> None:
        self.key, self.job, self.sweep = key, job, sweep

    def __str__(self) -> str:
        return str(self.job.cell)

    def run(self) -> Record | None:
        """The outcome, or None if the attempt was abandoned."""
        if self.sweep.link is None:
            outcome = solve.fn(self, generate.fn(self))
        else:
            outcome = self.sweep.link.run(self._run_tasks)
        return outcome if isinstance(outcome, Record) else None

    def _run_tasks(self) -> Any:
        state = solve(self, generate(self), return_state=True)
        return None if state.is_cancelled() else state.result()

    def keeper(self) -> Keeper | None:
        """A search for a missing certificate is not kept, as it would replace the cell's own tree."""
        put = partial(self.sweep.send_tree, self.key)
        return None if self.job.only_proof else Keeper(self.job.tree, put, self._note)

    def team(self, instance: Instance, stack: ExitStack) -> DaskTeam | None:
        """The sweep's idle workers, for as long as the stack lasts."""
        if not self.job.shares:
            return None
        source = stack.enter_context(closing(self.sweep.idle_workers(self.key)))
        return stack.enter_context(closing(DaskTeam(instance, source, self._note, includes_caller=True)))

    def _note(self, text: str) -> None:
        self.sweep.send(Note(self.key, text))

    def announce(self) -> None:
        """Tell the driver which task run this is."""
        if context := TaskRunContext.get():
            self.sweep.send(TaskRunning(self.key, context.task_run)).result()


@task(name="generate", task_run_name="generate {attempt}", cache_policy=NO_CACHE, persist_result=False)
def generate(attempt: Attempt) -> Instance:
    """A cell's instance."""
    attempt.announce()
    return attempt.job.instance()


@task(name="solve", task_run_name="solve {attempt}", cache_policy=NO_CACHE, persist_result=False)
def solve(attempt: Attempt, instance: Instance) -> Record | State[Any]:
    """An attempt's outcome."""
    attempt.announce()
    key, job, sweep = attempt.key, attempt.job, attempt.sweep
    if instance.is_limited or instance.is_protected:
        compile_in_turn(instance)
    started = datetime.now(UTC).isoformat(timespec="milliseconds")

    def stop_if_abandoned(_: Progress) -> None:
        if sweep.is_abandoned(key):
            raise _Abandoned

    def send_checkpoint(result: Result) -> None:
        sweep.send(Checkpoint(key, record_of(job.cell, result, started)))

    try:
        with ExitStack() as stack:
            result = solver.solve(
                instance,
                profile=job.profile,
                time_limit=job.seconds_left,
                start=job.start,
                on_progress=stop_if_abandoned,
                on_checkpoint=send_checkpoint,
                certify=job.certify,
                _keeper=attempt.keeper(),
                _team=attempt.team(instance, stack),
            )
    except _Abandoned:
        return Cancelled(message="The sweep stopped, or this worker left it.")
    except Exception as error:
        failure = SolveFailed(record_of(job.cell, salvage(error), started, describe(error)))
        failure.add_note(traceback.format_exc())
        raise failure from None
    if result.status == "interrupted":
        raise InterruptedError("the solve was interrupted on its worker")
    record = record_of(job.cell, result, started)
    if result.certificate is None:
        return record
    limit = math.inf if result.status in ("optimal", "infeasible") else job.cell.time_limit
    return replace(record, certificate=gzip.compress(result.certificate, 6, mtime=0), certificate_limit=limit)

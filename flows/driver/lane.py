"""The driver's thread for one worker: it vets the worker, then feeds it one cell after another."""

import contextvars
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from uuid import UUID

import instances
from flows.driver.backlog import MAX_ATTEMPTS, Backlog
from flows.driver.remote import RemoteWorker, WorkerLost, WorkerStuck
from flows.failures import describe
from flows.planning.plan import Job
from flows.services.environment import keep_private
from flows.services.server import server_fault
from flows.services.versions import version_fault
from flows.worker import preparation, tasks
from flows.worker.task_settings import task_settings, write_short_bundle
from reports import Record

_IDLE_SECONDS = 0.5


class Lane(threading.Thread):
    """Ends when its worker is gone or unfit."""

    def __init__(
        self, worker: RemoteWorker, backlog: Backlog, api_url: str, note: Callable[[str], None]
    ) -> None:
        super().__init__(daemon=True)
        self.worker = worker
        self.ready = False
        self.refusal: str | None = None
        """Why the worker cannot be used."""
        self.lost_run: tuple[UUID, str] | None = None
        """The task run that died with the worker, and the cause."""
        self.error: BaseException | None = None
        self.stopping = False
        self._backlog, self._api_url, self._note = backlog, api_url, note
        self._provenance: dict[str, Any] = {}
        self._short_bundle = ""
        self._flow_context = contextvars.copy_context()  # makes the tasks part of the current flow run

    def stop(self) -> None:
        """Abandon the current cell, without counting that against it."""
        self.stopping = True
        self.worker.gone.set()

    def run(self) -> None:
        try:
            with suppress(WorkerLost):
                self._flow_context.run(self._work)
        except BaseException as error:  # the main thread raises it
            self.error = error

    def _work(self) -> None:
        self.refusal = self._vet()
        if self.refusal:
            return
        with task_settings(self._short_bundle):
            self.ready = True
            while not self.worker.gone.is_set():
                if job := self._backlog.take(self.worker.address, _IDLE_SECONDS):
                    self._attempt(job)

    def _vet(self) -> str | None:
        try:
            self.worker.pid = self.worker.call(os.getpid)
            if fault := version_fault(self.worker.call):
                return fault
            self.worker.call(keep_private)
            if fault := self.worker.call(server_fault, self._api_url):
                return (
                    f"it cannot reach the Prefect API at {self._api_url} ({fault}). "
                    "Set PREFECT_API_URL to a server that every worker can reach"
                )
            self._provenance = self.worker.call(preparation.prepare)
            self._short_bundle = self.worker.call(write_short_bundle)
        except WorkerStuck as error:
            return str(error)
        except WorkerLost:
            raise
        except Exception as error:
            return f"it cannot load the solver: {describe(error)}"
        return None

    def _attempt(self, job: Job) -> None:
        try:
            record = self._solve(job)
        except WorkerStuck as error:
            self.refusal = str(error)
            self._backlog.give_back(job)
            raise
        except WorkerLost:
            self._mourn(job)
            raise
        except tasks.SolveFailed as failure:
            record = failure.record
        except Exception as error:
            if self.stopping:
                return
            record = self._failure(job, describe(error))
        if record is None:
            self._backlog.give_back(job)
        else:
            self._backlog.finish(job, record)

    def _solve(self, job: Job) -> Record | None:
        """The job's outcome, or None if the directory cannot take its instance."""
        label = str(job.cell)
        content = self.worker.run(tasks.generate, label=label, recipe=job.recipe)
        if not self._keep(job, content):
            return None
        return self.worker.run(
            tasks.solve, label=label, cell=job.cell, instance=content, profile=job.profile, start=job.start
        )

    def _keep(self, job: Job, content: bytes) -> bool:
        instance = instances.from_bytes(content)
        if instance.content_hash != job.cell.instance_hash:
            raise ValueError("the instance is not the planned one: was its file edited as the sweep began?")
        return self._backlog.keep_instance(instance)

    def _mourn(self, job: Job) -> None:
        if self.stopping:
            return
        cause = self.worker.cause_of_death()
        if self.worker.task_run_id:
            self.lost_run = (self.worker.task_run_id, f"Its worker {cause}.")
        if self._backlog.count_loss(job) < MAX_ATTEMPTS:
            self._note(f"{job.cell} will start again: its worker {cause}.")
            self._backlog.give_back(job)
        else:
            error = f"its worker died in each of {MAX_ATTEMPTS} attempts; the last one {cause}"
            self._backlog.finish(job, self._failure(job, error))

    def _failure(self, job: Job, error: str) -> Record:
        return Record(cell=job.cell, status="failed", error=error, **self._provenance)

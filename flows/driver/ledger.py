"""The cells still to solve, and the storing of what their attempts reach."""

import json
import shlex
import shutil
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from pathlib import Path

from flows.failures import describe
from flows.planning.attempts import combined, replaces, with_proof
from flows.planning.plan import Job
from reports import Record, Store, StoreError
from reports.findings.quantities import measure_loads
from reports.findings.terms import Terms
from reports.presentation.amounts import counted

_Put = Callable[[Store, Record], None]


class Ledger:
    """When the disk refuses a write, `fault` is set, the record stays in memory and no job is handed out."""

    def __init__(self, jobs: Iterable[Job], store: Store, note: Callable[[str], None]) -> None:
        self.waiting = deque(jobs)
        self.total = len(self.waiting)
        self.done = self.failures = 0
        self._shares, self._has_lost_a_tree = any(job.shares for job in self.waiting), False
        self.fault: StoreError | None = None
        self._store, self._note = store, note
        self._unwritten: dict[str, tuple[_Put, Record]] = {}
        self._has_loads: dict[str, bool] = {}
        """For each instance that this run has stored, by its hash."""

    @property
    def is_complete(self) -> bool:
        """Whether every cell's outcome is stored."""
        return self.done == self.total and not self._unwritten

    @property
    def workers_wanted(self) -> int:
        """One for each unfinished cell, or any number if they share cells."""
        left = self.total - self.done
        return sys.maxsize if self._shares and left else left

    def take(self) -> Job | None:
        """The next job, with its instance stored. None if there is none, or the disk still refuses."""
        self._write()
        while self.waiting and not self.fault:
            try:
                if self.waiting[0].cell.instance_hash not in self._has_loads:
                    instance = self.waiting[0].instance()
                    self._has_loads[self._store.put_instance(instance)] = instance.is_limited
                return self._afresh(self.waiting.popleft())
            except StoreError as error:
                self.fault = error
            except Exception as error:
                job = self.waiting.popleft()
                self.finish(job, Record(cell=job.cell, status="failed", error=describe(error)))
        return None

    def keep(self, job: Job, reached: Record) -> Job:
        """Store what an unfinished attempt has reached, and return the job that goes on from there."""
        if job.only_proof:  # a proof starts afresh, and its result is stored already
            return job
        checkpoint = combined(job.so_far, reached)
        self._unwritten[job.cell.key] = (Store.put_checkpoint, checkpoint)
        self._write()
        return replace(job, checkpoint=checkpoint)

    def with_tree(self, job: Job) -> Job:
        """The job as it goes to a worker. Trees are large, so only the disk holds those that wait."""
        return job if job.only_proof else replace(job, tree=self._store.get_tree(job.cell.key))

    def keep_tree(self, job: Job, tree: bytes) -> None:
        """A tree is not worth stopping the sweep for."""
        try:
            self._store.put_tree(job.cell.key, tree)
        except StoreError as error:
            if not self._has_lost_a_tree:
                self._note(f"{error} A cell that is cut short may have to repeat more of its search.")
            self._has_lost_a_tree = True

    def finish(self, job: Job, last: Record) -> None:
        """Store a cell's outcome, with all that its earlier attempts found."""
        outcome = combined(job.so_far, last)
        if outcome.status == "failed":
            self.failures += 1
            self._note(f"{job.cell} failed: {outcome.error}")
        elif job.only_proof and job.earlier:
            outcome = with_proof(job.earlier, last)
        has_result = job.only_proof or (job.is_forced and self._has_result(job))
        if replaces(job.earlier, outcome) and not (has_result and outcome.status == "failed"):
            self._unwritten[job.cell.key] = (Store.put_record, self._with_loads(job, outcome))
        else:
            self._unwritten.pop(job.cell.key, None)
            self._store.drop_checkpoint(job.cell.key)
        self.done += 1
        self._write()

    def rescue(self) -> None:
        """Put what the directory refused in a temporary folder, and say how to bring it home."""
        self._write()
        if not self._unwritten:
            return
        finished = sum(put is Store.put_record for put, _ in self._unwritten.values())
        parts = {"finished cell": finished, "checkpoint": len(self._unwritten) - finished}
        cells = " and ".join(counted(number, noun) for noun, number in parts.items() if number)
        try:
            folders = self._store_elsewhere()
        except (OSError, StoreError):
            self._note(f"The temporary folder has no room either, so the next run repeats {cells}.")
            return
        command = shlex.join(["cp", "-R", *map(str, folders), str(self._store.directory)])
        self._note(f"Saved {cells} elsewhere. Before you run the sweep again: {command}")

    def _has_result(self, job: Job) -> bool:
        stored = self._store.get_record(job.cell.key)
        return stored is not None and stored.status != "failed"

    def _afresh(self, job: Job) -> Job:
        """A forced job must not go on from what an earlier run has left."""
        if job.is_forced and job.checkpoint is None:
            self._store.drop_tree(job.cell.key)
            self._store.drop_checkpoint(job.cell.key)
        return job

    def _with_loads(self, job: Job, outcome: Record) -> Record:
        """Measured here and not on a worker, since the solution may be that of an earlier attempt."""
        if outcome.solution is None or not self._has_loads.get(job.cell.instance_hash):
            return outcome
        loads = measure_loads(job.instance(), outcome.solution, Terms.of_cell(job.cell))
        return replace(outcome, loads=json.dumps(asdict(loads)) if loads else None)

    def _write(self) -> None:
        self.fault = None
        for key, (put, record) in list(self._unwritten.items()):
            try:
                put(self._store, record)
                del self._unwritten[key]
            except StoreError as error:
                self.fault = error

    def _store_elsewhere(self) -> list[Path]:
        folder = Path(tempfile.mkdtemp(prefix="mdrsp-rescued-"))
        try:
            for put, record in self._unwritten.values():
                put(Store(folder), record)
        except StoreError:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        return sorted(folder.iterdir())

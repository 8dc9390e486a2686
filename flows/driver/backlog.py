"""The cells still to solve, and the storing of those that finish. Every worker's thread shares one."""

import shlex
import shutil
import tempfile
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable
from pathlib import Path

from flows.display import counted
from flows.driver.lock import Running
from flows.planning.plan import Job
from flows.planning.resume import record_to_store
from instances import Instance
from reports import Record, Store, StoreError

# A worker can die for reasons of its own, so a cell fails only after taking this many down.
MAX_ATTEMPTS = 3


class Backlog:
    """Hands out jobs and stores their outcomes.

    When the disk refuses a write, the outcome stays in memory and no further cell starts, but those that are
    running go on. The sweep recovers if the disk does before they end.
    """

    def __init__(self, jobs: Iterable[Job], store: Store, note: Callable[[str], None]) -> None:
        self._waiting = deque(jobs)
        self.total = len(self._waiting)
        self.done = 0
        self.failures: list[Record] = []
        self._store, self._note = store, note
        self._running: dict[str, Running] = {}
        self._losses: Counter[str] = Counter()
        self._unwritten: deque[Record | Instance] = deque()
        self._fault: StoreError | None = None
        self._changed = threading.Condition()

    @property
    def running(self) -> list[Running]:
        """The cells that workers have now, oldest first."""
        with self._changed:
            return list(self._running.values())

    def take(self, worker: str, timeout: float) -> Job | None:
        """The next job, or None if there is none to start within `timeout` seconds."""
        with self._changed:
            if not self._changed.wait_for(lambda: self._waiting and not self._unwritten, timeout):
                return None
            job = self._waiting.popleft()
            self._running[job.cell.key] = Running(str(job.cell), worker, time.time())
            return job

    def give_back(self, job: Job) -> None:
        """Make a job the next to start."""
        with self._changed:
            del self._running[job.cell.key]
            self._waiting.appendleft(job)
            self._changed.notify_all()

    def count_loss(self, job: Job) -> int:
        """Note that the job's worker died, and return how many have."""
        with self._changed:
            self._losses[job.cell.key] += 1
            return self._losses[job.cell.key]

    def keep_instance(self, instance: Instance) -> bool:
        """Store an instance, and return whether the disk took it."""
        with self._changed:
            self._unwritten.append(instance)
            return self._write()

    def finish(self, job: Job, record: Record) -> None:
        """Store a job's outcome, without losing a better solution of an earlier run."""
        with self._changed:
            if record.status == "failed":
                self.failures.append(record)
                self._note(f"{job.cell} failed: {record.error}")
            if successor := record_to_store(job.earlier, record):
                self._unwritten.append(successor)
                self._write()
            del self._running[job.cell.key]
            self.done += 1
            if self.done == self.total:
                self._changed.notify_all()

    def wait(self, timeout: float) -> bool:
        """Whether every outcome is stored. Raises StoreError once nothing is left but refused writes."""
        with self._changed:
            self._changed.wait_for(lambda: self.done == self.total, timeout)
            if not self._write() and self._fault and not self._running:
                raise self._fault
            return self.done == self.total and not self._unwritten

    def rescue(self) -> None:
        """Put results that the directory refused in a temporary folder, and say how to bring them home."""
        with self._changed:
            if self._write() or not (records := [r for r in self._unwritten if isinstance(r, Record)]):
                return
            cells = counted(len(records), "finished cell")
            try:
                folder = _store_elsewhere(records)
            except (OSError, StoreError):
                self._note(f"The temporary folder has no room either, so the next run repeats {cells}.")
                return
            command = shlex.join(["cp", "-R", str(folder / "cells"), str(self._store.directory)])
            self._note(f"Saved {cells} elsewhere. Before you run the sweep again: {command}")

    def _write(self) -> bool:
        try:
            while self._unwritten:
                item = self._unwritten[0]
                if isinstance(item, Record):
                    self._store.put_record(item)
                else:
                    self._store.put_instance(item)
                self._unwritten.popleft()
        except StoreError as error:
            if self._fault is None and len(self._running) > 1:
                self._note(f"{error} Running cells go on, and the sweep does too if this is fixed in time.")
            self._fault = error
            return False
        if self._fault is not None:
            self._fault = None
            self._note("The directory can be written again.")
            self._changed.notify_all()
        return True


def _store_elsewhere(records: list[Record]) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="mdrsp-rescued-"))
    try:
        for record in records:
            Store(folder).put_record(record)
    except StoreError:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return folder

"""Keeping a bounded number of cells with Dask, which decides where and when they run."""

import pickle
import queue
import time
import uuid
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from distributed import Client, Future, KilledWorker
from prefect.states import Cancelled, Crashed

from flows.display import Display
from flows.driver.allotment import Allotment, allot
from flows.driver.ledger import Ledger
from flows.driver.lock import Running
from flows.driver.losses import Losses
from flows.driver.workers import MOST_DEATHS, Departure, Workers
from flows.failures import describe
from flows.planning.plan import Job
from flows.services.cluster import Cluster
from flows.worker.attempt import attempt_cell
from flows.worker.messages import (
    AttemptNews,
    Checkpoint,
    Finished,
    Leaving,
    Note,
    Ready,
    Started,
    TaskRunning,
    TreeSent,
    Unfit,
)
from flows.worker.plugin import HELPERS, SweepPlugin, resources
from flows.worker.prefect_internals import end_task_run, packed_flow_run
from reports import Record

_QUICK_SECONDS = 10.0
"""After a cell this short, the wait for the driver's next one would be a real share of a worker's time."""
_TICK_SECONDS = 0.5
_UNHEARD_SECONDS = 12.0
"""A solve reports more often than this. An attempt is not charged for a longer silence."""


@dataclass
class _Flight:
    """A cell that Dask has. It has no worker until it starts."""

    job: Job
    future: Future
    running: Running | None = None
    task_run: Any = None
    reached: Record | None = None


class Window:
    """Works off a ledger. All that happens comes through one inbox, and is handled in the caller's thread."""

    def __init__(
        self, client: Client, cluster: Cluster, ledger: Ledger, display: Display, api_url: str
    ) -> None:
        self._client, self._cluster, self._ledger, self._display = client, cluster, ledger, display
        self._name = f"mdrsp-{uuid.uuid4().hex}"
        self._inbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        plugin = SweepPlugin(self._name, api_url, packed_flow_run())
        self._workers = Workers(client, cluster, plugin, self._inbox.put, display.note)
        self._flights: dict[str, _Flight] = {}
        self._orphans: dict[str, _Flight] = {}
        """By their workers, until it is known how those went."""
        self._deaths: Counter[str] = Counter()
        self._allotment: Allotment = {}
        self._losses = Losses(display.note)
        self._is_blocked = self._last_was_quick = False

    def run(self, on_tick: Callable[[list[Running]], None]) -> None:
        """Return when every cell is stored. However it ends, what the running cells reached is stored too."""
        self._client.subscribe_topic(self._name, lambda event: self._inbox.put(pickle.loads(event[1])))
        self._client.subscribe_topic("all", lambda event: self._inbox.put(event[1]))
        try:
            self._greet_workers()
            self._tick()
            self._greet_workers()  # one may have joined while the subscription was on its way
            while not self._ledger.is_complete:
                self._tick()
                running = [flight.running for flight in self._flights.values() if flight.running]
                more = f" and {len(running) - 1} more" if len(running) > 1 else ""
                detail = self._workers.waits_for() or (running[0].label + more if running else "")
                self._display.progress(self._ledger.done, self._ledger.total, detail)
                on_tick(running)
            self._losses.report()
        finally:
            while not self._inbox.empty():
                if isinstance(news := self._inbox.get(), AttemptNews):
                    self._hear(news)
            for flight in [*self._orphans.values(), *map(self._cut_short, list(self._flights))]:
                if flight.task_run:
                    end_task_run(flight.task_run, Cancelled(message="The sweep stopped."))
            with suppress(Exception):  # the scheduler may be lost
                self._client.unsubscribe_topic("all")
            self._workers.detach_all()

    def _greet_workers(self) -> None:
        try:
            for worker in self._client.nthreads():
                self._workers.join(worker)
        except (OSError, AttributeError) as error:  # a client that has just lost its scheduler has None
            raise self._cluster.lost() from error

    def _tick(self) -> None:
        self._cluster.provide_for(self._ledger.workers_wanted, self._client)
        # Listed before the inbox is read, so that all they had to say comes first.
        ended = [key for key, flight in self._flights.items() if flight.future.done()]
        deadline = time.monotonic() + _TICK_SECONDS
        while not self._ledger.is_complete and (left := deadline - time.monotonic()) > 0:
            if not self._submit():
                with suppress(queue.Empty):
                    self._hear(self._inbox.get(timeout=left))
        for _ in range(self._inbox.qsize()):
            self._hear(self._inbox.get())
        if self._client.status != "running" or any(f.future.cancelled() for f in self._flights.values()):
            raise self._cluster.lost()
        for key in self._flights.keys() & ended:
            self._recover(key)
        self._watch_the_disk()
        self._allot_idle_workers()
        if not self._orphans:
            self._losses.report_if_quiet()

    def _size(self) -> int:
        """One cell for each worker, and a second that waits where that pays.

        Dask gives a waiting cell to a worker at once, so it may sit behind a long one as later cells start.
        """
        ready = len(self._workers.ready)
        if self._last_was_quick:
            return max(1, 2 * ready)
        busy = sum(flight.running is not None for flight in self._flights.values())
        wants_queue = self._cluster.adapts_to_queue and busy >= ready and not self._workers.is_growing
        return max(1, 2 * ready if wants_queue else ready)

    def _submit(self) -> bool:
        if self._ledger.fault or len(self._flights) >= self._size():
            return False
        if self._client.status != "running" or (job := self._ledger.take()) is None:
            return False
        key = f"cell-{uuid.uuid4().hex}"
        priority = self._ledger.total if job.checkpoint else len(self._ledger.waiting)
        future = self._client.submit(
            attempt_cell,
            self._name,
            key,
            self._ledger.with_tree(job),
            key=key,
            priority=priority,
            resources=resources(self._name),
        )
        self._flights[key] = _Flight(job, future)
        return True

    def _hear(self, news: object) -> None:
        flight = self._flights.get(getattr(news, "key", ""))
        match news:
            case Started(_, worker) if flight and not flight.running:
                flight.running = Running(str(flight.job.cell), worker, time.time(), flight.job.cell.key)
            case TaskRunning(_, task_run) if flight:
                flight.task_run = task_run
            case Checkpoint(_, record) if flight:
                flight.reached = record
                self._ledger.keep(flight.job, record)
            case TreeSent(_, name):
                self._fetch_tree(name, flight)
            case Note(_, text) if flight:
                self._display.note(f"{flight.job.cell}: {text}.")
            case Finished(key, record) if flight:
                self._flights.pop(key).future.release()
                self._ledger.finish(flight.job, record)
                self._last_was_quick = (record.seconds or 0.0) < _QUICK_SECONDS
            case Ready() | Leaving() | Unfit(had_cells=False):
                self._workers.update(news)
            case Unfit():
                self._workers.update(news)
                self._withdraw_waiting()
            case {"action": "add-worker", "worker": str(worker)}:
                self._workers.join(worker)
            case {"action": "remove-worker", "worker": str(worker), "expected": bool(expected)}:
                for key, flight in list(self._flights.items()):
                    if flight.running and flight.running.worker == worker:
                        self._orphans[worker] = self._cut_short(key)
                self._workers.remove(worker, expected)
            case Departure(worker):
                self._workers.handle_lost_worker(news)
                if flight := self._orphans.pop(worker, None):
                    self._settle(flight, news)

    def _fetch_tree(self, name: str, flight: _Flight | None) -> None:
        tree = None
        with suppress(OSError, AttributeError):  # the scheduler is lost, which the next tick notices
            tree = self._client.get_metadata([self._name, name], None)
            self._client.set_metadata([self._name, name], None)
        if tree and flight:
            self._ledger.keep_tree(flight.job, tree)

    def _allot_idle_workers(self) -> None:
        """Only while no cell waits for a worker."""
        running = {key: flight.running.worker for key, flight in self._flights.items() if flight.running}
        is_free = not self._ledger.waiting and len(running) == len(self._flights)
        cells = [key for key in running if is_free and self._flights[key].job.shares]
        allotment = allot(self._allotment, cells, set(self._workers.ready).difference(running.values()))
        if allotment != self._allotment:
            with suppress(OSError, AttributeError):
                self._client.set_metadata([self._name, HELPERS], allotment)
                self._allotment = allotment

    def _cut_short(self, key: str) -> _Flight:
        """Take a cell back from Dask. If it had started, its job now goes on from a checkpoint."""
        flight = self._flights.pop(key)
        flight.future.release()
        if flight.running:
            reached = flight.reached or Record(cell=flight.job.cell, status="failed")
            heard = reached.seconds or 0.0
            seconds = max(heard, min(time.time() - flight.running.since, heard + _UNHEARD_SECONDS))
            flight.job = self._ledger.keep(flight.job, replace(reached, seconds=seconds))
        return flight

    def _settle(self, flight: _Flight, departure: Departure) -> None:
        job, cause = flight.job, departure.cause
        if flight.task_run:
            end_task_run(flight.task_run, Crashed(message=f"Its worker {cause or 'left, or its job ended'}."))
        if cause is None:
            self._losses.add(str(job.cell))
        else:
            self._deaths[job.cell.key] += 1
            if self._deaths[job.cell.key] == MOST_DEATHS:
                error = f"its worker died in each of {MOST_DEATHS} attempts; the last one {cause}"
                host = departure.ready.provenance if departure.ready else {}
                return self._ledger.finish(
                    job, Record(cell=job.cell, status="failed", error=error, attempts=0, **host)
                )
            self._display.note(f"{job.cell} will start again: its worker {cause}.")
        self._ledger.waiting.appendleft(job)

    def _recover(self, key: str) -> None:
        """A task ended without an outcome. Dask also gives up on those that only waited at dying workers."""
        error = self._flights[key].future.exception()
        flight = self._cut_short(key)
        job = flight.job
        if error is None and flight.running:  # its worker gave it up, and is about to leave
            self._losses.add(str(job.cell))
        if error is None or isinstance(error, KilledWorker | OSError):
            self._ledger.waiting.appendleft(job)
        else:
            failure = Record(
                cell=job.cell, status="failed", error=describe(error), attempts=0 if job.so_far else 1
            )
            self._ledger.finish(job, failure)

    def _withdraw_waiting(self) -> None:
        for key in reversed([key for key, flight in self._flights.items() if not flight.running]):
            self._ledger.waiting.appendleft(self._cut_short(key).job)

    def _watch_the_disk(self) -> None:
        if self._ledger.fault and (job := self._ledger.take()):
            self._ledger.waiting.appendleft(job)
        if fault := self._ledger.fault:
            self._withdraw_waiting()
            if not self._flights:
                raise fault
            if not self._is_blocked:
                self._display.note(
                    f"{fault} Running cells go on, and the sweep does too if this is fixed in time."
                )
        elif self._is_blocked:
            self._display.note("The directory can be written again.")
        self._is_blocked = fault is not None

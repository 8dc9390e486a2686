"""Keeping a lane open for each worker of a cluster, as workers join, die and leave."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from uuid import UUID

from prefect_dask import DaskTaskRunner

from flows.display import Display
from flows.driver.backlog import MAX_ATTEMPTS, Backlog
from flows.driver.lane import Lane
from flows.driver.remote import RemoteWorker
from flows.services.process import START_SECONDS, ServiceError

_POLL_SECONDS = 0.5
_SILENT_SCHEDULER_SECONDS = 300.0
# How long a state may last before it is explained to the user or, for unfit workers, ends the sweep.
_NOTE_SECONDS = 8.0
_STOP_SECONDS = 2.0


class Dispatcher:
    """Works off a backlog. An outside cluster may have no worker for any length of time; a local one not."""

    def __init__(
        self, runner: DaskTaskRunner, backlog: Backlog, display: Display, *, api_url: str, outside: bool
    ) -> None:
        self.lost_runs: list[tuple[UUID, str]] = []
        self._runner, self._backlog, self._display = runner, backlog, display
        self._api_url, self._outside = api_url, outside
        self._lanes: dict[str, Lane] = {}
        self._refused: dict[str, str] = {}
        self._said: set[str] = set()
        self._ever_ready = False
        self._stillborn = 0
        self._state = ("", time.monotonic())

    def run(self, on_change: Callable[[], None]) -> None:
        """Return when every cell is stored. Raises ServiceError if the cluster cannot go on."""
        try:
            while True:
                workers = self._workers()
                self._close_lanes(workers)
                self._open_lanes(workers)
                finished = self._backlog.wait(_POLL_SECONDS)
                detail = "" if finished else self._assess()
                self._display.progress(self._backlog.done, self._backlog.total, detail)
                on_change()
                if finished:
                    return
        finally:
            self._stop_lanes()

    def _workers(self) -> dict[str, Any]:
        client = self._runner.client
        deadline = time.monotonic() + _SILENT_SCHEDULER_SECONDS
        while client.status == "running" and time.monotonic() < deadline:
            with suppress(OSError, AttributeError):  # a client that has just lost its scheduler has None
                return client.sync(client.scheduler.identity, n_workers=-1, callback_timeout=10)["workers"]
            time.sleep(_POLL_SECONDS)
        raise ServiceError(
            f"lost the Dask scheduler at {self._runner.address}. "
            "Finished cells are stored: run the sweep again to resume."
        )

    def _close_lanes(self, workers: dict[str, Any]) -> None:
        for address, lane in list(self._lanes.items()):
            if address in workers:
                lane.worker.info = workers[address]
            else:
                lane.worker.gone.set()
            if lane.is_alive():
                continue
            del self._lanes[address]
            if lane.error:
                raise lane.error
            if lane.lost_run:
                self.lost_runs.append(lane.lost_run)
            if lane.refusal:
                self._refused[address] = lane.refusal
            elif not lane.ready:
                self._stillborn += 1
                if self._stillborn >= MAX_ATTEMPTS * max(1, len(workers)):
                    raise ServiceError(
                        f"workers keep dying before their first cell; the last one "
                        f"{lane.worker.cause_of_death()}"
                    )
        self._refused = {address: why for address, why in self._refused.items() if address in workers}

    def _open_lanes(self, workers: dict[str, Any]) -> None:
        for address in workers.keys() - self._lanes.keys() - self._refused.keys():
            if workers[address]["nthreads"] > 1:
                self._say_once("A worker solves one cell at a time: start more workers, with --nthreads 1.")
            worker = RemoteWorker(self._runner, address, workers[address])
            self._lanes[address] = Lane(worker, self._backlog, self._api_url, self._display.note)
            self._lanes[address].start()

    def _assess(self) -> str:
        """What the sweep is doing or waiting for. Raises ServiceError if that wait could never end."""
        examples = {why: address for address, why in self._refused.items()}
        unfit = [f"cannot use the Dask worker at {address}: {why}" for why, address in examples.items()]
        if any(lane.ready for lane in self._lanes.values()):
            self._ever_ready, self._stillborn = True, 0
            self._seconds_in("solving")
            for message in unfit:
                self._say_once(f"Going on, but {message}.")
            running = self._backlog.running
            more = f" and {len(running) - 1} more" if len(running) > 1 else ""
            return running[0].label + more if running else ""
        if self._lanes:
            if self._seconds_in("preparing") > _NOTE_SECONDS and not self._ever_ready:
                self._say_once(
                    "Workers are getting ready. After an install, the solver compiles for a minute."
                )
            return "preparing the workers"
        if unfit:
            # A good worker may be restarting.
            if not self._ever_ready or self._seconds_in("unfit") > _NOTE_SECONDS:
                raise ServiceError("\n  ".join(unfit))
            return "waiting for a worker"
        waited = self._seconds_in("waiting")
        if self._outside and (waited > _NOTE_SECONDS or not self._ever_ready):
            self._say_once(f"Waiting for workers to join {self._runner.address}.")
        if not self._outside and waited > START_SECONDS:
            raise ServiceError("the local Dask cluster cannot start its workers: see logs/dask.log")
        return "waiting for a worker"

    def _seconds_in(self, state: str) -> float:
        if self._state[0] != state:
            self._state = (state, time.monotonic())
        return time.monotonic() - self._state[1]

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self._display.note(text)

    def _stop_lanes(self) -> None:
        for lane in self._lanes.values():
            lane.stop()
        deadline = time.monotonic() + _STOP_SECONDS
        for lane in self._lanes.values():
            if self._backlog.running:  # it may be storing a result
                lane.join(max(0.0, deadline - time.monotonic()))
            if lane.lost_run:
                self.lost_runs.append(lane.lost_run)

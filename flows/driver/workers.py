"""The workers of a cluster, as they join, get ready, die and leave."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from distributed import Client

from flows.driver.dask_internals import cause_of_death
from flows.failures import describe
from flows.services.cluster import Cluster
from flows.services.process import START_SECONDS, ServiceError
from flows.versions import version_fault
from flows.worker.messages import Leaving, Ready, Unfit, WorkerNews
from flows.worker.plugin import SweepPlugin, attach, detach

# A worker can die for reasons of its own, so it takes this many deaths to blame a cell or the installation.
MOST_DEATHS = 3
# How long a state may last before it is explained to the user or, for unfit workers, ends the sweep.
_NOTE_SECONDS = 8.0
_DETACH_SECONDS = 3.0


@dataclass
class _Worker:
    process: tuple[int, str | None, int | None] | None = None
    """What `attach` returned."""
    news: Ready | Unfit | Leaving | None = None


@dataclass(frozen=True)
class Departure:
    """A worker has gone."""

    worker: str
    ready: Ready | None
    cause: str | None
    """How it crashed, or None if it left or its job ended."""


class Workers:
    """Slow questions are asked in threads, which answer through `post`."""

    def __init__(
        self,
        client: Client,
        cluster: Cluster,
        plugin: SweepPlugin,
        post: Callable[[object], None],
        note: Callable[[str], None],
    ) -> None:
        self._client, self._cluster, self._plugin, self._post, self._note = (
            client,
            cluster,
            plugin,
            post,
            note,
        )
        self._members: dict[str, _Worker] = {}
        self._said: set[str] = set()
        self._ever_ready, self._died_while_starting = False, 0
        self._state = ("", time.monotonic())

    @property
    def ready(self) -> list[str]:
        """The workers that take cells."""
        return [worker for worker, member in self._members.items() if isinstance(member.news, Ready)]

    @property
    def is_growing(self) -> bool:
        """Whether a worker is getting ready."""
        return any(member.news is None for member in self._members.values())

    def join(self, worker: str) -> None:
        """Check a new worker's software, and give it the plugin."""
        if worker not in self._members:
            self._members[worker] = member = _Worker()
            threading.Thread(target=self._admit, args=(worker, member), daemon=True).start()

    def update(self, news: WorkerNews) -> None:
        """Take in what a worker says of itself."""
        if member := self._members.get(news.worker):
            member.news = news
        if isinstance(news, Ready):
            self._ever_ready, self._died_while_starting = True, 0
            for warning in news.warnings:
                self._say_once(warning)

    def remove(self, worker: str, expected: bool) -> None:
        """Find out how a worker went, and post its Departure."""
        member = self._members.pop(worker, _Worker())
        process = None if expected or isinstance(member.news, Leaving | Unfit) else member.process

        def ask() -> None:
            cause = cause_of_death(self._client, *process) if process else None
            self._post(Departure(worker, member.news if isinstance(member.news, Ready) else None, cause))

        threading.Thread(target=ask, daemon=True).start()

    def handle_lost_worker(self, departure: Departure) -> None:
        """Raises ServiceError if workers only ever crash."""
        if departure.cause and not departure.ready:
            self._died_while_starting += 1
            if self._died_while_starting >= MOST_DEATHS * max(1, len(self._members)):
                raise ServiceError(
                    f"workers keep dying before their first cell; the last one {departure.cause}"
                )

    def waits_for(self) -> str | None:
        """What keeps cells from running, if anything does. Raises ServiceError if that could never end."""
        news = [member.news for member in self._members.values()]
        examples = {item.reason: item.worker for item in news if isinstance(item, Unfit)}
        unfit = [f"cannot use the Dask worker at {worker}: {reason}" for reason, worker in examples.items()]
        if any(isinstance(item, Ready) for item in news):
            self._seconds_in("solving")
            for message in unfit:
                self._say_once(f"Going on, but {message}.")
            return None
        if self.is_growing or (self._cluster.waiting_note is None and not (self._ever_ready or unfit)):
            if self._seconds_in("preparing") > _NOTE_SECONDS and not self._ever_ready:
                self._say_once("Workers are getting ready.")
            return "preparing the workers"
        waited = self._seconds_in("waiting")
        if unfit and (not self._ever_ready or waited > _NOTE_SECONDS):  # a good worker may be restarting
            raise ServiceError("\n  ".join(unfit))
        if self._cluster.waiting_note is None and waited > START_SECONDS:
            raise ServiceError("the local Dask cluster cannot start its workers: see logs/dask.log")
        if self._cluster.waiting_note and (waited > _NOTE_SECONDS or not self._ever_ready):
            self._say_once(self._cluster.waiting_note)
        return "waiting for a worker"

    def detach_all(self) -> None:
        """Take the plugin off the workers, without waiting long for any."""
        workers = [worker for worker, member in self._members.items() if member.process]

        def ask() -> None:
            with suppress(Exception):
                self._client.set_metadata([self._plugin.name], None)
                if workers:
                    self._client.run(detach, self._plugin.name, workers=workers, on_error="ignore")

        thread = threading.Thread(target=ask, daemon=True)
        thread.start()
        thread.join(_DETACH_SECONDS)

    def _admit(self, worker: str, member: _Worker) -> None:
        def call(function: Callable[..., Any], *arguments: Any) -> Any:
            return self._client.run(function, *arguments, workers=[worker])[worker]

        try:
            if not (fault := version_fault(call)):
                member.process = call(attach, self._plugin)
                return
        except Exception as error:
            fault = f"it cannot load mdrsp: {describe(error)}"
            time.sleep(_DETACH_SECONDS)  # if it has only died, let that be known first
        self._post(Unfit(worker, fault))

    def _seconds_in(self, state: str) -> float:
        if self._state[0] != state:
            self._state = (state, time.monotonic())
        return time.monotonic() - self._state[1]

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self._note(text)

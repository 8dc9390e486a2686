"""The solver's `Team` on Dask, which decides where each task runs, and runs it again if its worker dies.

The solver must never wait for the network. So one thread watches the cluster, one speaks to each worker, and
one waits for each task.
"""

import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Collection
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

import instances
from flows.failures import describe
from flows.sharing import helping
from flows.versions import version_fault
from instances import InputError, Instance
from solver.outside import source_digest

if TYPE_CHECKING:
    import distributed

WAIT_SECONDS = 5.0
"""A solve asks for workers only after so long, since most end sooner."""
_POLL_SECONDS, _RETRY_SECONDS, _PARTING_SECONDS = 0.5, 5.0, 2.0


class WorkerSource(Protocol):
    """Where a team's workers come from."""

    def connect(self) -> "distributed.Client | None":
        """None means that there is no worker to be had yet."""

    def offered(self, client: "distributed.Client", present: Collection[str]) -> Collection[str]:
        """Those of the cluster's workers that may help now."""

    def lost(self) -> str:
        """Why the scheduler no longer answers."""


@dataclass(frozen=True)
class _Sent:
    future: "distributed.Future"
    workers: frozenset[str]


class DaskTeam:
    """Whatever goes wrong with the cluster gets a note, and the solve goes on in its own process."""

    def __init__(
        self, instance: Instance, source: WorkerSource, note: Callable[[str], None], includes_caller: bool
    ) -> None:
        self.includes_caller = includes_caller
        self._instance, self._source, self._note = instance, source, note
        self._name, self._is_over = f"mdrsp-{uuid.uuid4().hex}", threading.Event()
        self._offered = frozenset[str]()
        self._members: dict[str, threading.Thread] = {}
        self._ready: set[str] = set()
        self._sent: dict[str, _Sent] = {}
        self._incumbent: bytes | None = None
        self._found: deque[bytes] = deque()
        self._said: set[str] = set()
        _start(self._watch)

    @property
    def size(self) -> int:
        return len(self._ready & self._offered)

    def submit(self, task: bytes) -> Future[bytes | None]:
        answer = Future[bytes | None]()
        _start(self._run_task, task, answer)
        return answer

    def exchange(self, incumbent: bytes) -> list[bytes]:
        self._incumbent = incumbent
        return [self._found.popleft() for _ in range(len(self._found))]

    def close(self) -> None:
        """Stop the helpers, without waiting long for any."""
        self._is_over.set()
        deadline = time.monotonic() + _PARTING_SECONDS
        for worker, member in dict(self._members).items():
            if worker in self._ready:
                member.join(max(0.0, deadline - time.monotonic()))

    @cached_property
    def _stored_instance(self) -> bytes:
        return instances.to_bytes(self._instance)

    def _watch(self) -> None:
        client, pause = None, WAIT_SECONDS
        try:
            while not self._is_over.wait(pause):
                pause = _POLL_SECONDS
                if client := client or self._source.connect():
                    self._client = client
                    self._follow(client.processing())
        except Exception as error:
            self._offered = frozenset()
            cause = str(error) if isinstance(error, InputError) else self._source.lost()
            self._say_once(f"going on with one core: {cause}")
        self._withdraw(list(self._sent))

    def _follow(self, processing: dict[str, list[str]]) -> None:
        """A task is withdrawn if it has no worker left, or waits at one that now has other work."""
        self._offered = offered = frozenset(self._source.offered(self._client, processing))
        for worker in offered:
            if not (worker in self._members and self._members[worker].is_alive()):
                self._members[worker] = _start(self._attend, worker)
        self._members = {worker: thread for worker, thread in self._members.items() if thread.is_alive()}
        elsewhere = {key for worker, keys in processing.items() if worker not in offered for key in keys}
        sent = dict(self._sent)
        self._withdraw([key for key in sent if key in elsewhere or not sent[key].workers & offered])

    def _withdraw(self, keys: list[str]) -> None:
        for sent in filter(None, map(self._sent.get, keys)):
            with suppress(Exception):
                sent.future.cancel()

    def _attend(self, worker: str) -> None:
        """Give a worker the instance, and then trade incumbents with it for as long as it is offered."""

        def call(function: Callable[..., Any], *arguments: Any) -> Any:
            return self._client.run(function, *arguments, workers=[worker])[worker]

        try:
            if fault := version_fault(call) or self._join(worker):
                self._say_once(f"cannot use the Dask worker at {worker}: {fault}")
            else:
                self._ready.add(worker)
            while worker in self._offered and not self._is_over.wait(_POLL_SECONDS):
                if not fault and (found := call(helping.exchange, self._name, self._incumbent)):
                    self._found.append(found)
            call(helping.leave, self._name)
            self._ready.discard(worker)
        except Exception as error:  # mostly it has died
            self._ready.discard(worker)
            if not self._is_over.wait(_RETRY_SECONDS) and worker in self._offered:
                self._say_once(f"trying the Dask worker at {worker} again after {describe(error)}")

    def _join(self, worker: str) -> str | None:
        fault: str | None = self._call(helping.join, {worker}, self._stored_instance, source_digest())
        return fault

    def _run_task(self, task: bytes, answer: Future[bytes | None]) -> None:
        result = None
        with suppress(Exception):  # withdrawn, or its workers or the scheduler have gone
            if workers := self._ready & self._offered:
                result = self._call(helping.work, workers, task)
        if isinstance(result, str):
            answer.set_exception(RuntimeError(f"on a worker, {result}"))
        else:
            answer.set_result(result)

    def _call(self, function: Callable[..., Any], workers: set[str], *arguments: Any) -> Any:
        """As a task on one of these workers."""
        key = f"{function.__name__}-{uuid.uuid4().hex}"
        future = self._client.submit(function, self._name, *arguments, key=key, workers=list(workers))
        self._sent[key] = _Sent(future, frozenset(workers))
        try:
            return future.result()
        finally:
            del self._sent[key]
            future.release()

    def _say_once(self, text: str) -> None:
        if text not in self._said and not self._is_over.is_set():
            self._said.add(text)
            self._note(text)


def _start(function: Callable[..., object], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread

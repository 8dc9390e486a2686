"""One Dask worker, as the driver sees it."""

import re
import signal
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any
from uuid import UUID

from distributed import Future, KilledWorker
from distributed.client import FutureCancelledError
from prefect import Task
from prefect_dask import DaskTaskRunner

_POLL_SECONDS = 0.5
_PAUSED_SECONDS = 10.0  # time for a worker that Dask has paused to collect its garbage and go on
_NANNY_SECONDS = 5.0
_NANNY_ATTEMPTS = 5  # a nanny learns of a death a moment after the scheduler does


class WorkerLost(Exception):
    """The worker died or left while it had our task."""


class WorkerStuck(WorkerLost):
    """The worker is alive, but will never start our task."""


class RemoteWorker:
    """Runs one thing at a time on one worker.

    Each task is pinned, and none queues behind another. So when a worker dies it is certain which cell it
    had, and Dask neither blames a bystander nor retries elsewhere, however the scheduler is configured.
    """

    def __init__(self, runner: DaskTaskRunner, address: str, info: Mapping[str, Any]) -> None:
        self.address = address
        self.info = info
        """The scheduler's latest word on it."""
        self.gone = threading.Event()
        self.pid: int | None = None
        self.task_run_id: UUID | None = None
        """That of the latest Prefect task."""
        self._client = runner.client

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Run a plain function."""
        return self._wait(self._client.submit(function, *arguments, workers=[self.address], pure=False))

    def run(self, task: Task[..., Any], **parameters: Any) -> Any:
        """Run a Prefect task, and return its result or raise its exception."""
        future = self._client.submit(task, parameters=parameters, workers=[self.address], pure=False)
        self.task_run_id = future.task_run_id
        return self._wait(future)

    def cause_of_death(self) -> str:
        """Why the worker is gone, as far as its nanny knows."""
        for _ in range(_NANNY_ATTEMPTS if self.info.get("nanny") else 0):
            if cause := self._cause_in(self._nanny_log()):
                return cause
            time.sleep(0.2)
        return "crashed, was killed or left the cluster"

    def _wait(self, future: Future) -> Any:
        paused_since = None
        try:
            while True:
                try:
                    return future.result(timeout=_POLL_SECONDS)
                except (KilledWorker, FutureCancelledError) as error:
                    raise WorkerLost from error
                except TimeoutError:
                    if future.status == "error":
                        return future.result()
                if self.gone.is_set():
                    raise WorkerLost
                paused_since = (paused_since or time.monotonic()) if self._is_paused() else None
                if paused_since and time.monotonic() - paused_since > _PAUSED_SECONDS:
                    raise WorkerStuck(f"Dask has paused it, as it is near {self._memory_limit()}")
        finally:
            future.release()  # or Dask would run a finished task again when its worker dies

    def _is_paused(self) -> bool:
        return self.info["status"] == "paused" and not self.info["metrics"]["task_counts"].get("executing")

    def _memory_limit(self) -> str:
        return f"its memory limit of {(self.info['memory_limit'] or 0) / 1e9:.2g} GB"

    def _nanny_log(self) -> str:
        # Through the scheduler, since the driver may have no route to a worker's machine.
        nanny = self.info["nanny"]
        with suppress(Exception):
            logs = self._client.sync(
                self._client.scheduler.broadcast,
                msg={"op": "get_logs", "n": 200},
                workers=[nanny],
                callback_timeout=_NANNY_SECONDS,
            )
            return "\n".join(line for _, line in logs[nanny])
        return ""

    def _cause_in(self, log: str) -> str | None:
        pid = self.pid
        if re.search(rf"\(pid={pid}\) exceeded", log):
            return f"ran out of memory: it exceeded {self._memory_limit()}"
        if exited := re.search(rf"process {pid} (exited with status \d+)", log):
            return exited[1]
        if killed := re.search(rf"process {pid} was killed by signal (\d+)", log):
            number = int(killed[1])
            hint = ", as when the system runs out of memory" if number == signal.SIGKILL else ""
            return f"was killed by signal {number} ({signal.strsignal(number)}){hint}"
        return None

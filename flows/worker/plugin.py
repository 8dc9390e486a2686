"""A sweep's presence on a Dask worker: it gets the worker ready, and only then lets cells come to it."""

import asyncio
import os
import pickle
import threading
import uuid
from concurrent.futures import Future
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from distributed import Status, Worker, WorkerPlugin

from flows.failures import describe
from flows.network import connect_directly, keep_private, server_fault
from flows.worker.host import provenance
from flows.worker.idle_workers import IdleWorkers
from flows.worker.messages import AttemptNews, Leaving, Ready, Started, TreeSent, Unfit, WorkerNews
from flows.worker.preparation import prepare

if TYPE_CHECKING:
    from flows.worker.prefect_internals import FlowRunLink

HELPERS = "helpers"
"""Under the sweep's name in the scheduler's metadata: the idle workers that each cell's task may use."""
_PAUSED_SECONDS = 10  # time for a worker that Dask has paused to collect its garbage and go on
_LAST_WORD_SECONDS = 1.5


def resources(sweep: str) -> dict[str, float]:
    """What a cell needs: a worker that is ready for its sweep, and has no other cell."""
    return {sweep: 1, "mdrsp": 1}


class SweepPlugin(WorkerPlugin):
    """Its name is the sweep's, and so is the topic of its messages."""

    def __init__(self, name: str, api_url: str, flow_run: bytes) -> None:
        self.name, self._api_url, self._flow_run = name, api_url, flow_run
        self.link: FlowRunLink | None = None
        """None if this worker cannot reach Prefect."""
        self._dropped: set[object] = set()
        self._is_over = False

    def setup(self, worker: Worker) -> None:
        self._worker, self._loop = worker, asyncio.get_running_loop()
        self.busy = threading.Lock()
        """Held while a cell's Prefect tasks run."""
        self._service = asyncio.create_task(self._serve())

    def transition(self, key: object, start: str, finish: str, **_: Any) -> None:
        if (start, finish) == ("executing", "released"):
            self._dropped.add(key)
        elif finish == "forgotten":
            self._dropped.discard(key)

    async def teardown(self, worker: Worker) -> None:
        self._is_over = True
        self._service.cancel()
        if worker.status == Status.closing:
            with suppress(OSError):
                await asyncio.wait_for(self._send(Leaving(worker.address)), _LAST_WORD_SECONDS)
        await asyncio.to_thread(self._close_link)

    def is_abandoned(self, key: str) -> bool:
        """Dask cannot stop a running task, so a solve asks this, or it would go on for hours after Ctrl-C."""
        return self._is_over or key in self._dropped

    def send(self, message: AttemptNews) -> Future[None]:
        """From a task's thread. The future is done when the scheduler has the message."""
        return asyncio.run_coroutine_threadsafe(self._send(message), self._loop)

    def claim(self, key: str) -> bool:
        """From a task's thread: announce it, unless another worker has begun it before."""
        return asyncio.run_coroutine_threadsafe(self._claim(key), self._loop).result()

    def send_tree(self, key: str, tree: bytes) -> None:
        """From a task's thread. It returns when the scheduler has the tree, or cannot be reached."""
        with suppress(OSError):
            asyncio.run_coroutine_threadsafe(self._send_tree(key, tree), self._loop).result()

    def idle_workers(self, key: str) -> IdleWorkers:
        """Those that may help this task."""

        async def allotted() -> Any:
            return await self._worker.scheduler.get_metadata(keys=[self.name, HELPERS, key], default=())

        return IdleWorkers(
            self._worker, lambda: asyncio.run_coroutine_threadsafe(allotted(), self._loop).result()
        )

    async def _send_tree(self, key: str, tree: bytes) -> None:
        name = f"tree-{uuid.uuid4().hex}"
        await self._worker.scheduler.set_metadata(keys=[self.name, name], value=tree)
        await self._send(TreeSent(key, name))

    async def _claim(self, key: str) -> bool:
        scheduler = self._worker.scheduler
        if await scheduler.get_metadata(keys=[self.name, key], default=False):
            return False
        await self._send(Started(key, self._worker.address))
        await scheduler.set_metadata(keys=[self.name, key], value=True)
        return True

    async def _send(self, message: WorkerNews | AttemptNews) -> None:
        # Not `Worker.log_event`, which batches: a crash would take the last messages with it.
        await self._worker.scheduler.log_event(topic=self.name, msg=pickle.dumps(message))

    async def _serve(self) -> None:
        worker = self._worker
        try:
            warnings = await asyncio.to_thread(self._prepare)
        except Exception as error:
            return await self._send(Unfit(worker.address, f"it cannot load the solver: {describe(error)}"))
        if was_ready := await self._can_work():
            await self._send(Ready(worker.address, provenance(), warnings))
            await worker.set_resources(**resources(self.name))
            if worker.status == Status.running:
                # The scheduler looks at waiting tasks when a worker resumes, not when it gains a resource.
                worker.status = Status.paused
                worker.status = Status.running
            while await self._can_work():
                await asyncio.sleep(1)
            await worker.set_resources(**{self.name: 0})
        limit = (worker.memory_manager.memory_limit or 0) / 1e9
        reason = f"Dask has paused it, as it is near its memory limit of {limit:.2g} GB"
        await self._send(Unfit(worker.address, reason, was_ready))

    async def _can_work(self) -> bool:
        for _ in range(_PAUSED_SECONDS):
            if self._worker.status != Status.paused or self._worker.state.executing_count:
                return True
            await asyncio.sleep(1)
        return False

    def _prepare(self) -> tuple[str, ...]:
        keep_private()
        connect_directly(self._api_url)
        warnings = prepare()
        if self._worker.state.nthreads > 1:
            warnings += ("A worker solves one cell at a time: start more workers, with --nthreads 1.",)
        if fault := server_fault(self._api_url):
            return (
                *warnings,
                f"Warning: a worker on {provenance()['host']} cannot reach the Prefect API ({fault}). "
                "Its cells are solved and stored, but Prefect will not show them.",
            )
        from flows.worker.prefect_internals import FlowRunLink

        self.link = FlowRunLink(self._flow_run)
        return warnings

    def _close_link(self) -> None:
        if self.busy.acquire(timeout=_LAST_WORD_SECONDS):
            self.busy.release()
        if self.link:
            self.link.close(_LAST_WORD_SECONDS)


async def attach(plugin: SweepPlugin, dask_worker: Worker) -> tuple[int, Any, int | None]:
    """For `Client.run`: add the plugin, and return the worker's process id, nanny and memory limit.

    A plugin that is registered with the scheduler would go to every worker unchecked, and one that cannot
    unpickle it would die as it joins. It would also outlive a driver that is killed.
    """
    await dask_worker.plugin_add(plugin, plugin.name, catch_errors=False)
    return os.getpid(), dask_worker.nanny, dask_worker.memory_manager.memory_limit


async def detach(name: str, dask_worker: Worker) -> None:
    """For `Client.run`: stop the sweep's cell, and deliver what Prefect has not heard yet."""
    if name in dask_worker.plugins:
        await dask_worker.plugin_remove(name)

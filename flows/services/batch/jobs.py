"""As many batch jobs as the unfinished cells can use.

Dask's own `adapt` waits for ever for a job that ended before its worker joined, or that had several workers.
"""

import asyncio
import math
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from flows.planning.cluster_file import ClusterFile
from flows.services.batch import slurm
from flows.services.batch.cluster import WANTED_WORKERS
from flows.services.process import ServiceError

_SPARE_SECONDS = 3.0  # time for an idle worker to take a cell that waits at another
_SILENT_SECONDS = 60.0  # longer than a nanny takes to restart its worker
_RETRY_SECONDS = 30.0
_FIRST_ASK_SECONDS, _LAST_ASK_SECONDS = 1.0, 30.0  # squeue is asked ever less often while nothing changes
_MOST_FAILURES = 3
_LOG_LINES_SHOWN = 3


class Jobs:
    """Submits and cancels the jobs of a dask-jobqueue cluster. Each change is one line on standard output."""

    def __init__(self, cluster: Any, file: ClusterFile, job_name: str, logs: Path) -> None:
        self._cluster, self._file, self._job_name, self._logs = cluster, file, job_name, logs
        self._last_seen: dict[str, float] = {}
        """When each job last had a worker."""
        self._ever_submitted, self._ever_refused, self._failures = False, False, 0
        self._submit_after = self._ask_after = self._changed = self._all_needed = 0.0

    async def run(self, stop: asyncio.Event) -> None:
        """Adapt until `stop` is set, and leave no job. Raises ServiceError if jobs cannot start."""
        try:
            while not stop.is_set():
                await self._adapt()
                with suppress(TimeoutError):
                    await asyncio.wait_for(stop.wait(), 0.5)
        finally:
            await self._cancel_all()

    async def _cancel_all(self) -> None:
        jobs = self._cluster.workers.values()
        if self._file.kind != "slurm":
            await asyncio.gather(*(job.close() for job in jobs), return_exceptions=True)
            return
        await slurm.cancel(job.slurm_id for job in jobs if job.slurm_id)
        if self._ever_refused:
            await slurm.cancel_unannounced(self._job_name)

    async def _adapt(self) -> None:
        scheduler, jobs, now = self._cluster.scheduler, self._cluster.workers, time.monotonic()
        workers = [(str(worker.name).partition("-")[0], worker) for worker in scheduler.workers.values()]
        staffed = {name for name, _ in workers}
        busy = {name for name, worker in workers if worker.processing}
        if staffed:
            self._failures = self._failures if staffed <= self._last_seen.keys() else 0
            self._last_seen |= dict.fromkeys(staffed, now)
        await self._drop(await self._ended(jobs.keys() - staffed))

        wanted = math.ceil(scheduler.get_metadata([WANTED_WORKERS], 0) / self._file.job["processes"])
        if len(jobs) <= wanted:
            self._all_needed = now
        if len(jobs) < wanted and now >= self._submit_after:
            await self._submit(wanted)
        elif now - self._all_needed > _SPARE_SECONDS:
            idle = sorted(jobs.keys() - busy, key=lambda name: name in staffed)
            await self._drop(dict.fromkeys(idle[: len(jobs) - wanted], "is no longer needed"))

    async def _submit(self, wanted: int) -> None:
        jobs, refusal = self._cluster.workers, None
        before = set(jobs)
        try:
            self._cluster.scale(jobs=wanted)
            await self._cluster
        except (RuntimeError, OSError, ValueError) as error:
            refusal = " ".join(str(error).rpartition("stderr:")[2].split())
        for name in sorted(jobs.keys() - before):
            if jobs[name].job_id:
                self._ever_submitted = True
                _log(f"Job {jobs[name].job_id} is submitted.")
        self._changed = self._ask_after = time.monotonic()
        if refusal is not None:
            self._ever_refused = True
            if not self._ever_submitted:
                raise ServiceError(f"cannot submit a {self._file.kind} job: {refusal}")
            _log(f"A job was refused, and will be submitted again: {refusal}")
            self._submit_after = time.monotonic() + _RETRY_SECONDS
            await self._cluster.scale_down(
                [name for name in self._cluster.worker_spec if not getattr(jobs.get(name), "job_id", None)]
            )

    async def _ended(self, unstaffed: set[str]) -> dict[str, str]:
        """Which of these jobs are over, and how. Only SLURM is asked; for the others, silence tells."""
        now = time.monotonic()
        ended = {
            name: "has no worker left"
            for name in unstaffed
            if now - self._last_seen.get(name, now) > _SILENT_SECONDS
        }
        self._changed = max([self._changed, *(self._last_seen.get(name, 0.0) for name in unstaffed)])
        pause = min(_LAST_ASK_SECONDS, _FIRST_ASK_SECONDS + (now - self._changed) / 5)
        if self._file.kind != "slurm" or not unstaffed or now < self._ask_after + pause:
            return ended
        self._ask_after = now
        names = {self._cluster.workers[name].slurm_id: name for name in unstaffed}
        for job, state in (await slurm.states(names)).items():
            if state in slurm.ENDED | slurm.EXITED:
                ended[names[job]] = f"has ended: {state}"
            # Whatever its exit status, or such jobs would be submitted without end.
            if state in slurm.EXITED and names[job] not in self._last_seen:
                self._count_failure(job.number)
        return ended

    def _count_failure(self, job_id: str) -> None:
        self._failures += 1
        if self._failures < _MOST_FAILURES:
            return
        self._submit_after = time.monotonic() + _RETRY_SECONDS
        if self._cluster.scheduler.workers:  # it may be one bad node
            return
        log = (self._logs / f"{self._job_name}-{job_id}.err").absolute()
        try:
            lines = [
                f"The last one's log is {log}",
                *log.read_text(errors="replace").splitlines()[-_LOG_LINES_SHOWN:],
            ]
        except OSError:
            lines = [f"They left no log, so check that the nodes can write to {log.parent}"]
        raise ServiceError(
            "\n  ".join([f"{self._failures} jobs failed before their workers joined.", *lines])
        )

    async def _drop(self, reasons: dict[str, str]) -> None:
        for name, reason in reasons.items():
            _log(f"Job {self._cluster.workers[name].job_id} {reason}.")
        if reasons:
            await self._cluster.scale_down(list(reasons))


def _log(line: str) -> None:
    with suppress(OSError):
        print(time.strftime("%Y-%m-%d %H:%M:%S"), line, flush=True)

"""Asking SLURM about jobs, and cancelling them. Both go by id, since users may name their jobs themselves."""

import asyncio
import os
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

GONE = "GONE"
"""The state of a job that SLURM does not know."""
ENDED = {"CANCELLED", "TIMEOUT", "PREEMPTED", "NODE_FAIL", "BOOT_FAIL", "DEADLINE"}
"""From outside the job."""
EXITED = {"COMPLETED", "FAILED", "OUT_OF_MEMORY", GONE}

_SUBMITTED = re.compile(r"^(?:Submitted batch job )?(\d+)(?:(?: on cluster |;)(\S+))?\s*$", re.MULTILINE)


class JobId(NamedTuple):
    """A number means a job only on its own cluster."""

    number: str
    cluster: str | None = None


def submitted_job(output: str) -> JobId:
    """From what sbatch prints, with or without `--parsable`. A site's wrapper may print other lines too."""
    for number, cluster in reversed(_SUBMITTED.findall(output)):
        return JobId(number, cluster or None)
    if numbers := re.findall(r"\d+", output):
        return JobId(numbers[0])
    raise ValueError(f"sbatch gave no job id: {output!r}")


def remembering_cluster(job_class: Any) -> Any:
    """dask-jobqueue's class for a job, which would cancel the job's number on the default cluster."""

    class SlurmJob(job_class):
        slurm_id: JobId | None = None

        def _job_id_from_submit_output(self, out: str) -> str:
            self.slurm_id = submitted_job(out)
            return self.slurm_id.number

        async def close(self) -> None:
            await cancel([self.slurm_id] if self.slurm_id else [])

    return SlurmJob


def drop_filters() -> None:
    """These variables make squeue and scancel pass over jobs, even those that are named by id."""
    for name in [name for name in os.environ if name.startswith(("SQUEUE_", "SCANCEL_"))]:
        del os.environ[name]


async def states(jobs: Iterable[JobId]) -> dict[JobId, str]:
    """Each job's state, unless its controller does not answer. An array has that of a living part."""
    found = {}
    for cluster, numbers in _by_cluster(jobs).items():
        options = ["--noheader", "--all", "--states=all", "--format=%F %T", f"--jobs={','.join(numbers)}"]
        status, output = await _run("squeue", *_on(cluster), *options)
        if status == 0 or "Invalid job id" in output:  # that is its answer for a single job that is gone
            lines = [line.split() for line in output.splitlines()]
            for number in numbers:
                own = [words[1] for words in lines if len(words) == 2 and words[0] == number]
                found[JobId(number, cluster)] = min(own, key=(ENDED | EXITED).__contains__, default=GONE)
    return found


async def cancel(jobs: Iterable[JobId]) -> None:
    """With one command for each cluster."""
    for cluster, numbers in _by_cluster(jobs).items():
        await _run("scancel", *_on(cluster), *numbers)


async def cancel_unannounced(name: str) -> None:
    """sbatch can time out and give no id, though its job is queued. Only the sweep's own name finds that."""
    await _run("scancel", f"--name={name}")


def _by_cluster(jobs: Iterable[JobId]) -> dict[str | None, list[str]]:
    numbers = defaultdict(list)
    for job in jobs:
        numbers[job.cluster].append(job.number)
    return numbers


def _on(cluster: str | None) -> list[str]:
    return [f"--clusters={cluster}"] if cluster else []


async def _run(*command: str) -> tuple[int | None, str]:
    """The exit status, and all that it prints."""
    try:
        process = await asyncio.create_subprocess_exec(
            *command, stdout=asyncio.subprocess.PIPE, stderr=asyncio.subprocess.STDOUT
        )
    except OSError as error:
        return None, str(error)
    output, _ = await process.communicate()
    return process.returncode, output.decode(errors="replace")

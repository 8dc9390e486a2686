"""The driver's side of a batch cluster: checking its file, and starting its process."""

import inspect
import os
import signal
import uuid
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flows.planning.cluster_file import KINDS, LOOPBACK, ClusterFile, read_cluster_file, walltime_seconds
from flows.planning.toml_file import suggestion
from flows.services.cluster import OwnCluster
from flows.services.process import ServiceError, python_module
from instances import InputError

if TYPE_CHECKING:
    from distributed import Client

WANTED_WORKERS = "mdrsp-wanted-workers"
"""A key of the scheduler's metadata."""
FILE_VARIABLE = "MDRSP_CLUSTER"
_CANCEL_SECONDS = 30.0  # in which the process cancels its jobs, however the sweep has ended


class BatchCluster(OwnCluster):
    """A scheduler on this machine, which submits jobs as cells wait. Its traffic uses TLS with a new key."""

    def __init__(self, file: ClusterFile, logs: Path) -> None:
        self._most_workers, self._wanted = file.most_workers, 0
        self.waiting_note = f"Waiting for {file.kind} to start a job. The jobs' log is {logs / 'dask.log'}"
        shared = os.path.expandvars(file.job.get("shared_temp_directory", ""))
        folder = Path(shared).expanduser().absolute() if shared else logs
        self._key_file = folder / f".key-{uuid.uuid4().hex}.pem"
        command = python_module("flows.services.batch.process", self._key_file)
        super().__init__(
            command, logs, environment={FILE_VARIABLE: file.model_dump_json()}, grace=_CANCEL_SECONDS
        )

    def provide_for(self, cells: int, client: "Client") -> None:
        """Ask for all the jobs at once, since each may wait hours to start."""
        if (wanted := min(cells, self._most_workers)) != self._wanted:
            with suppress(OSError, AttributeError):  # the scheduler is lost, which the sweep soon notices
                client.set_metadata(WANTED_WORKERS, wanted)
                self._wanted = wanted

    def _security(self) -> Any:
        return security(str(self._key_file))


def security(key_file: str) -> Any:
    """Every side shows the one certificate, and accepts no other."""
    from distributed import Security

    roles = ("client", "scheduler", "worker")
    files = {f"tls_{role}_{part}": key_file for role in roles for part in ("key", "cert")}
    return Security(require_encryption=True, tls_ca_file=key_file, **files)


def cluster_class(kind: str) -> Any:
    """dask-jobqueue's class for a batch system."""
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        import dask_jobqueue
    except ImportError:
        raise ServiceError('--cluster needs dask-jobqueue: in a clone, run pip install ".[hpc]"') from None
    if signal.getsignal(signal.SIGINT) is not on_ctrl_c:  # its import makes Ctrl-C exit with status 0
        signal.signal(signal.SIGINT, on_ctrl_c)
    return getattr(dask_jobqueue, KINDS[kind])


def job_options(file: ClusterFile) -> dict[str, Any]:
    """The arguments that describe one job."""
    return {key: value for key, value in file.job.items() if key != "shared_temp_directory"}


def reviewed_file(path: str, note: Callable[[str], None], time_limit: float = 0.0) -> ClusterFile:
    """The cluster file, after any warnings about jobs for cells of this limit. Raises InputError."""
    file = read_cluster_file(Path(path).expanduser())
    try:
        warnings = review(file, time_limit)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    for warning in warnings:
        note(warning)
    return file


def review(file: ClusterFile, time_limit: float) -> list[str]:
    """Warnings about the file's jobs. Raises InputError if dask-jobqueue would refuse them."""
    import dask.config

    job_class = cluster_class(file.kind).job_cls
    known = {name for base in job_class.__mro__ for name in inspect.signature(base.__init__).parameters}
    known -= {"self", "args", "kwargs", "base_class_kwargs"}
    for key in job_options(file).keys() - known:
        raise InputError(f"job: unknown key {key!r}; {suggestion(key, sorted(known))}")
    try:
        with warnings.catch_warnings(action="ignore"):
            job_class(
                "tls://scheduler", name="job", **job_options(file) | {"log_directory": None}
            ).job_script()
    except Exception as error:
        raise InputError(f"job: dask-jobqueue refuses it: {error}") from None

    notes = []
    walltime = file.job.get("walltime") or dask.config.get(f"jobqueue.{file.kind}.walltime", None)
    seconds = walltime_seconds(file.kind, str(walltime))
    if seconds is not None and seconds <= time_limit:
        notes.append(
            f"Warning: a job lasts {seconds:,} s, and a cell may take {time_limit:,g} s. A cell that "
            "outlasts its job goes on in the next, but repeats its root if that was unfinished."
        )
    if "host" not in file.model_fields_set:
        notes.append(
            f"Warning: the cluster file gives no host, so only jobs on this machine can reach {LOOPBACK}."
        )
    return notes

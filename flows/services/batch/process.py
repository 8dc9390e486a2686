"""A batch cluster's process. It ends, and cancels its jobs, on SIGTERM.

    python -m flows.services.batch.process KEY_FILE

The cluster file comes as JSON in a variable, since anyone on the machine can read a command line.
Jobs start in the key file's folder, which is the only one that they need to share with this machine.
"""

import asyncio
import itertools
import logging
import os
import shlex
import signal
import sys
import tempfile
import uuid
from importlib import import_module
from pathlib import Path
from typing import Any

from flows.network import is_loopback
from flows.planning.cluster_file import LOOPBACK, ClusterFile
from flows.services.batch import slurm
from flows.services.batch.cluster import FILE_VARIABLE, cluster_class, job_options, security
from flows.services.batch.jobs import Jobs
from flows.services.cluster import publish_address
from flows.services.dask_settings import as_environment
from flows.services.process import FAILURE_MARK, SCRATCH_VARIABLE, ServiceError


async def _serve(file: ClusterFile, key_file: Path, scratch: Path) -> None:
    stop = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stop.set)
    options = _options(file, key_file.parent)
    _write_key(key_file)
    # dask-jobqueue quotes no path, so the key and the jobs' logs go by relative ones.
    os.chdir(key_file.parent)
    import_module("flows.worker.attempt")  # the scheduler needs it to read the tasks
    logging.disable(logging.ERROR)  # Dask has a page to say about each job that ends
    numbers = itertools.count(1)

    class Numbered(cluster_class(file.kind)):  # type: ignore[misc]
        def new_worker_spec(self) -> dict[str, Any]:
            """Dask would give a new job the name of one that has just ended."""
            return {f"job{next(numbers)}": self.new_spec}

    if file.kind == "slurm":
        slurm.drop_filters()
        Numbered.job_cls = slurm.remembering_cluster(Numbered.job_cls)
    cluster = Numbered(
        security=security(key_file.name),
        scheduler_options={"host": file.host, "dashboard": False, "dashboard_address": "127.0.0.1:0"},
        asynchronous=True,
        **options,
    )
    try:
        await cluster
    except RuntimeError as error:
        raise ServiceError(f"cannot listen at host {file.host}: {error.__cause__ or error}") from None
    publish_address(scratch, cluster.scheduler_address)
    await Jobs(cluster, file, options["job_name"], Path(options["log_directory"])).run(stop)


def _options(file: ClusterFile, folder: Path) -> dict[str, Any]:
    """The user's arguments, with what every job of a sweep needs."""
    import dask.config

    options = job_options(file)

    def chosen(key: str) -> Any:
        return options.get(key, dask.config.get(f"jobqueue.{file.kind}.{key}", None))

    own_lines = chosen("job_script_prologue") or []
    variables = as_environment() | {"PYTHONSAFEPATH": "1"}  # or `python -m` would import from its folder
    listening = ["--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
    if is_loopback(file.host) and not chosen("interface"):
        listening += ["--host", LOOPBACK]  # or a worker listens on every interface
    log_directory = chosen("log_directory")
    return options | {
        "job_name": f"{options.get('job_name', 'mdrsp')}-{uuid.uuid4().hex[:8]}",
        # With exec, the signal that ends a job finds Dask in charge, and the workers leave in good order.
        "python": chosen("python") or f"exec {shlex.quote(sys.executable)}",
        "log_directory": os.path.abspath(os.path.expanduser(log_directory)) if log_directory else ".",
        "job_script_prologue": [
            *([f"cd {shlex.quote(os.getcwd())}"] if own_lines else []),
            *own_lines,
            f"cd {shlex.quote(str(folder))} || exit",
            "export " + " ".join(f"{name}={value}" for name, value in variables.items()),
        ],
        "worker_extra_args": [*listening, *(chosen("worker_extra_args") or [])],
    }


def _write_key(key_file: Path) -> None:
    from distributed import Security

    fresh = Security.temporary()
    try:
        key_file.parent.mkdir(parents=True, exist_ok=True)
        with open(key_file, "x", opener=lambda path, flags: os.open(path, flags, 0o600)) as output:
            output.write(fresh.tls_client_key + fresh.tls_client_cert)
    except OSError as error:
        raise ServiceError(f"cannot write the cluster's key to {key_file.parent}: {error.strerror}") from None


async def main(file: ClusterFile, key_file: Path) -> None:
    """Leave without closing the cluster, which would wait for each worker to go."""
    scratch = Path(os.environ[SCRATCH_VARIABLE])
    tempfile.tempdir = str(scratch)  # for the job scripts
    os.environ.update(as_environment())
    try:
        await _serve(file, key_file, scratch)
    except ServiceError as error:
        print(FAILURE_MARK, error, sep="", flush=True)
    finally:
        if key_file.exists():
            key_file.unlink()
    os._exit(0)


if __name__ == "__main__":
    asyncio.run(main(ClusterFile.model_validate_json(os.environ.pop(FILE_VARIABLE)), Path(sys.argv[1])))

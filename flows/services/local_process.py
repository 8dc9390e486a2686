"""The local Dask cluster's process.

python -m flows.services.local_process WORKERS sweep|solve
"""

import asyncio
import logging
import multiprocessing.forkserver
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from flows.quick_imports import without_collecting
from flows.services.cluster import publish_address
from flows.services.dask_settings import as_environment
from flows.services.process import SCRATCH_VARIABLE

_LONGEST_SCRATCH = 70  # the fork server's socket is inside, and a socket's path has at most 107 bytes
_MODULES = {
    "sweep": ("flows.worker.preload", "flows.worker.attempt"),
    "solve": ("flows.sharing.preload", "flows.sharing.helping"),
}
"""What the workers load before they are forked, and what the scheduler needs to read the tasks."""


def main(workers: int, preload: str, tasks: str) -> None:
    """Run the cluster until this process is ended."""
    scratch = Path(os.environ[SCRATCH_VARIABLE])
    tempfile.tempdir = os.environ["DASK_TEMPORARY_DIRECTORY"] = str(scratch)
    os.environ.update(as_environment())
    if sys.platform == "linux" and len(bytes(scratch)) <= _LONGEST_SCRATCH:  # forking is unsafe on macOS
        os.environ["DASK_DISTRIBUTED__WORKER__MULTIPROCESSING_METHOD"] = "forkserver"
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
        multiprocessing.set_forkserver_preload([preload])
        multiprocessing.forkserver.ensure_running()
    asyncio.run(_serve(workers, scratch, tasks))


async def _serve(workers: int, scratch: Path, tasks: str) -> None:
    with without_collecting():
        from distributed import LocalCluster

        import_module(tasks)
    logging.getLogger("distributed.batched").setLevel(
        logging.WARNING
    )  # a traceback for each closed connection
    cluster = await LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        memory_limit=1 / workers,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.INFO,  # the level at which a nanny says how its worker died
        asynchronous=True,
    )
    publish_address(scratch, cluster.scheduler_address)
    cluster.scale(workers)
    await cluster
    await cluster.scheduler.finished()


if __name__ == "__main__":
    main(int(sys.argv[1]), *_MODULES[sys.argv[2]])

"""A Dask cluster on this machine, in a process of its own.

    python -m flows.services.cluster WORKERS

The sweep then talks to it as it does to an outside cluster, by its address.
"""

import logging
import os
import sys
import threading
from importlib import import_module
from pathlib import Path

from flows.services.process import SCRATCH_VARIABLE, Service, python_module

_ADDRESS_FILE = "address"

_SETTINGS = {
    # By default, a worker that is slow to restart is dropped for good.
    "distributed.deploy.lost-worker-timeout": "1h",
    # A solve's memory is not Dask's to spill, and a paused worker would wait for that in vain.
    "distributed.worker.memory.target": False,
    "distributed.worker.memory.spill": False,
    "distributed.worker.memory.pause": False,
    # Sampling stacks a hundred times a second takes the GIL from the solver's callbacks.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    # These logs serve to debug Dask itself, and keep finished tasks in memory.
    "distributed.admin.low-level-log-length": 10,
}


class Cluster(Service):
    """A scheduler on loopback, and workers of one thread each that restart when they die."""

    def __init__(self, workers: int, log: Path) -> None:
        super().__init__("the Dask cluster", python_module("flows.services.cluster", workers), log)

    def wait_for_address(self) -> str:
        """Block until the scheduler listens."""
        file = self.scratch / _ADDRESS_FILE
        return self.wait_for(lambda: file.read_text() if file.exists() else None)


def main(workers: int) -> None:
    """Run the cluster until this process is ended."""
    import dask.config
    from distributed import LocalCluster

    scratch = Path(os.environ[SCRATCH_VARIABLE])
    # Workers load Prefect while the server starts, not when their first task arrives.
    preload = [*dask.config.get("distributed.worker.preload"), "flows.worker.tasks"]
    dask.config.set(_SETTINGS | {"temporary-directory": str(scratch), "distributed.worker.preload": preload})
    with LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.INFO,  # the level at which a nanny says how its worker died
    ) as cluster:
        import_module("flows.worker.tasks")  # the scheduler needs it too, to read the tasks
        partial = scratch / "partial"
        partial.write_text(cluster.scheduler_address)
        partial.replace(scratch / _ADDRESS_FILE)
        threading.Event().wait()


if __name__ == "__main__":
    main(int(sys.argv[1]))

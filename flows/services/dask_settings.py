"""Dask's settings on the clusters that a sweep starts itself."""

SETTINGS: dict[str, object] = {
    # By default, a worker that is slow to restart is dropped for good.
    "distributed.deploy.lost-worker-timeout": "1000d",
    # A worker that joins, or runs out of cells, takes one that waits at another.
    "distributed.scheduler.work-stealing-interval": "200ms",
    # A solve's memory is not Dask's to spill, and a paused worker would wait for that in vain.
    "distributed.worker.memory.target": False,
    "distributed.worker.memory.spill": False,
    "distributed.worker.memory.pause": False,
    # Watching itself takes an idle worker a few percent of a core, and the GIL from the solver's callbacks.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.admin.tick.interval": "500ms",
    # These logs serve to debug Dask itself, and keep finished tasks in memory.
    "distributed.admin.low-level-log-length": 10,
}


def as_environment() -> dict[str, str]:
    """The settings as variables, for processes that start elsewhere."""
    return {
        "DASK_" + name.upper().replace(".", "__").replace("-", "_"): str(value)
        for name, value in SETTINGS.items()
    }

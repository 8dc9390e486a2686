"""What runs on a worker before its first cell."""

import fcntl
import hashlib
import os
import tempfile
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import solver
from flows.worker.host import provenance


def prepare() -> dict[str, Any]:
    """Compile or load the solver's kernels, and return the provenance.

    Workers of one installation on one machine take turns, so the first compiles and the rest load its cache.
    """
    # Here, and not when the first task is unpickled, which would keep the worker from its heartbeats.
    import_module("flows.worker.tasks")
    installation = hashlib.sha256(f"{os.getuid()} {solver.__file__}".encode()).hexdigest()[:16]
    with ExitStack() as stack:
        with suppress(OSError):  # without the lock, each compiles for itself
            file = stack.enter_context(Path(tempfile.gettempdir(), f"mdrsp-{installation}.lock").open("ab"))
            fcntl.flock(file, fcntl.LOCK_EX)
        solver.warm_up()
    return provenance()

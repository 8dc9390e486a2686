"""What runs on a worker before its first cell."""

import fcntl
import hashlib
import os
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import solver
from flows.quick_imports import without_collecting


def compile_in_turn() -> None:
    """Processes of one installation on one machine take turns: the first compiles, and the rest load that."""
    installation = hashlib.sha256(f"{os.getuid()} {solver.__file__}".encode()).hexdigest()[:16]
    with ExitStack() as stack:
        with suppress(OSError):  # without the lock, each compiles for itself
            file = stack.enter_context(Path(tempfile.gettempdir(), f"mdrsp-{installation}.lock").open("ab"))
            fcntl.flock(file, fcntl.LOCK_EX)
        solver.warm_up()


def prepare() -> tuple[str, ...]:
    """Load the solver and Prefect, and return what the user should be warned of."""
    compile_in_turn()
    if "flows.worker.prefect_internals" not in sys.modules:
        with without_collecting():
            from flows.worker import prefect_internals, tasks  # noqa: F401

            prefect_internals.load_engine()
    from solver.jit import cache_warnings

    return tuple(cache_warnings)

"""Compile the solver once for all the workers of a machine."""

import fcntl
import hashlib
import os
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import solver
from instances import Instance
from solver.api import warm_up_for


def compile_in_turn(instance: Instance | None = None) -> None:
    """Processes of one installation on one machine take turns: the first compiles, and the rest load that.

    With an instance, it is for the kernels that this one needs.
    """
    installation = hashlib.sha256(f"{os.getuid()} {solver.__file__}".encode()).hexdigest()[:16]
    with ExitStack() as stack:
        with suppress(OSError):  # without the lock, each compiles for itself
            file = stack.enter_context(Path(tempfile.gettempdir(), f"mdrsp-{installation}.lock").open("ab"))
            fcntl.flock(file, fcntl.LOCK_EX)
        if instance:
            warm_up_for(instance)
        else:
            solver.warm_up()

"""Stop SCIP from another thread, even in the middle of an LP."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import pyscipopt
from pyscipopt import Model

from solver.run import Run


@contextmanager
def interrupting(run: Run, scip: Model) -> Iterator[None]:
    """While inside, stopping the run interrupts SCIP's current LP. The plugins then end the search."""
    lock, active = threading.Lock(), True

    def interrupt() -> None:
        with lock:
            if active:
                _interrupt_lp(scip)

    run.on_stop = interrupt
    try:
        yield
    finally:
        with lock:
            active = False


def _interrupt_lp(scip: Model) -> None:
    # PySCIPOpt does not wrap SCIPinterruptLP. Where the symbol cannot be reached, the LP runs to its end.
    with suppress(OSError, AttributeError):
        unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        pointer = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(scip.to_ptr(False), b"scip")
        ctypes.CDLL(pyscipopt.scip.__file__).SCIPinterruptLP(ctypes.c_void_p(pointer), 1)

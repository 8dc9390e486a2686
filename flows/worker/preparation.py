"""What runs on a worker before its first cell."""

import sys

from flows.compilation import compile_in_turn
from flows.quick_imports import without_collecting


def prepare() -> tuple[str, ...]:
    """Load the solver and Prefect, and return what the user should be warned of."""
    compile_in_turn()
    if "flows.worker.prefect_internals" not in sys.modules:
        with without_collecting():
            from flows.worker import prefect_internals, tasks  # noqa: F401

            prefect_internals.load_engine()
    from solver.jit import cache_warnings

    return tuple(cache_warnings)

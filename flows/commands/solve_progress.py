"""What `solve` says on standard error while it works."""

import math
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from reports.amounts import CostFormat, percentage

if TYPE_CHECKING:
    from solver import Progress

_LOG_EVERY = 5.0  # seconds between lines when standard error is a file: signs of life against its length
_CLEAR_LINE = "\r\x1b[K"
_NO_MONEY = CostFormat()


def note(message: str) -> None:
    """One line on standard error."""
    _write(f"mdrsp: {message}\n")


@contextmanager
def compilation_notice() -> Iterator[None]:
    """Explain the wait, if numba compiles in the block. Loading from its cache sends no such event."""
    from numba.core import event

    class Notice(event.Listener):
        is_given = False

        def on_start(self, _: Any) -> None:
            if not self.is_given:
                self.is_given = True
                note("compiling the solver, which takes a minute or two; later runs reuse it")

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


@contextmanager
def live_line(costs: CostFormat = _NO_MONEY) -> Iterator[Callable[["Progress"], None]]:
    """A callback that rewrites one line on a terminal, and elsewhere logs a line now and then."""
    on_terminal = sys.stderr.isatty()
    next_log = _LOG_EVERY

    def update(progress: "Progress") -> None:
        nonlocal next_log
        incumbent = costs.figure(progress.objective) if math.isfinite(progress.objective) else "none yet"
        line = (
            f"incumbent {incumbent}  bound {costs.bound(progress.bound, progress.objective)}  "
            f"gap {percentage(progress.gap)}  time {progress.seconds:.1f} s"
        )
        if on_terminal:  # a line that wrapped could not be rewritten
            _write(_CLEAR_LINE + line[: shutil.get_terminal_size().columns - 1])
        elif progress.seconds >= next_log:
            next_log = progress.seconds + _LOG_EVERY
            _write(line + "\n")

    try:
        yield update
    finally:
        if on_terminal:
            _write(_CLEAR_LINE)


def _write(text: str) -> None:
    with suppress(OSError):  # a closed terminal or a full log must not end the solve
        sys.stderr.write(text)
        sys.stderr.flush()

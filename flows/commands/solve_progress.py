"""What `solve` says on standard error while it works."""

import math
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from flows.commands.solve_summary import amount, percentage

if TYPE_CHECKING:
    from solver import Progress

_LOG_EVERY = 5.0  # seconds between lines when standard error is a file: signs of life against its length
_COMPILING_AFTER = 4.0  # loading compiled code takes less than this many seconds, even on a busy machine
_CLEAR_LINE = "\r\x1b[K"


def note(message: str) -> None:
    """One line on standard error."""
    _write(f"mdrsp: {message}\n")


@contextmanager
def compilation_notice() -> Iterator[None]:
    """Explain the wait, if the block turns out to take long."""
    timer = threading.Timer(
        _COMPILING_AFTER, note, ["preparing the solver; the first run compiles it, in about a minute"]
    )
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


@contextmanager
def live_line() -> Iterator[Callable[["Progress"], None]]:
    """A callback that rewrites one line on a terminal, and elsewhere logs a line now and then."""
    on_terminal = sys.stderr.isatty()
    next_log = _LOG_EVERY

    def update(progress: "Progress") -> None:
        nonlocal next_log
        incumbent = amount(progress.objective) if math.isfinite(progress.objective) else "none yet"
        line = (
            f"incumbent {incumbent}  bound {amount(progress.bound)}  "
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

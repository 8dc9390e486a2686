"""One line of progress on standard error."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from flows.display import one_line

_LOG_SECONDS = 5.0  # between lines when standard error is a file: signs of life against its length
_TERMINAL_SECONDS = 0.1
_CLEAR_LINE = "\r\x1b[K"


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """A callback that rewrites the line on a terminal, and elsewhere logs it now and then."""
    on_terminal, shown = sys.stderr.isatty(), time.monotonic()
    pause = _TERMINAL_SECONDS if on_terminal else _LOG_SECONDS

    def update(text: str) -> None:
        nonlocal shown
        if time.monotonic() - shown >= pause:
            shown, line = time.monotonic(), one_line(text)
            width = shutil.get_terminal_size().columns - 1  # a line that wrapped could not be rewritten
            write(_CLEAR_LINE + line[:width] if on_terminal else line + "\n")

    try:
        yield update
    finally:
        if on_terminal:
            write(_CLEAR_LINE)


def write(text: str) -> None:
    """To standard error, at once."""
    with suppress(OSError):  # a closed terminal or a full log must not end the work
        sys.stderr.write(text)
        sys.stderr.flush()

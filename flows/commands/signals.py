"""Ctrl-C and SIGTERM, which end a command in the same way but for its exit status."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

INTERRUPTED = 128 + signal.SIGINT


class Stop:
    """The first signal raises KeyboardInterrupt. Later ones must not cut the clean-up short."""

    def __init__(self, seconds: float | None) -> None:
        self.exit_status = INTERRUPTED
        self.is_armed = True
        self._seconds = seconds

    def __call__(self, number: int, _: object) -> None:
        if not self.is_armed:
            return
        self.is_armed, self.exit_status = False, 128 + number
        if self._seconds is not None:
            timer = threading.Timer(self._seconds, os._exit, [self.exit_status])
            timer.daemon = True
            timer.start()
        raise KeyboardInterrupt


@contextmanager
def stop_on_signals(within: float | None = None) -> Iterator[Stop]:
    """The process ends `within` so many seconds, even if a library swallows the exception or hangs."""
    stop = Stop(within)
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                stack.callback(signal.signal, number, signal.signal(number, stop))
        yield stop

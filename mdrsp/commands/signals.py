"""Ctrl-C and SIGTERM, which end a command in the same way but for its exit status, and the alarm."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

INTERRUPTED = 128 + signal.SIGINT
_LONGEST_TIMER = 1e8  # seconds; macOS takes no more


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


class OutOfTime(BaseException):
    """Like KeyboardInterrupt, it passes every handler of errors."""


@contextmanager
def time_limited(seconds: float | None) -> Iterator[None]:
    """Raise OutOfTime wherever the block is after so many seconds."""
    if seconds is None:
        yield
        return

    def expire(*_: object) -> None:
        raise OutOfTime

    with ExitStack() as stack:
        stack.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, expire))
        stack.callback(signal.setitimer, signal.ITIMER_REAL, 0)
        signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST_TIMER))
        yield

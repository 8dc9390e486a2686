"""One sweep to a directory, and what that sweep is doing now.

The lock is the kernel's, so it ends with its process, however that ends.
"""

import errno
import fcntl
import json
import os
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Self

from reports import StoreError

_LOCK_FILE = ".lock"
_ACTIVITY_FILE = ".activity.json"
_PROBE_SECONDS = 1.0  # `mdrsp status` holds the lock for an instant, and must not turn a sweep away
_READ_ONLY = (errno.EACCES, errno.EPERM, errno.EROFS)


@dataclass(frozen=True)
class Running:
    """A cell that a worker has now."""

    label: str
    worker: str
    since: float
    key: str = ""


@dataclass(frozen=True)
class Activity:
    """The sweep that holds a directory."""

    owner: str
    running: tuple[Running, ...] = ()


class DirectoryLock:
    """Creates the directory and holds it. Raises StoreError if it is busy or cannot be written."""

    def __init__(self, directory: Path, command: str = "sweep", option: str = "--out") -> None:
        self._directory, self._command, self._option = directory, command, option
        self._published: Sequence[Running] | None = None

    def __enter__(self) -> Self:
        try:
            self._directory.mkdir(parents=True, exist_ok=True)
            self._file = (self._directory / _LOCK_FILE).open("ab")
        except OSError as error:
            cause = "the folder is read-only or not yours" if error.errno in _READ_ONLY else error.strerror
            raise StoreError(f"cannot write to {self._directory}: {cause}") from error
        try:
            self._acquire()
        except BaseException:
            self._file.close()
            raise
        self.publish([])
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            (self._directory / _ACTIVITY_FILE).unlink()
        self._file.close()

    def publish(self, running: Sequence[Running]) -> None:
        """Tell `mdrsp status` what is running. That is not worth stopping a sweep for, so it never fails."""
        if running == self._published:
            return
        self._published = running
        owner = f"process {os.getpid()} on {socket.gethostname()}"
        with suppress(OSError):
            partial = self._directory / f"{_ACTIVITY_FILE}.tmp"
            partial.write_text(json.dumps([owner, [astuple(cell) for cell in running]]))
            partial.replace(self._directory / _ACTIVITY_FILE)

    def _acquire(self) -> None:
        deadline = time.monotonic() + _PROBE_SECONDS
        while time.monotonic() < deadline:
            try:
                return fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.05)
            except OSError as error:
                raise StoreError(
                    f"cannot lock {self._directory}: {error.strerror}. Choose a file system with locks."
                ) from error
        raise StoreError(
            f"{self._directory} is busy: another {self._command} ({_read_activity(self._directory).owner}) "
            f"is writing to it. Wait for that one, or choose another directory with {self._option}."
        )


def current_activity(directory: Path) -> Activity | None:
    """What the sweep in this directory is doing, or None if none is running."""
    try:
        with (directory / _LOCK_FILE).open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return _read_activity(directory)
    except OSError:
        pass
    return None


def _read_activity(directory: Path) -> Activity:
    try:
        owner, running = json.loads((directory / _ACTIVITY_FILE).read_bytes())
        return Activity(owner, tuple(Running(*cell) for cell in running))
    except (OSError, ValueError, TypeError):
        return Activity("an unknown process")

"""A background process that cannot outlive the one that started it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

from instances import InputError

T = TypeVar("T")

# Generous: a loaded machine or a cold network file system is slow, and a start that fails says so at once.
START_SECONDS = 300.0
SCRATCH_VARIABLE = "MDRSP_SCRATCH"
FAILURE_MARK = "mdrsp: "
"""A service that knows why it stops ends its log with this and the message."""
_LOG_LINES_SHOWN = 5


class ServiceError(InputError):
    """A server, a scheduler or a worker cannot be used."""


def python_module(name: str, *arguments: object) -> list[str]:
    """The command that runs a module. -P keeps a user's `solver.py` or `reports/` from hiding ours."""
    return [sys.executable, "-P", "-m", name, *map(str, arguments)]


class Service:
    """A command in a session of its own, out of Ctrl-C's reach, with a scratch folder that ends with it."""

    def __init__(
        self,
        name: str,
        command: Sequence[str],
        log: Path,
        *,
        environment: Mapping[str, str] | None = None,
        descriptors: Sequence[int] = (),
        grace: float = 0.0,
    ) -> None:
        self.name, self.log = name, log
        try:
            log.parent.mkdir(parents=True, exist_ok=True)
            with log.open("wb") as output:
                self.scratch = Path(tempfile.mkdtemp(prefix="mdrsp-"))
                self._tether = subprocess.Popen(
                    python_module("flows.services.tether", grace, self.scratch, *command),
                    stdin=subprocess.PIPE,
                    stdout=output,
                    stderr=output,
                    # PYTHONSAFEPATH does for the command's own children what -P does for it.
                    env={
                        **os.environ,
                        **(environment or {}),
                        SCRATCH_VARIABLE: str(self.scratch),
                        "PYTHONSAFEPATH": "1",
                    },
                    pass_fds=descriptors,
                    start_new_session=True,
                )
        except OSError as error:
            raise ServiceError(f"cannot start {name}: {error}") from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the command and all that it started, and wait for that."""
        assert self._tether.stdin is not None
        self._tether.stdin.close()
        self._tether.wait()

    def check_alive(self) -> None:
        """Raise ServiceError if the command has ended."""
        if error := self.last_words(0.0):
            raise error

    def last_words(self, timeout: float = 2.0) -> ServiceError | None:
        """The end of the log as an error, if the command has ended or does so in this time."""
        try:
            self._tether.wait(timeout)
        except subprocess.TimeoutExpired:
            return None
        log = ""
        with suppress(OSError):
            log = self.log.read_text(errors="replace").strip()
        _, marked, message = f"\n{log}".rpartition(f"\n{FAILURE_MARK}")
        lines = [f"{self.name} stopped. Its log is {self.log}", *log.splitlines()[-_LOG_LINES_SHOWN:]]
        return ServiceError(message if marked else "\n  ".join(lines))

    def wait_for(self, probe: Callable[[], T | None]) -> T:
        """Poll until `probe` gives a value that is true."""
        deadline = time.monotonic() + START_SECONDS
        while not (value := probe()):
            self.check_alive()
            if time.monotonic() > deadline:
                raise ServiceError(f"{self.name} did not start in {START_SECONDS:g} s. Its log is {self.log}")
            time.sleep(0.05)
        return value

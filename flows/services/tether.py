"""Run a command until standard input closes, then end it and all that it started.

    python -m flows.services.tether GRACE SCRATCH COMMAND...

The kernel closes the pipe when its owner dies, so this works after SIGKILL too, when no clean-up code runs.
"""

import os
import select
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil

_POLL_SECONDS = 0.2


def main(grace: float, scratch: str, command: list[str]) -> int:
    """Give the command `grace` seconds after SIGTERM, remove the folder `scratch`, and return its status."""
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda received, _: signals.append(received))
    # A listening socket that our owner passed is meant for the command.
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, process_group=0, close_fds=False)
    while child.poll() is None and not signals and not select.select([sys.stdin], [], [], _POLL_SECONDS)[0]:
        pass

    # The group holds the orphans, and the descendants hold those that left it, as Prefect's flow runs do.
    descendants = psutil.Process().children(recursive=True)
    for number, seconds in ((signal.SIGTERM, grace), (signal.SIGKILL, 1.0)):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, number)
        for process in descendants:
            with suppress(psutil.Error):
                process.send_signal(number)
        deadline = time.monotonic() + seconds
        while any(map(_is_running, descendants)) and time.monotonic() < deadline:
            time.sleep(0.02)
    shutil.rmtree(scratch, ignore_errors=True)
    return child.wait()


def _is_running(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]), sys.argv[2], sys.argv[3:]))

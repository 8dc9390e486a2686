"""How a worker died. Dask has no public call for that, so pyproject.toml caps its version."""

import re
import signal
import time
from contextlib import suppress

from distributed import Client

_NANNY_SECONDS = 3.0
_NANNY_ATTEMPTS = 15  # a nanny learns of a death a moment after the scheduler does


def cause_of_death(client: Client, pid: int, nanny: str | None, memory_limit: int | None) -> str | None:
    """How the worker crashed, or None if it was told to stop, or its job or machine ended around it."""
    for _ in range(_NANNY_ATTEMPTS if nanny else 0):
        log = _log_of(client, str(nanny))
        if log is None:
            return None
        if f"(pid={pid}) exceeded" in log:
            return f"ran out of memory: it exceeded its memory limit of {(memory_limit or 0) / 1e9:.2g} GB"
        if "Closing Nanny" in log:
            return None
        if exited := re.search(rf"process {pid} (exited with status \d+)", log):
            return exited[1]
        if killed := re.search(rf"process {pid} was killed by signal (\d+)", log):
            number = int(killed[1])
            if number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
                return None
            hint = ", as when the system runs out of memory" if number == signal.SIGKILL else ""
            return f"was killed by signal {number} ({signal.strsignal(number)}){hint}"
        time.sleep(0.2)
    return "crashed or was killed"


def _log_of(client: Client, nanny: str) -> str | None:
    # `Client.get_worker_logs` finds a nanny only through its living worker.
    with suppress(Exception):
        logs = client.sync(
            client.scheduler.broadcast,
            msg={"op": "get_logs", "n": 200},
            workers=[nanny],
            on_error="ignore",
            callback_timeout=_NANNY_SECONDS,
        )
        return "\n".join(line for _, line in logs[nanny])
    return None

"""What a worker records about its machine."""

import platform
import socket
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from typing import Any


@cache
def provenance() -> dict[str, Any]:
    """This machine's fields of a Record."""
    cpu = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration), open("/proc/cpuinfo") as lines:
        cpu = next(line for line in lines if line.startswith("model name")).partition(":")[2].strip()
    return {"package_version": version("mdrsp"), "host": socket.gethostname(), "cpu": cpu}

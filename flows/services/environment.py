"""Prefect's settings, which it reads from the environment when it is first imported."""

import os
from pathlib import Path


def keep_private() -> None:
    """Turn off Prefect's telemetry, and keep loopback traffic from a proxy, unless the user has chosen."""
    os.environ.setdefault("DO_NOT_TRACK", "1")
    os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
    os.environ.setdefault("PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY", "false")
    direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    if direct != "*" and "127.0.0.1" not in direct.split(","):
        os.environ["no_proxy"] = ",".join(filter(None, [direct, "127.0.0.1"]))


def keep_quiet() -> None:
    """Leave the terminal to the progress bar. A server still gets Prefect's logs."""
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")


def prefect_home() -> Path:
    """Where Prefect keeps its files."""
    return Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser().absolute()

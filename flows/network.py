"""Where this process's traffic may go. Prefect and httpx read that from the environment."""

import os
import re
from urllib.parse import urlsplit

_PROXY_VARIABLES = ("all_proxy", "http_proxy", "https_proxy", "ws_proxy", "wss_proxy", "socks_proxy")
_ANSWER_SECONDS = 10.0


def keep_private() -> None:
    """Turn off Prefect's telemetry, unless the user has chosen. Call it before Prefect is imported."""
    os.environ.setdefault("DO_NOT_TRACK", "1")
    os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
    os.environ.setdefault("PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY", "false")


def is_loopback(host: str) -> bool:
    """Whether only this machine can reach this name or address."""
    return bool(re.fullmatch(r"localhost|::1|127(\.\d+){3}", host))


def connect_directly(api_url: str, *, is_ours: bool = False) -> None:
    """Use no proxy for this server, if it is on loopback or the sweep's own."""
    host = urlsplit(api_url).hostname or ""
    if not (is_ours or is_loopback(host)):
        return
    direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    if direct != "*" and host not in direct.split(","):
        os.environ["no_proxy"] = ",".join(filter(None, [direct, host]))
    # httpx sets every proxy up even if no request will use it, and fails on a kind that it does not have.
    for name, proxy in list(os.environ.items()):
        if name.lower() in _PROXY_VARIABLES and re.match(r"(?!https?:)\w+://", proxy):
            del os.environ[name]


def server_fault(api_url: str, timeout: float = _ANSWER_SECONDS) -> str | None:
    """Why the Prefect API at this URL cannot be used from here, or None if it answers."""
    import httpx

    try:
        # Only reachability is at stake here. Prefect's own client applies the user's certificate settings.
        status = httpx.get(f"{api_url.rstrip('/')}/health", timeout=timeout, verify=False).status_code
    except (httpx.HTTPError, httpx.InvalidURL, ImportError, ValueError) as error:  # or an unusable proxy
        return str(error) or type(error).__name__
    return f"HTTP status {status}" if status == httpx.codes.NOT_FOUND or status >= 500 else None

"""Starting a Prefect server on loopback, and asking any Prefect server whether it is up."""

import socket
from pathlib import Path

import httpx

from flows.services.process import Service, ServiceError, python_module

_ANSWER_SECONDS = 10.0


def server_fault(api_url: str, timeout: float = _ANSWER_SECONDS) -> str | None:
    """Why the Prefect API at this URL cannot be used from here, or None if it answers."""
    try:
        # Only reachability is at stake here. Prefect's own client applies the user's certificate settings.
        status = httpx.get(f"{api_url.rstrip('/')}/health", timeout=timeout, verify=False).status_code
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        return str(error) or type(error).__name__
    return f"HTTP status {status}" if status == httpx.codes.NOT_FOUND or status >= 500 else None


class Server(Service):
    """A Prefect server. Only a `lasting` one has the UI, and keeps its runs in PREFECT_HOME's database."""

    def __init__(self, log: Path, *, port: int = 0, lasting: bool = False) -> None:
        # Binding here leaves no moment in which another process could take the port.
        try:
            listener = socket.create_server(("127.0.0.1", port))
        except (OSError, OverflowError) as error:
            raise ServiceError(f"cannot listen on port {port}: {error}. Choose another PORT.") from error
        with listener:
            self.address = f"http://127.0.0.1:{listener.getsockname()[1]}"
            self.api_url = f"{self.address}/api"
            kind = "lasting" if lasting else "temporary"
            super().__init__(
                "the Prefect server",
                python_module("flows.services.server_process", listener.fileno(), kind),
                log,
                environment={"PREFECT_API_URL": self.api_url},
                descriptors=[listener.fileno()],
                grace=3.0 if lasting else 0.0,
            )

    def wait_until_up(self) -> None:
        """Block until the API answers."""
        self.wait_for(lambda: server_fault(self.api_url, timeout=1.0) is None)

"""Starting a Prefect server, and checking somebody else's."""

import os
import re
import secrets
import socket
from pathlib import Path

from flows.network import connect_directly, server_fault
from flows.services.process import Service, ServiceError, python_module


def prefect_home() -> Path:
    """Where Prefect keeps its files."""
    return Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser().absolute()


class Server(Service):
    """A Prefect server. Only a `lasting` one has the UI, and keeps its runs in PREFECT_HOME's database.

    A temporary one has a random password, since it may listen beyond loopback, or on a shared machine.
    """

    def __init__(self, log: Path, *, host: str = "127.0.0.1", port: int = 0, lasting: bool = False) -> None:
        # Binding here leaves no moment in which another process could take the port.
        try:
            listener = socket.create_server((host, port))
        except (OSError, OverflowError) as error:
            if port:
                raise ServiceError(f"cannot listen on port {port}: {error}. Choose another port.") from error
            raise ServiceError(f"cannot listen at host {host}: {error}") from error
        with listener:
            self.address = f"http://{host}:{listener.getsockname()[1]}"
            self.api_url = f"{self.address}/api"
            self.password = None if lasting else f"mdrsp:{secrets.token_urlsafe()}"
            connect_directly(self.api_url, is_ours=True)
            settings = {"PREFECT_API_URL": self.api_url}
            if self.password:
                settings["PREFECT_SERVER_API_AUTH_STRING"] = self.password
            super().__init__(
                "the Prefect server",
                python_module(
                    "flows.services.server_process", listener.fileno(), "lasting" if lasting else "temporary"
                ),
                log,
                environment=settings,
                descriptors=[listener.fileno()],
                grace=3.0 if lasting else 0.0,
            )

    def wait_until_up(self) -> None:
        """Block until the API answers."""
        self.wait_for(lambda: server_fault(self.api_url, timeout=1.0) is None)


def check_server(api_url: str) -> None:
    """Raise ServiceError unless the server of Prefect's settings answers, and accepts their credentials."""
    import httpx
    from prefect import get_client

    connect_directly(api_url)
    shown = re.sub(r"//[^/]*@", "//", api_url)
    if not (fault := server_fault(api_url)):
        try:
            with get_client(sync_client=True) as client:
                client.read_flows(limit=1)
            return
        except Exception as error:
            fault = str(error).partition("\n")[0] or type(error).__name__
            status = error.response.status_code if isinstance(error, httpx.HTTPStatusError) else None
            if status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
                raise ServiceError(
                    f"the Prefect API at {shown} refuses our credentials (HTTP status {status}): "
                    "check PREFECT_API_KEY, or PREFECT_API_AUTH_STRING for a server of your own"
                ) from None
    raise ServiceError(
        f"cannot reach the Prefect API at {shown}: {fault.replace(api_url, shown)}. "
        "Start that server, or unset PREFECT_API_URL (also with `prefect config unset`) "
        "and the sweep starts its own."
    )

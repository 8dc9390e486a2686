"""The workers that a sweep's driver has set aside for a running cell."""

from collections.abc import Callable, Collection
from contextlib import suppress
from copy import copy
from typing import Any

from distributed import Client, Worker


class IdleWorkers:
    """A `WorkerSource` on the cell's own worker. It opens a client only once there is some."""

    def __init__(self, worker: Worker, allotted: Callable[[], Collection[str]]) -> None:
        self._worker, self._allotted = worker, allotted
        self._client: Client | None = None

    def connect(self) -> Client | None:
        if self._allotted():
            security: Any = copy(self._worker.security)  # its attributes are slots that mypy cannot see
            if security.tls_client_cert is None:  # a batch job is given only the worker's key
                security.tls_client_cert = security.tls_worker_cert
                security.tls_client_key = security.tls_worker_key
            self._client = Client(self._worker.scheduler.address, security=security, set_as_default=False)
        return self._client

    def offered(self, client: Client, present: Collection[str]) -> Collection[str]:
        return set(present).intersection(self._allotted())

    def lost(self) -> str:
        return "the Dask scheduler does not answer"

    def close(self) -> None:
        """When the cell ends."""
        if self._client:
            with suppress(Exception):
                self._client.close(timeout=1)

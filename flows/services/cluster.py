"""The three kinds of Dask cluster that a sweep runs on. Importing this does not load Dask."""

import logging
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from flows.services.process import Service, ServiceError, python_module
from flows.services.versions import version_fault

if TYPE_CHECKING:
    from distributed import Client

ADDRESS_FILE = "address"
"""In a cluster's scratch folder, once its scheduler listens."""
_CONNECT_SECONDS = 10


class Cluster:
    """Somebody else's scheduler. The kinds that a sweep starts itself have a `_service`."""

    adapts_to_queue = True
    """Whether it may start more workers when it sees tasks wait."""
    waiting_note: str | None
    """What to say while there is no worker. None if that is never normal."""
    _service: Service | None = None

    def __init__(self, address: str) -> None:
        self.address, self.waiting_note = address, f"Waiting for workers to join {address}."

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._service:
            self._service.__exit__()

    def connect(self) -> "Client":
        """A client, or ServiceError where Dask would hang or raise."""
        from distributed import Client

        _quieten_dask()
        if self._service:
            file = self._service.scratch / ADDRESS_FILE
            self.address = self._service.wait_for(lambda: file.read_text() if file.exists() else None)
        try:
            client = Client(
                self.address, timeout=_CONNECT_SECONDS, set_as_default=False, security=self._security()
            )
            fault = None if self._service else version_fault(client.run_on_scheduler)
        except Exception as error:  # a wrong address can fail in any layer, from its syntax to the protocol
            if self._service:
                raise self.lost() from error
            raise ServiceError(
                f"cannot reach a Dask scheduler at {self.address}: {str(error) or type(error).__name__}. "
                "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
            ) from error
        if fault is not None:
            client.close()
            raise ServiceError(f"cannot use the Dask scheduler at {self.address}: {fault}")
        return client

    def provide_for(self, cells: int, client: "Client") -> None:
        """So many cells are unfinished."""

    def lost(self) -> ServiceError:
        """Why the scheduler no longer answers."""
        return (self._service and self._service.last_words()) or ServiceError(
            f"lost the Dask scheduler at {self.address}. "
            "The work so far is stored: run the sweep again to resume."
        )

    def _security(self) -> Any:
        return None


class LocalCluster(Cluster):
    """A scheduler on loopback, and workers of one thread each that restart when they die."""

    def __init__(self, workers: int, logs: Path) -> None:
        self.address, self.waiting_note, self.adapts_to_queue = "", None, False
        command = python_module("flows.services.local_process", workers)
        self._service = Service("the Dask cluster", command, logs / "dask.log")


def publish_address(scratch: Path, address: str) -> None:
    """In a cluster's process: tell the sweep where to connect."""
    partial = scratch / "partial"
    partial.write_text(address)
    partial.replace(scratch / ADDRESS_FILE)


def _quieten_dask() -> None:
    """Drop Dask's own account of the faults that a sweep explains itself."""
    from distributed.versions import VersionMismatchWarning

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", category=VersionMismatchWarning)
    warnings.filterwarnings("ignore", message="Sending large graph")

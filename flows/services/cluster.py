"""The three kinds of Dask cluster that a sweep or a solve runs on. Importing this does not load Dask."""

import logging
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flows.services.process import Service, ServiceError, python_module
from flows.versions import version_fault
from instances import InputError

if TYPE_CHECKING:
    from distributed import Client

_ADDRESS_FILE = "address"
"""In a cluster's scratch folder, once its scheduler listens."""
_CONNECT_SECONDS = 10


def check_choice(workers: int | None, scheduler: str | None, cluster: str | None) -> None:
    """Of the options that choose a cluster. Raises InputError."""
    options = {"--workers": workers, "--scheduler": scheduler, "--cluster": cluster}
    if len(given := [name for name, value in options.items() if value is not None]) > 1:
        raise InputError(f"give either {given[0]} or {given[1]}, not both")
    if workers is not None and workers < 1:
        raise InputError(f"--workers must be 1 or more, not {workers}")
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler is empty: give an address such as tcp://HOST:8786")


class Cluster(ABC):
    """A Dask scheduler and its workers."""

    adapts_to_queue = False
    """Whether it may start more workers when it sees tasks wait."""
    waiting_note: str | None = None
    """What to say while there is no worker. None if that is never normal."""
    address = ""

    @abstractmethod
    def connect(self) -> "Client":
        """A client, or ServiceError where Dask would hang or raise."""

    def provide_for(self, cells: int, client: "Client") -> None:  # noqa: B027
        """So many cells are unfinished."""

    def close(self) -> None:  # noqa: B027
        """Stop what was started for the sweep. It may be called again."""

    def last_words(self) -> ServiceError | None:
        """Why its process has ended, if it has one."""
        return None

    def lost(self) -> ServiceError:
        """Why the scheduler no longer answers."""
        return self.last_words() or ServiceError(
            f"lost the Dask scheduler at {self.address}. "
            "The work so far is stored: run the sweep again to resume."
        )


class OutsideCluster(Cluster):
    """Somebody else's scheduler."""

    adapts_to_queue = True

    def __init__(self, address: str) -> None:
        self.address, self.waiting_note = address, f"Waiting for workers to join {address}."

    def connect(self) -> "Client":
        try:
            client = _client(self.address)
            fault = version_fault(client.run_on_scheduler)
        except Exception as error:  # a wrong address can fail in any layer, from its syntax to the protocol
            raise ServiceError(
                f"cannot reach a Dask scheduler at {self.address}: {str(error) or type(error).__name__}. "
                "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
            ) from error
        if fault is not None:
            client.close()
            raise ServiceError(f"cannot use the Dask scheduler at {self.address}: {fault}")
        return client


class OwnCluster(Cluster):
    """A scheduler in a process that the sweep starts."""

    def __init__(self, command: Sequence[str], logs: Path, **options: Any) -> None:
        self._service = Service("the Dask cluster", command, logs / "dask.log", **options)

    def connect(self) -> "Client":
        file = self._service.scratch / _ADDRESS_FILE
        self.address = self._service.wait_for(lambda: file.read_text() if file.exists() else None)
        try:
            return _client(self.address, self._security())
        except Exception as error:
            raise self.lost() from error

    def close(self) -> None:
        self._service.close()

    def last_words(self) -> ServiceError | None:
        return self._service.last_words()

    def _security(self) -> Any:
        return None


class LocalCluster(OwnCluster):
    """A scheduler on loopback, and workers of one thread each that restart when they die."""

    def __init__(self, workers: int, logs: Path, *, for_one_solve: bool = False) -> None:
        kind = "solve" if for_one_solve else "sweep"
        super().__init__(python_module("flows.services.local_process", workers, kind), logs)


def publish_address(scratch: Path, address: str) -> None:
    """In a cluster's process: tell the sweep where to connect."""
    partial = scratch / "partial"
    partial.write_text(address)
    partial.replace(scratch / _ADDRESS_FILE)


def _client(address: str, security: Any = None) -> "Client":
    """It leaves out Dask's own account of the faults that a sweep explains itself."""
    from distributed import Client
    from distributed.versions import VersionMismatchWarning

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", category=VersionMismatchWarning)
    warnings.filterwarnings("ignore", message="Sending large graph")
    return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False, security=security)

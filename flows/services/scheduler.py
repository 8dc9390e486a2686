"""Connecting to a Dask scheduler, with a clear message where Dask would hang or raise."""

import logging
import warnings

from distributed import Client
from distributed.versions import VersionMismatchWarning

from flows.services.environment import keep_private
from flows.services.process import ServiceError
from flows.services.versions import version_fault

CONNECT_SECONDS = 10


def quieten_dask() -> None:
    """Drop Dask's own account of the faults that a sweep explains itself."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", category=VersionMismatchWarning)
    warnings.filterwarnings("ignore", message="Sending large graph")


def check_scheduler(address: str) -> None:
    """Raise ServiceError unless an outside scheduler answers and has this process's versions."""
    try:
        with Client(address, timeout=CONNECT_SECONDS, set_as_default=False) as client:
            fault = version_fault(client.run_on_scheduler)
            if fault is None:
                client.run_on_scheduler(keep_private)  # it imports Prefect to read our tasks
    except Exception as error:  # a wrong address can fail in any layer, from its syntax to the protocol
        raise ServiceError(
            f"cannot reach a Dask scheduler at {address}: {str(error) or type(error).__name__}. "
            "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
        ) from error
    if fault is not None:
        raise ServiceError(f"cannot use the Dask scheduler at {address}: {fault}")

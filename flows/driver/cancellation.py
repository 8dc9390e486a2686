"""Noticing that the flow run was cancelled in Prefect. Only a deployment has a worker to do that."""

import contextvars
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from prefect import get_client
from prefect.runtime import flow_run

_POLL_SECONDS = 2.0


@contextmanager
def watch_for_cancel() -> Iterator[threading.Event]:
    """An event that is set on a cancel. It asks in a thread, so that a silent server holds nothing up."""
    cancelled, over = threading.Event(), threading.Event()

    def poll() -> None:
        while not over.wait(_POLL_SECONDS):
            with suppress(Exception):
                state = get_client(sync_client=True).read_flow_run(flow_run.id).state
                if state and (state.is_cancelling() or state.is_cancelled()):
                    cancelled.set()

    threading.Thread(target=contextvars.copy_context().run, args=[poll], daemon=True).start()
    try:
        yield cancelled
    finally:
        over.set()

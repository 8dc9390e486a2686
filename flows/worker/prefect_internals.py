"""The calls that Prefect does not promise to keep. pyproject.toml caps its version for their sake.

prefect-dask makes the same calls for every task, which then takes longer to start than many solves take.
Here a worker joins the flow run once.
"""

import contextvars
import pickle
from collections.abc import Callable
from contextlib import ExitStack
from datetime import timedelta
from importlib import import_module
from typing import Any, ClassVar, TypeVar

import cloudpickle
from prefect.client.schemas.objects import State, TaskRun
from prefect.context import (
    FlowRunContext,
    SettingsContext,
    SyncClientContext,
    hydrated_context,
    serialize_context,
)
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED, temporary_settings
from prefect.utilities.engine import emit_task_run_state_change_event

T = TypeVar("T")


def load_engine() -> None:
    """Do now what Prefect leaves to a process's first task, so that forked workers share it."""
    import_module("prefect.task_engine")
    with hydrated_context():
        pass


def packed_flow_run() -> bytes:
    """On the driver: the current flow run and settings, for `FlowRunLink`."""
    # The driver has checked the server. A worker's own check would fail its cells if the server were lost.
    with temporary_settings({PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED: False}):
        return bytes(cloudpickle.dumps(serialize_context()))


def end_task_run(task_run: TaskRun, state: State[Any]) -> None:
    """Record the end of a task run that cannot report it.

    The API would refuse a run that the server has not heard of yet. An event is ordered by its time.
    """
    last = task_run.state
    assert last is not None
    state.timestamp = max(state.timestamp, last.timestamp + timedelta(milliseconds=1))
    task_run = task_run.model_copy(update={"end_time": state.timestamp})
    emit_task_run_state_change_event(task_run, last, state)


def flush(timeout: float) -> None:
    """Deliver this process's events and logs, and close their connections."""
    EventsWorker.drain_all(timeout=timeout)
    APILogWorker.drain_all(timeout=timeout)


class FlowRunLink:
    """Makes the tasks that a worker calls part of the driver's flow run."""

    _latest: ClassVar["FlowRunLink | None"] = None

    def __init__(self, packed: bytes) -> None:
        self._context, self._stack = contextvars.Context(), ExitStack()
        self._context.run(self._join, pickle.loads(packed))

    def _join(self, flow_run: dict[str, Any]) -> None:
        self._stack.enter_context(SettingsContext(**flow_run["settings_context"]))
        client = self._stack.enter_context(SyncClientContext.get_or_create()).client
        self._stack.enter_context(hydrated_context(flow_run, client))

    def run(self, function: Callable[[], T]) -> T:
        """Call a function that calls tasks."""
        if FlowRunLink._latest is not self:
            # Prefect keeps one connection for events, to whichever server this process used first.
            EventsWorker.drain_all(timeout=0)
            FlowRunLink._latest = self
        return self._context.copy().run(_without_history, function)

    def close(self, timeout: float) -> None:
        """Deliver what is left to tell."""
        if FlowRunLink._latest is self:
            flush(timeout)
        self._context.run(self._stack.close)


def _without_history(function: Callable[[], T]) -> T:
    """The flow run's context notes every task's result, and would grow with each cell."""
    context = FlowRunContext.get()
    assert context is not None
    with context.model_copy(update={"run_results": {}, "task_run_assets": {}}):
        return function()

"""What a worker tells the driver. It travels as a Dask event, so it needs no shared disk."""

from dataclasses import dataclass
from typing import Any

from reports import Record


@dataclass(frozen=True)
class Ready:
    """The worker has loaded the solver, and takes cells from now on."""

    worker: str
    provenance: dict[str, Any]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Unfit:
    """The worker takes no cells."""

    worker: str
    reason: str
    had_cells: bool = False
    """Whether it was ready before, so that Dask may have cells waiting at it."""


@dataclass(frozen=True)
class Leaving:
    """The worker is closing in good order."""

    worker: str


@dataclass(frozen=True)
class Started:
    """An attempt at a cell has begun. `key` is its Dask task's."""

    key: str
    worker: str


@dataclass(frozen=True)
class TaskRunning:
    """The attempt has entered this Prefect task run, which the driver ends if the attempt cannot."""

    key: str
    task_run: Any


@dataclass(frozen=True)
class Checkpoint:
    """What the attempt has reached so far."""

    key: str
    record: Record


@dataclass(frozen=True)
class TreeSent:
    """The attempt's tree is in the scheduler's metadata. It is too large for an event, which lingers."""

    key: str
    name: str


@dataclass(frozen=True)
class Note:
    """Something that the user should know of the attempt."""

    key: str
    text: str


@dataclass(frozen=True)
class Finished:
    """The attempt's outcome. A task's result would die with its worker until the driver had fetched it."""

    key: str
    record: Record


WorkerNews = Ready | Unfit | Leaving
AttemptNews = Started | TaskRunning | Checkpoint | TreeSent | Note | Finished

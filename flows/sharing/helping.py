"""What runs on a Dask worker that helps with a solve. The scheduler imports this, so it loads no kernel."""

import threading
import time
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import instances
from flows.compilation import compile_in_turn
from flows.failures import describe
from solver.outside import source_digest

if TYPE_CHECKING:
    from solver.search.sharing.helper import Helper

_ORPHANED_SECONDS = 60.0
"""A helper that hears nothing for so long has lost its solve, and frees the worker."""


@dataclass
class _Seat:
    helper: "Helper"
    heard: float = field(default_factory=time.monotonic)


_seats: dict[str, _Seat] = {}
"""By the name of the solve's team."""


def join(team: str, instance: bytes, digest: str) -> str | None:
    """A task: take the instance, and get ready. Return why this worker cannot help, if it cannot."""
    if digest != source_digest():
        return "its copy of the solver's code differs from this machine's"
    try:
        problem = instances.from_bytes(instance)
        compile_in_turn(problem)
        from solver.search.sharing.helper import Helper
    except Exception as error:
        return f"it cannot load the solver: {describe(error)}"
    leave(team)
    _seats[team] = seat = _Seat(Helper(problem))
    threading.Thread(target=_leave_if_orphaned, args=(team, seat), daemon=True).start()
    return None


def work(team: str, task: bytes) -> bytes | str | None:
    """A task: the answer, or the solver's error, or None if this worker has left the team."""
    try:
        return seat.helper.work(task) if (seat := _seats.get(team)) else None
    except Exception as error:
        return describe(error)


def exchange(team: str, incumbent: bytes | None) -> bytes | None:
    """For `Client.run`: a sign of life with the best solution, for a better one. KeyError if it has left."""
    seat = _seats[team]
    seat.heard = time.monotonic()
    return incumbent and seat.helper.exchange(incumbent)


def leave(team: str) -> None:
    """For `Client.run`: stop the task at hand, which Dask itself cannot, and forget the instance."""
    if seat := _seats.pop(team, None):
        seat.helper.stop()


def _leave_if_orphaned(team: str, seat: _Seat) -> None:
    while _seats.get(team) is seat:
        if time.monotonic() - seat.heard > _ORPHANED_SECONDS:
            leave(team)
        time.sleep(1.0)

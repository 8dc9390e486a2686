"""What `solve` says on standard error while it works."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from mdrsp.commands.progress_line import progress_line, write
from reports.presentation.amounts import CostFormat, percentage

if TYPE_CHECKING:
    from solver import Progress

_NO_MONEY = CostFormat()


def note(message: str) -> None:
    """One line on standard error."""
    write(f"mdrsp: {message}\n")


@contextmanager
def compilation_notice() -> Iterator[None]:
    """Explain the wait, if numba compiles in the block. Loading from its cache sends no such event."""
    from numba.core import event

    class Notice(event.Listener):
        is_given = False

        def on_start(self, _: Any) -> None:
            if not self.is_given:
                self.is_given = True
                note("compiling the solver, which takes a minute or two; later runs reuse it")

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


@contextmanager
def live_line(costs: CostFormat = _NO_MONEY) -> Iterator[Callable[["Progress"], None]]:
    """A callback that shows the incumbent and the bound."""

    def update(progress: "Progress") -> None:
        incumbent = costs.figure(progress.objective) if math.isfinite(progress.objective) else "none yet"
        show(
            f"incumbent {incumbent}  bound {costs.bound(progress.bound, progress.objective)}  "
            f"gap {percentage(progress.gap)}  time {progress.seconds:.1f} s"
        )

    with progress_line() as show:
        yield update

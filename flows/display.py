"""What a sweep shows while it runs. All of it goes to standard error, or to a flow run's log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from reports.presentation.amounts import counted

if TYPE_CHECKING:
    from rich.progress import Progress

_LINE_SECONDS = 15.0  # between lines of progress in a log


def printable(text: object) -> str:
    """Text in which a name from a user's file cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in str(text))


def one_line(text: str) -> str:
    """Printable, and with no line break."""
    return printable(text).replace("\n", "\\n")


def say(text: str) -> None:
    """Write a line to standard error. A closed pipe or a full disk there must not end a sweep."""
    with suppress(OSError):
        print(printable(text), file=sys.stderr, flush=True)


class Display:
    """Notes, and progress as an occasional line."""

    def __init__(self, note: Callable[[str], None] = say) -> None:
        self.note = note
        self._shown = (0, time.monotonic())

    def progress(self, done: int, total: int, detail: str) -> None:
        """So many of the cells that this run has to solve are stored."""
        last_done, last_time = self._shown
        if done > last_done and (done == total or time.monotonic() - last_time > _LINE_SECONDS):
            self._shown = (done, time.monotonic())
            self.note(f"{done:,} of {counted(total, 'cell')} finished")


class _Bar(Display):
    def __init__(self, bar: "Progress") -> None:
        super().__init__(lambda text: bar.console.print(printable(text), markup=False, soft_wrap=True))
        self._bar = bar
        self._task = bar.add_task("", total=None, visible=False)

    def progress(self, done: int, total: int, detail: str) -> None:
        self._bar.update(self._task, completed=done, total=total, description=printable(detail), visible=True)


@contextmanager
def terminal_display() -> Iterator[Display]:
    """A progress bar on a terminal, and plain lines anywhere else."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True, highlight=False, emoji=False)
    if not console.is_terminal:
        yield Display()
        return
    detail = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(bar_width=20), MofNCompleteColumn(), TimeElapsedColumn(), detail)
    with Progress(*columns, console=console, transient=True, refresh_per_second=2) as bar:
        yield _Bar(bar)

"""One line of log for all the cells that a job took with it."""

import time
from collections.abc import Callable

from reports.presentation.amounts import counted

_QUIET_SECONDS = 2.0
"""The workers of one job are heard to go within this time of each other."""


class Losses:
    """The cells whose workers have left, until they are reported."""

    def __init__(self, note: Callable[[str], None]) -> None:
        self._note, self._latest = note, 0.0
        self._cells: list[str] = []

    def add(self, cell: str) -> None:
        """A cell that is lost again was in another job."""
        if cell in self._cells:
            self.report()
        self._cells.append(cell)
        self._latest = time.monotonic()

    def report_if_quiet(self) -> None:
        """Report, unless more may follow."""
        if time.monotonic() - self._latest > _QUIET_SECONDS:
            self.report()

    def report(self) -> None:
        """Say which cells were lost since the last line, if any."""
        if self._cells:
            cells = self._cells[0] if len(self._cells) == 1 else counted(len(self._cells), "cell")
            self._note(f"{cells} will go on elsewhere: a worker left, or its job ended.")
            self._cells.clear()

"""`mdrsp status`."""

import time
from collections import Counter
from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from instances import InputError
from mdrsp.commands.report import DEFAULT_HELP, default_directory


def status(
    directory: Annotated[
        Path | None, typer.Argument(metavar="DIR", help=f"A sweep's directory. {DEFAULT_HELP}")
    ] = None,
) -> None:
    """Show how far a sweep has come, while it runs or afterwards."""
    from flows.display import printable
    from flows.driver.lock import current_activity
    from reports import Store
    from reports.findings.runs import reached
    from reports.presentation.amounts import counted

    directory = directory or default_directory()
    if not directory.is_dir():
        raise InputError(f"{directory}: no such directory")
    activity = current_activity(directory)
    contents = Store(directory).read()
    if not (activity or contents.records or contents.missing or contents.superseded or contents.damaged):
        raise InputError(f"{directory} holds no sweep: give a directory that `mdrsp sweep` wrote")

    damaged = dict(contents.damaged)
    checkpoints = Store(directory).read_checkpoints(damaged)
    running = activity.running if activity else ()
    halted = checkpoints.keys() - {cell.key for cell in running}
    ended = [record for record in contents.records if record.cell.key not in halted]
    cells = [*contents.missing, *(record.cell for record in contents.records)]
    interrupted = [cell for cell in cells if cell.key in halted]
    statuses = Counter([*(record.status for record in ended), *["interrupted"] * len(interrupted)])
    counts = [f"{count:,} {name}" for name, count in statuses.most_common()]
    counts.append(f"{len(cells) - statuses.total():,} not solved yet")
    lines = [f"{counted(len(cells), 'cell')}: {', '.join(counts)}."]
    if contents.superseded:
        lines.append(f"{counted(len(contents.superseded), 'older result')} of an edited file or variant.")
    lines.append(f"A sweep is running: {activity.owner}." if activity else "No sweep is running.")
    for task in running:
        elapsed = timedelta(seconds=max(0, round(time.time() - task.since)))
        state = reached(checkpoints[task.key]) if task.key in checkpoints else ""
        lines.append(f"running     {task.label}: for {elapsed} on {task.worker}{state and ', '}{state}")
    lines += [
        f"interrupted {cell}: {reached(checkpoints[cell.key]) or 'no solution yet'}" for cell in interrupted
    ]
    for record in ended:
        if record.status != "optimal":
            detail = ", then ".join(filter(None, [reached(record), record.error]))
            lines.append(f"{record.status:<12}{record.cell}: {detail}")
    lines += [f"damaged     {path}: {reason}" for path, reason in damaged.items()]
    print(printable("\n".join(lines)))

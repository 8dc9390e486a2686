"""`mdrsp status`."""

import time
from collections import Counter
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from instances import InputError

if TYPE_CHECKING:
    from reports import Record


def status(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A sweep's directory.")],
) -> None:
    """Show how far a sweep has come, while it runs or afterwards."""
    from flows.display import counted, printable
    from flows.driver.lock import current_activity
    from reports import Store

    if not directory.is_dir():
        raise InputError(f"{directory}: no such directory")
    activity = current_activity(directory)
    contents = Store(directory).read()
    if not (activity or contents.records or contents.missing or contents.superseded or contents.damaged):
        raise InputError(f"{directory} holds no sweep: give a directory that `mdrsp sweep` wrote")

    damaged = dict(contents.damaged)
    checkpoints = Store(directory).read_checkpoints(damaged)
    statuses = Counter(record.status for record in contents.records)
    counts = [f"{count:,} {name}" for name, count in statuses.most_common()]
    counts.append(f"{len(contents.missing):,} not solved yet")
    lines = [f"{counted(len(contents.records) + len(contents.missing), 'cell')}: {', '.join(counts)}."]
    if contents.superseded:
        lines.append(f"{counted(len(contents.superseded), 'older result')} of an edited file or variant.")
    lines.append(f"A sweep is running: {activity.owner}." if activity else "No sweep is running.")
    for cell in activity.running if activity else ():
        elapsed = timedelta(seconds=max(0, round(time.time() - cell.since)))
        reached = _reached(checkpoints.pop(cell.key, None))
        lines.append(f"running     {cell.label}: for {elapsed} on {cell.worker}{reached and ', '}{reached}")
    for unfinished in (*contents.missing, *(record.cell for record in contents.records)):
        if checkpoint := checkpoints.pop(unfinished.key, None):
            lines.append(f"interrupted {unfinished}: {_reached(checkpoint) or 'no solution yet'}")
    for record in contents.records:
        if record.status != "optimal":
            detail = ", then ".join(filter(None, [_reached(record), record.error]))
            lines.append(f"{record.status:<12}{record.cell}: {detail}")
    lines += [f"damaged     {path}: {reason}" for path, reason in damaged.items()]
    print(printable("\n".join(lines)))


def _reached(record: "Record | None") -> str:
    if record is None or record.bound is None or record.status == "infeasible":
        return ""
    attempts = f" in {record.attempts} attempts" if record.attempts > 1 else ""
    reached = f"no solution, bound {record.bound:.10g}" if record.gap is None else f"gap {record.gap:.2%}"
    return f"{reached} after {record.seconds or 0:.0f} s{attempts}"

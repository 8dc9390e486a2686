"""`mdrsp status`."""

import time
from collections import Counter
from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from instances import InputError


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

    statuses = Counter(record.status for record in contents.records)
    counts = [f"{count:,} {name}" for name, count in statuses.most_common()]
    counts.append(f"{len(contents.missing):,} not solved yet")
    lines = [f"{counted(len(contents.records) + len(contents.missing), 'cell')}: {', '.join(counts)}."]
    if contents.superseded:
        lines.append(f"{counted(len(contents.superseded), 'older result')} of an edited file or variant.")
    lines.append(f"A sweep is running: {activity.owner}." if activity else "No sweep is running.")
    for cell in activity.running if activity else ():
        elapsed = timedelta(seconds=max(0, round(time.time() - cell.since)))
        lines.append(f"running     {cell.label}: for {elapsed} on {cell.worker}")
    for record in contents.records:
        if record.status != "optimal":
            gap, seconds = record.gap, record.seconds or 0.0
            reached = None if gap is None else f"gap {gap:.2%} after {seconds:.0f} s"
            detail = ", then ".join(filter(None, [reached, record.error]))
            lines.append(f"{record.status:<12}{record.cell}: {detail}")
    lines += [f"damaged     {path}: {reason}" for path, reason in contents.damaged.items()]
    print(printable("\n".join(lines)))

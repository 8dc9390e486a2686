"""What each plug-in added, and what it took. The names come from the stored settings, and nothing is run."""

import math
from collections import defaultdict
from collections.abc import Sequence

from reports.findings.runs import CellRun, distinct_solves
from reports.tables import columns as col
from reports.tables.model import Column, Row, Table, Value

_COLUMNS = (
    col.PROFILE,
    Column("plugin", "Plug-in", "The function's name."),
    Column("kind", "Kind", "Separator, constraint or heuristic."),
    Column("cells", "Cells", "Those of the profile that have begun.", col.count),
    Column("cuts", "Cuts", "Those that it added, in all these cells.", col.count),
    Column(
        "seconds", "Time", "The seconds that it took at the LPs' points, in all these cells.", col.nonzero
    ),
    Column("pct_time", "% of time", "As a share of these cells' whole time.", col.decimal),
)


def plugins_table(runs: Sequence[CellRun]) -> Table | None:
    groups = defaultdict(list)
    for run in runs:
        for name, kind in run.cell.plugins.items():
            groups[run.cell.profile, name, kind].append(run)
    rows = []
    for (profile, name, kind), group in sorted(groups.items()):
        solves = distinct_solves(group)
        seconds = math.fsum(run.record.cut_seconds.get(name, 0.0) for run in solves if run.record)
        whole = math.fsum(run.core_seconds for run in solves)
        values: dict[str, Value] = {"profile": profile, "plugin": name, "kind": kind, "cells": len(solves)}
        values["cuts"] = None if kind == "heuristic" else sum(run.cuts(name) or 0 for run in solves)
        rows.append(Row(values | {"seconds": seconds, "pct_time": 100 * seconds / whole if whole else None}))
    return Table("plugins", "Plug-ins", _COLUMNS, rows) if rows else None

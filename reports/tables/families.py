"""One row for each family, size and profile."""

from collections.abc import Mapping, Sequence

from reports.findings.families import Group
from reports.findings.runs import MEAN_TIME, NODE_SHIFT, CellRun, mean, mean_seconds, shifted_geometric_mean
from reports.tables import columns as col
from reports.tables.model import Column, Row, Table, Value

_COLUMNS = (
    Column("family", "Family", "The generator, or the spec's pattern that the files match."),
    Column("customers", "Customers", "The size.", col.count),
    col.PROFILE,
    Column("cells", "Cells", "Those that have ended, over all depots, costs and seeds.", col.count),
    Column("optimal", "Optimal", "Cells proven optimal.", col.count),
    Column("mean_seconds", "mean", MEAN_TIME, col.nonzero, group="Time"),
    Column("max_seconds", "max", "The longest, counted in the same way.", col.nonzero, group="Time"),
    Column("pct_lb", "%-LB", "The mean root bound of the optimal cells.", col.decimal),
    Column("nodes", "Nodes", f"Their geometric mean, shifted by {NODE_SHIFT:g}.", col.decimal),
)


def families_table(groups: Mapping[Group, Sequence[CellRun]]) -> Table | None:
    rows = []
    for group, runs in groups.items():
        solved = [run for run in runs if run.solved]
        values: dict[str, Value] = {
            **group._asdict(),
            "cells": len(runs),
            "optimal": len(solved),
            "mean_seconds": mean_seconds(runs),
            "max_seconds": max(run.charged_seconds for run in runs),
            "pct_lb": mean(run.root_percent for run in solved),
            "nodes": shifted_geometric_mean(
                (n for run in solved if (n := run.nodes) is not None), NODE_SHIFT
            ),
        }
        rows.append(Row(values))
    return Table("families", "By family and size", _COLUMNS, rows, notes=[MEAN_TIME]) if rows else None

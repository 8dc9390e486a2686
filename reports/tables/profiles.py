"""One row for each profile: its headline, and the ablation on the instances that all have run."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from reports.findings.headline import headline_of
from reports.findings.runs import (
    MEAN_TIME,
    NODE_SHIFT,
    OUTCOMES,
    CellRun,
    mean,
    mean_seconds,
    shifted_geometric_mean,
)
from reports.tables import columns as col
from reports.tables.model import Column, Row, Table, Value

_OUTCOME_MEANINGS = {
    "optimal": "Cells proven optimal.",
    "infeasible": "Cells proven to have no solution.",
    "limited": "Cells stopped by a limit, with a gap still open.",
    "interrupted": "Cells that have begun and not ended.",
    "failed": "Cells that ended in an error.",
    "invalid": "Cells that fail their check, or whose bound another run refutes.",
    "missing": "Cells planned but not stored.",
}
_OUTCOMES = {name: Column(name, name.title(), _OUTCOME_MEANINGS[name], col.count) for name in OUTCOMES}
_RARE = ("infeasible", "interrupted")  # these have a column only if they occur
_TOTAL = Column("total_seconds", "total", "Seconds spent solving.", col.nonzero, group="Time")
_MEAN = Column("mean_seconds", "mean", MEAN_TIME, col.nonzero, group="Time")
_SEEDS = Column("seeds", "Seeds", "The draws of the depots that the row pools.", col.count)


def summary_table(runs: Sequence[CellRun]) -> Table:
    by_profile = defaultdict(list)
    for run in runs:
        by_profile[run.cell.profile].append(run)
    rows = []
    for profile, group in sorted(by_profile.items()):
        headline = headline_of(group)
        values: dict[str, Value] = {name: headline.counts[name] for name in OUTCOMES}
        values |= {
            "profile": profile,
            "seeds": headline.seeds,
            "cells": headline.cells,
            "compared": headline.compared,
            "matches": headline.matches,
            "total_seconds": headline.total_seconds,
            "mean_seconds": headline.mean_seconds,
        }
        rows.append(Row(values))
    columns = [
        col.PROFILE,
        _SEEDS,
        Column("cells", "Cells", "Rows in the tables.", col.count),
        *(_OUTCOMES[name] for name in OUTCOMES if name not in _RARE or any(r.values[name] for r in rows)),
        Column("compared", "compared", "Results on the paper's own instances.", col.count, group="Paper"),
        Column("matches", "match", "Those that prove the printed optimum.", col.count, group="Paper"),
        _TOTAL,
        _MEAN,
    ]
    return Table("summary", "Headline by profile", columns, rows, notes=[MEAN_TIME])


def ablation_table(common: Mapping[str, Sequence[CellRun]]) -> Table:
    """`common` holds each profile's runs on the same instances, in the same order."""
    by_instance = list(zip(*common.values(), strict=True))
    solved_by_all = [index for index, runs in enumerate(by_instance) if all(run.solved for run in runs)]
    means = {profile: mean_seconds(runs) or 0.0 for profile, runs in common.items()}
    best = min(means.values())
    has_seeds = len({runs[0].cell.solver_seed for runs in by_instance}) > 1
    rows = []
    for profile, runs in common.items():
        solved = [runs[index] for index in solved_by_all]
        values: dict[str, Value] = {
            "profile": profile,
            "instances": len({run.cell.instance_hash for run in runs}),
            "runs": len(runs),
            "seeds": len({run.cell.seed for run in runs}),
            "optimal": sum(run.solved for run in runs),
            "total_seconds": math.fsum(run.core_seconds for run in runs),
            "mean_seconds": means[profile],
            "ratio": means[profile] / best if best else None,
            "pct_lb": mean(run.root_percent for run in solved),
            "nodes": shifted_geometric_mean(
                (n for run in solved if (n := run.nodes) is not None), NODE_SHIFT
            ),
            "settings": runs[0].cell.settings,
        }
        rows.append(Row(values))
    columns = [
        col.PROFILE,
        Column("instances", "Instances", "The instances that every profile has run.", col.count),
        *[Column("runs", "Runs", "One for each instance and solver seed.", col.count)] * has_seeds,
        _SEEDS,
        _OUTCOMES["optimal"],
        _TOTAL,
        _MEAN,
        Column("ratio", "ratio", "The mean over the best profile's mean.", col.decimal, group="Time"),
        Column("pct_lb", "%-LB", "The mean root bound on the instances that all solved.", col.decimal),
        Column("nodes", "Nodes", f"The geometric mean on those, shifted by {NODE_SHIFT:g}.", col.decimal),
        Column("settings", "Settings", "The base profile, and what differs from it.", printed=False),
    ]
    shared = "Runs that every profile has made" if has_seeds else "Instances that every profile has run"
    notes = [
        f"{shared}: {len(by_instance)}. "
        f"%-LB and nodes cover the {len(solved_by_all)} that every profile solved.",
        MEAN_TIME,
    ]
    if len({run.cell.time_limit for runs in common.values() for run in runs if not run.solved}) > 1:
        notes.append("The runs that are not optimal had different time limits.")
    if len({run.record.cpu for runs in common.values() for run in runs if run.record and run.solved}) > 1:
        notes.append("The runs were on different processors, so their times are not strictly comparable.")
    return Table("ablation", "Ablation", columns, rows, notes=notes)

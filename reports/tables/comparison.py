"""Our optimum, root bound, nodes and time beside the published ones."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from reports.findings.published import HARDWARE, TOLERANCE
from reports.findings.runs import CellRun
from reports.tables import columns as col
from reports.tables.model import Column, Table, row_of


def _pair(column: Column, published: str) -> list[Column]:
    return [
        replace(column, heading="ours", group=column.heading),
        replace(
            column,
            name=f"paper_{column.name}",
            heading="paper",
            group=column.heading,
            meaning="As printed in the paper.",
            of=attrgetter(f"published.{published}"),
        ),
    ]


def _difference(run: CellRun) -> float | None:
    if run.objective is None or run.published is None:
        return None
    return round(run.objective - run.published.optimum, 4) + 0.0  # adding 0.0 turns −0.0 into 0.0


def _verdict(run: CellRun) -> str:
    return run.agreement or run.status


_MEASURES = (
    *_pair(col.OPT, "optimum"),
    Column("difference", "diff.", "Ours minus the paper's.", "{:.4f}".format, _difference, group="opt"),
    *_pair(col.ROOT, "root_percent"),
    *_pair(col.NODES, "nodes"),
    *_pair(col.TIME, "seconds"),
    Column(
        "verdict",
        "Headline",
        f"Matches: optimal and within {TOLERANCE} of the paper. Brackets: not proven, but the paper's value "
        "lies between our bound and our best cost. Differs: it does not.",
        of=_verdict,
    ),
)


def comparison_table(runs: Sequence[CellRun]) -> Table | None:
    """The finished runs whose instances have the very costs of the paper's."""
    runs = [run for run in runs if run.published is not None and run.record is not None]
    if not runs:
        return None
    unsolved = not all(run.solved for run in runs)
    cpu_time, cpu_note = col.shared(runs)
    columns = [*col.labels(runs), *_MEASURES, *cpu_time, col.GAP.shown_if(unsolved), *col.verified(runs)]
    notes = [
        f"The hardware differs: the paper used {HARDWARE}; we used {_our_hardware(runs)}. "
        "A ratio of times measures the machines as well as the algorithms.",
        *_totals(runs),
    ]
    if unsolved:
        notes.append("A cost marked * is not proven optimal.")
    notes += dict.fromkeys(run.remark for run in runs if run.remark)
    if unexplained := sum(run.agreement == "differs" and not run.remark for run in runs):
        notes.append(f"Results that differ from the paper for no known reason: {unexplained}.")
    rows = [row_of(run, columns) for run in runs]
    return Table("comparison", "Ours beside the paper's", columns, rows, notes=notes + cpu_note)


def _our_hardware(runs: Sequence[CellRun]) -> str:
    return " and ".join(sorted({run.record.cpu or "an unrecorded CPU" for run in runs if run.record}))


def _totals(runs: Sequence[CellRun]) -> list[str]:
    solved: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
    for run in runs:
        if run.solved and run.published:
            solved[run.cell.profile][run.cell.key] = (run.core_seconds, run.published.seconds)
    lines = []
    for profile, times in sorted(solved.items()):
        ours, theirs = map(math.fsum, zip(*times.values(), strict=True))
        lines.append(
            f"Profile {profile} solved {len(times)} of the paper's instances in {ours:,.2f} s. "
            f"The paper took {theirs:,.2f} s for those."
        )
    return lines

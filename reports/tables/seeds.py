"""Median and range over the draws of the depots."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import attrgetter
from statistics import median

from reports.findings.runs import CellRun
from reports.tables import columns as col
from reports.tables.model import Column, Row, Table, Value, row_of

_TIME = replace(col.TIME, of=attrgetter("core_seconds"))
_MEASURES = (col.OPT, _TIME, replace(col.ROOT, printed=False), replace(col.NODES, printed=False))
_STATISTICS: dict[str, tuple[str, Callable[[list[float]], float]]] = {
    "median": ("The median over the seeds that ended optimal.", median),
    "min": ("The least of those values.", min),
    "max": ("The greatest of those values.", max),
}
_COUNTS = (
    Column("seeds", "Seeds", "The draws of the depots in this group.", col.count),
    Column("optimal", "Optimal", "How many ended optimal. The figures cover only these.", col.count),
)


def seeds_table(runs: Sequence[CellRun]) -> Table | None:
    """One row for each instance, size, cost and profile that has several seeds."""
    groups = defaultdict(list)
    for run in runs:
        groups[replace(run.cell, seed=None).labels].append(run)
    several = [group for group in groups.values() if len({run.cell.seed for run in group}) > 1]
    if not several:
        return None
    labels = [column for column in col.labels([group[0] for group in several]) if column.name != "seed"]
    columns = [*labels, *_COUNTS]
    has_paper = any(run.published for group in several for run in group)
    for measure in (col.cost_column([run for group in several for run in group]), *_MEASURES[1:]):
        for name, (meaning, _) in _STATISTICS.items():
            columns.append(_part(measure, name, name, meaning))
        paper = _part(measure, "paper_seed", "†", "Our value on the paper's own draw of the depots.")
        columns.append(paper.shown_if(has_paper))
    notes = ["The figures cover only the seeds that ended optimal."]
    if has_paper:
        notes.append("† Our value on the paper's own draw of the depots.")
    return Table("seeds", "Across depot seeds", columns, [_row(g, labels) for g in several], notes=notes)


def _part(measure: Column, name: str, heading: str, meaning: str) -> Column:
    return replace(
        measure, name=f"{measure.name}_{name}", heading=heading, group=measure.heading, meaning=meaning
    )


def _row(group: Sequence[CellRun], labels: Sequence[Column]) -> Row:
    solved = [row_of(run, _MEASURES) for run in group if run.solved]
    values: dict[str, Value] = {
        **row_of(group[0], labels).values,
        "seeds": len(group),
        "optimal": len(solved),
    }
    for measure in _MEASURES:
        found = [value for row in solved if isinstance(value := row.values[measure.name], int | float)]
        for name, (_, statistic) in _STATISTICS.items():
            values[f"{measure.name}_{name}"] = statistic(found) if found else None
        values[f"{measure.name}_paper_seed"] = next(
            (row.values[measure.name] for row in solved if row.run and row.run.published), None
        )
    return Row(values)

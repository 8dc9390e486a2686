"""Tables 1 and 2 in the paper's layout, with the cuts that the paper lacks set apart."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from reports.findings.merge import seed_order
from reports.findings.runs import CellRun, mean
from reports.store.records import PAPER_CUTS
from reports.tables import columns as col
from reports.tables.model import Column, Row, Table, Value, row_of

_SETTINGS = (col.DISTANCE, col.SEED, col.PROFILE)
_MEASURES = (col.ROOT, *map(col.cut_column, PAPER_CUTS), col.NODES, col.TIME)
_STAND_INS = {"2mat": ("parity", "comb"), "PEC": ("return", "chain", "lone_ring")}


def result_tables(runs: Sequence[CellRun]) -> list[Table]:
    """Tables 1 and 2, even if empty, and a third if some instances belong to neither class."""
    by_class = defaultdict(list)
    for run in runs:
        by_class[run.cell.cost_class if run.cell.cost_class in ("I", "II") else None].append(run)
    tables = [
        _table("table1", "Table 1. Class I", by_class["I"], [], col.OPT),
        _table("table2", "Table 2. Class II", by_class["II"], [col.ALPHA], col.OPT),
    ]
    if own := by_class[None]:
        tables.append(
            _table("table3", "Table 3. Instances with their own costs", own, [], col.cost_column(own))
        )
    return tables


def further_cuts_table(runs: Sequence[CellRun]) -> Table | None:
    """For print, where Tables 1 and 2 have no room for these columns."""
    further = _further_cuts(runs)
    if not further:
        return None
    columns = [*col.labels(runs), *further]
    rows = [row_of(run, columns) for run in runs if run.objective is not None]
    return Table("further_cuts", "Cuts that the paper's tables lack", columns, rows)


def _further_cuts(runs: Sequence[CellRun]) -> list[Column]:
    families = {family for run in runs if run.record for family in run.record.cuts}
    return [col.cut_column(family) for family in sorted(families - set(PAPER_CUTS))]


def _table(name: str, title: str, runs: Sequence[CellRun], alpha: list[Column], cost: Column) -> Table:
    rules = col.rule_columns(runs)
    settings = col.varying([*rules, *_SETTINGS], runs)
    further = [replace(column, group="Further cuts", printed=False) for column in _further_cuts(runs)]
    unsolved = not all(run.solved for run in runs)
    state = [col.STATUS.shown_if(unsolved), col.GAP.shown_if(unsolved), *col.verified(runs)]
    cpu_time, cpu_note = col.shared(runs)
    columns = [
        col.NAME,
        col.DEPOTS,
        *alpha,
        *settings,
        *col.solver_seed(runs),
        cost,
        *_MEASURES,
        *cpu_time,
        *state,
        *further,
    ]

    several_seeds = len({run.cell.seed for run in runs}) > 1
    rows = [row_of(run, columns, marked=several_seeds and run.published is not None) for run in runs]
    averages = _averages(rows, [*alpha, *rules, *_SETTINGS], [*_MEASURES, *further])
    if rules and len(averages) == len(rows):  # a study of one instance
        averages = []

    notes = [] if runs else ["There are no cells of this class."]
    if shared := [f"{c.name} {c.text(rows[0].values[c.name])}" for c in settings if _is_shared(c, rows)]:
        notes.append(f"Every row: {', '.join(shared)}.")
    starred = ["* Not proven optimal."] if any(r.objective is not None and not r.solved for r in runs) else []
    if remarks := starred + (["Averages cover the optimal rows only."] if unsolved and averages else []):
        notes.append(" ".join(remarks))
    if any(row.marked for row in rows):
        notes.append("† The paper's own instance.")
    notes += cpu_note
    notes += dict.fromkeys(run.remark for run in runs if run.remark)
    notes += _stand_ins(runs)
    return Table(name, title, columns, rows, averages, notes)


def _stand_ins(runs: Sequence[CellRun]) -> list[str]:
    """A column of zeros would read as if no such cut were needed."""
    opening, parts = "In the fast profile, other families do the work of 2mat and PEC.", []
    for papers, families in _STAND_INS.items():
        counts = {family: sum(run.cuts(family) or 0 for run in runs) for family in families}
        if added := [f"{count:,} {family.replace('_', '-')}" for family, count in counts.items() if count]:
            parts.append(f"{papers}: {', '.join(added)}")
    return [f"{opening} Cuts that these rows added in place of {'; '.join(parts)}."] if parts else []


def _is_shared(column: Column, rows: Sequence[Row]) -> bool:
    return bool(rows) and not column.page and rows[0].values[column.name] is not None


def _averages(rows: Sequence[Row], labels: Sequence[Column], measures: Sequence[Column]) -> list[Row]:
    """One row for each α, distance, seed and profile, over the optimal runs only."""
    groups: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    for row in rows:
        assert row.run is not None
        cell = row.run.cell
        groups[
            cell.profile, seed_order(cell.seed), cell.distance or "", cell.alpha or 0, cell.rules or ""
        ].append(row)
    averages = []
    for _, group in sorted(groups.items()):
        solved = [row for row in group if row.run and row.run.solved]
        values: dict[str, Value] = {column.name: group[0].values[column.name] for column in labels}
        values |= {"name": "Averages", "status": f"{len(solved)} of {len(group)} optimal"}
        for column in measures:
            found = (row.values[column.name] for row in solved)
            values[column.name] = mean(value for value in found if not isinstance(value, str))
        averages.append(Row(values))
    return averages

"""The data from which the page's script draws each cell on demand."""

import hashlib
import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any
from urllib.parse import quote

import numpy as np

from reports.findings.load_text import depot_text, ring_text
from reports.findings.merge import Merged
from reports.findings.runs import CellRun
from reports.findings.sketch import Sketch
from reports.findings.study import Study
from reports.findings.verifying import WHY_WEAKER
from reports.store.records import Cell, Record
from reports.tables import columns as col
from reports.tables.model import Table
from reports.tables.text import marked_texts

_TRACE_POINTS = 200_000  # in the whole page; more would slow its loading
_FEWEST_TRACE_POINTS = 24  # for one cell
_COST_DIGITS = 7


class _Pool:
    """Values that many cells share, stored once and referred to by position."""

    def __init__(self) -> None:
        self.positions: dict[Hashable, int] = {}

    def __call__(self, value: Hashable) -> int:
        return self.positions.setdefault(value, len(self.positions))


def cell_anchors(runs: Sequence[CellRun]) -> dict[int, str]:
    """By each run's `id`, what a link calls it: its key, and a digest of its labels if rows share that."""
    rows = Counter(run.cell.key for run in runs)

    def anchor(cell: Cell) -> str:
        labels = (
            f"~{hashlib.sha256(ascii(cell.labels).encode()).hexdigest()[:8]}" if rows[cell.key] > 1 else ""
        )
        return quote(cell.key, safe="") + labels

    return {id(run): anchor(run.cell) for run in runs}


def cells_data(
    merged: Merged, study: Study, plans: Table | None, anchors: Mapping[int, str]
) -> dict[str, Any]:
    """An entry for each run, in order. A plan's also holds its row of the table of plans."""
    pool = _Pool()
    points = max(_FEWEST_TRACE_POINTS, _TRACE_POINTS // max(1, len(merged.runs)))
    cells = {
        id(run): {"anchor": anchors[id(run)]}
        | _cell(run, merged.sketches.get(run.cell.instance_hash), pool, points)
        for run in merged.runs
    }
    columns = plans.page_columns[1:] if plans else []
    for run, row in zip(study.runs, plans.rows if plans else (), strict=True):
        cells[id(run)] |= {
            "title": study.title(run),
            "label": study.label(run) or run.cell.name,
            "plan": marked_texts(row, columns),
            "isSound": run.quantities is not None,
        }
    measures = [{"name": c.name, "heading": c.heading, "isNumber": bool(c.format)} for c in columns]
    return {"cells": list(cells.values()), "measures": measures, "pool": list(pool.positions)}


def _cell(run: CellRun, sketch: Sketch | None, pool: _Pool, points: int) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "title": str(run.cell),
        "outcome": run.outcome,
        "status": run.status,
        "provenance": _pairs(_provenance(run), pool),
    }
    record = run.record
    if record is None:
        return entry
    entry |= {
        "hasSolution": record.solution is not None,
        "problems": [*run.faults, *filter(None, [record.error])],
        "figures": _pairs(_figures(run, record), pool),
        "trace": _thinned(record.trace, points),
        "stages": [[pool(name), _seconds(seconds)] for name, seconds in record.stage_seconds.items()],
        "families": [
            [pool(family), _seconds(record.cut_seconds.get(family, 0.0)), record.cuts.get(family, 0)]
            for family in dict.fromkeys([*record.cut_seconds, *record.cuts])
        ],
    }
    if sketch is not None and record.solution is not None:
        index = {site: position for position, site in enumerate(sketch.ids)}
        links = record.solution.assignments.items()
        # An invalid solution may name unknown sites. Its faults say so, and the drawing leaves them out.
        entry["drawing"] = {
            "ids": pool(sketch.ids),
            "points": pool((sketch.x, sketch.y)),
            "depots": sketch.depots,
            "kind": sketch.kind,
            "rings": [[index[site] for site in ring if site in index] for ring in record.solution.rings],
            "links": [[index[a], index[b]] for a, b in links if a in index and b in index],
        }
        if run.lines:
            entry["drawing"]["lines"] = run.lines
        if sketch.candidates:
            entry["drawing"]["candidates"] = sketch.candidates
        if loads := run.loads:
            entry["drawing"]["loads"] = {
                "rings": [ring_text(ring, loads.unit) for ring in loads.rings],
                "depots": list(map(depot_text, loads.depots)),
            }
    return entry


def _figures(run: CellRun, record: Record) -> Mapping[str, str]:
    costs, bound = run.terms.costs, None if record.status == "infeasible" else record.bound
    return {
        "Cost": "" if record.objective is None else costs.text(record.objective),
        "Bound": "" if bound is None else costs.with_currency(costs.bound(bound, record.objective)),
        "Gap %": col.GAP.text(run.gap_percent),
        "%-LB": col.ROOT.text(run.root_percent),
        "Nodes": col.NODES.text(run.nodes),
        "Seconds": col.TIME.text(run.seconds),
        "Processor seconds": col.CPU_TIME.text(run.cpu_seconds),
        "The paper's opt": col.OPT.text(run.published.optimum if run.published else None),
    }


def _provenance(run: CellRun) -> Mapping[str, object]:
    cell, record = run.cell, run.record
    facts: dict[str, object] = {
        "Labels": str(cell) if run.is_plan else None,
        "Directory": run.directory,
        "Key": cell.key,
        "Instance hash": cell.instance_hash,
        "Customers": cell.customers,
        "Distance": cell.distance,
        "Settings": cell.settings,
        "Time limit": f"{cell.time_limit:g} s",
    }
    if record is None:
        return facts
    return facts | {
        "Checked again": ("yes" if run.checked else "no") if record.solution else None,
        "Verified interval": f"{run.proof.lower!r} to {run.proof.upper!r}" if run.proof else None,
        "Certificate": f"It is weaker than this row. {WHY_WEAKER}" if run.verified == "weaker" else None,
        "Attempts": record.attempts,
        "Heuristic": record.heuristic,
        "mdrsp": record.package_version,
        "SCIP": record.scip_version,
        "HiGHS": record.highs_version,
        "Host": record.host,
        "CPU": record.cpu,
        "Started": record.started,
    }


def _pairs(facts: Mapping[str, object], pool: _Pool) -> list[tuple[int, int]]:
    return [(pool(name), pool(str(value))) for name, value in facts.items() if value not in (None, "")]


def _thinned(trace: Sequence[tuple[float, float, float]], most: int) -> list[list[float]]:
    """At most `most` points, the first and the last among them, with the digits that a picture needs."""
    if len(trace) > most:
        trace = [trace[step * (len(trace) - 1) // (most - 1)] for step in range(most)]
    points = np.array(trace).reshape(-1, 3)
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return []
    decimals = _COST_DIGITS - math.ceil(math.log10(max(abs(points[-1, 1]), 1e-200)))
    return np.column_stack([points[:, 0].round(4), points[:, 1:].round(decimals)]).tolist()


def _seconds(value: float) -> float:
    return round(value, 4) if math.isfinite(value) else 0.0

"""What a reader must know before trusting the tables. Nothing is left out of them without a line here."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from reports.findings.merge import Merged
from reports.findings.runs import CellRun, reached
from reports.findings.study import Study

_SHOWN = 3  # items in a one-line summary


@dataclass(frozen=True)
class Notice:
    level: Literal["error", "warning", "note"]
    title: str
    items: tuple[str, ...]

    def __str__(self) -> str:
        more = f"; and {len(self.items) - _SHOWN} more" if len(self.items) > _SHOWN else ""
        return f"{self.title} ({len(self.items)}): {'; '.join(self.items[:_SHOWN])}{more}"


def notices_of(merged: Merged) -> list[Notice]:
    """The gravest first."""
    runs = merged.runs
    every_run = (*runs, *merged.repeats, *merged.superseded)

    study = Study.of(every_run)

    def named(run: CellRun) -> str:
        name = study.title(run) if run.is_plan else str(run.cell)
        return f"{name} in {run.directory}" if len(merged.directories) > 1 else name

    def results(runs: Iterable[CellRun]) -> tuple[str, ...]:
        return tuple(
            f"{named(run)}: {run.status}"
            + ("" if run.objective is None else f", {run.terms.costs.text(run.objective)}")
            for run in runs
        )

    invalid = tuple(f"{named(run)}: {'; '.join(run.faults)}" for run in every_run if run.faults)
    failed = tuple(f"{named(run)}: {_cause(run)}" for run in runs if run.outcome == "failed")
    infeasible = tuple(f"{named(run)}: {_cause(run)}" for run in runs if run.outcome == "infeasible")
    unsolved = tuple(
        f"{named(run)}: {reached(run.record)}"
        for run in runs
        if run.record and run.outcome == "limited" and run.objective is None
    )
    interrupted = tuple(
        f"{named(run)}: {reached(run.record) or 'no solution yet'}"
        for run in runs
        if run.record and run.outcome == "interrupted"
    )
    refused = tuple(
        f"{named(run)}: {run.proof.fault}" for run in runs if run.proof is not None and not run.proof
    )
    weaker = tuple(f"{named(run)}: {_verified_interval(run)}" for run in runs if run.verified == "weaker")
    unchecked = tuple(
        named(run) for run in runs if run.objective is not None and not (run.checked or run.is_outside)
    )
    resumed = tuple(
        f"{named(run)}: {run.record.attempts} attempts"
        for run in runs
        if run.record and run.record.attempts > 1 and run.outcome not in ("failed", "interrupted")
    )
    on_several = tuple(
        f"{named(run)}: {run.seconds:,.1f} s of wall time, {run.cpu_seconds:,.1f} s of processor time"
        for run in runs
        if run.cpu_seconds is not None
    )
    notices = [
        Notice("error", "Results that are invalid or contradict another run", invalid),
        Notice("error", "Failed cells", failed),
        Notice("warning", "Certificates that do not hold", refused),
        Notice(
            "warning",
            "Why no plan is possible" if study.covers(every_run) else "Infeasible cells",
            infeasible,
        ),
        Notice("warning", "Cells that reached their limit with no solution", unsolved),
        Notice("warning", "Damaged files, which were skipped", merged.unreadable),
        Notice(
            "warning", "Solutions left unchecked, as their file in inputs/ is absent or damaged", unchecked
        ),
        Notice("warning", "Interrupted or still running cells, which the same sweep resumes", interrupted),
        Notice("warning", "Missing cells", tuple(named(run) for run in runs if run.outcome == "missing")),
        Notice("warning", "Rows of another code that fit no instance, and are left out", merged.unmatched),
        Notice("note", "Certificates that hold, but prove only a weaker bound than their rows", weaker),
        Notice("note", "Left out, as the instance or variant was edited since", results(merged.superseded)),
        Notice("note", "Left out, as another directory has the same cell", results(merged.repeats)),
        Notice("note", "Rows that share one solve, which totals count once", _shared(runs, named)),
        Notice("note", "Resumed cells, whose times and counts cover every attempt", resumed),
        Notice(
            "note", "Cells that several workers shared, whose processor time counts in totals", on_several
        ),
    ]
    return [notice for notice in notices if notice.items]


def _cause(run: CellRun) -> str:
    """The error's last line, which in a traceback is the cause. Of a plug-in's, its name and place too."""
    lines = (run.record.error or "").strip().splitlines() if run.record else []
    if lines[1:] and lines[0].startswith("PluginError"):
        place = next((line.strip() for line in reversed(lines) if line.startswith("  File ")), "")
        return f"{lines[0]} {place}: {lines[-1]}"
    return lines[-1] if lines else "no cause was recorded"


def _verified_interval(run: CellRun) -> str:
    assert run.proof is not None
    costs = run.terms.costs
    lower = f"no solution costs less than {costs.with_currency(costs.bound(run.proof.lower))}"
    upper = f", and one costs {costs.text(run.proof.upper)}" if run.proof.upper < math.inf else ""
    return f"its status is {run.status}, and it is verified that {lower}{upper}"


def _shared(runs: Iterable[CellRun], named: Callable[[CellRun], str]) -> tuple[str, ...]:
    labels = defaultdict(list)
    for run in runs:
        labels[run.cell.key].append(named(run))
    return tuple(" = ".join(group) for group in labels.values() if len(group) > 1)

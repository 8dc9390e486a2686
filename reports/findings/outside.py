"""Another code's results as one more profile. They are tested against ours, and never ours against them."""

import math
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from instances import InputError
from instances.internal import OutsideResult, read_results
from reports.findings.audit import TOLERANCE
from reports.findings.merge import Merged, in_table_order
from reports.findings.runs import CellRun
from reports.store.records import Cell, Record

_SETTINGS = '{"base": "outside"}'


@dataclass(frozen=True, kw_only=True)
class _OutsideRecord(Record):
    def __post_init__(self) -> None:
        """It has no solution, and may lack any count."""


def with_outside(merged: Merged, files: Mapping[str, str | os.PathLike[str]]) -> Merged:
    """With a profile for each name, from its file. Raises InputError."""
    ours: dict[str, dict[str, list[CellRun]]] = defaultdict(lambda: defaultdict(list))
    for run in merged.runs:
        ours[run.cell.name][run.cell.instance_hash].append(run)
    added, unmatched = list[CellRun](), list[str]()
    for name, file in files.items():
        if name in {run.cell.profile for run in merged.runs}:
            raise InputError(f"the sweep has a profile {name!r} already: give the other code another name")
        path, lines = Path(file), dict[str, int]()
        for result in read_results(path):
            found = [runs for runs in ours[result.labels["name"]].values() if _matches(result, runs)]
            if found[1:]:
                cells = " and ".join(", ".join(runs[0].cell.instance_facts) for runs in found[:2])
                raise InputError(
                    f"{path}: line {result.line} fits both {cells}: add a column that tells them apart"
                )
            if not found:
                unmatched.append(f"{path.name}, line {result.line}")
                continue
            added.append(run := _run(name, path, result, found[0]))
            if (first := lines.setdefault(run.cell.key, result.line)) != result.line:
                raise InputError(
                    f"{path}: lines {first} and {result.line} are the same run: add a column solver_seed"
                )
        if not lines:
            example = ", ".join(merged.runs[0].cell.instance_facts)
            raise InputError(f"{path}: no row fits an instance of the sweep, such as {example}")
    return replace(merged, runs=in_table_order([*merged.runs, *added]), unmatched=tuple(unmatched))


def _matches(result: OutsideResult, runs: Sequence[CellRun]) -> bool:
    def fits(cell: Cell) -> bool:
        return all(
            getattr(cell, "cost_class" if label == "class" else label) == value
            for label, value in result.labels.items()
        )

    return any(fits(run.cell) for run in runs)


def _run(name: str, path: Path, result: OutsideResult, ours: Sequence[CellRun]) -> CellRun:
    """One that proves nothing is charged the sweep's time limit, or its own time if that is longer."""
    like = ours[0].cell
    key = f"{name} {like.instance_hash[:24]} {result.solver_seed}"
    cell = replace(like, key=key, profile=name, settings=_SETTINGS, solver_seed=result.solver_seed)
    bound = {"optimal": result.objective, "infeasible": math.inf}.get(result.status, result.bound)
    record = _OutsideRecord(
        cell=cell,
        status=result.status,
        objective=result.objective,
        bound=bound,
        seconds=result.seconds,
        nodes=None if result.nodes is None else result.nodes + 1,
        error=f"as {path.name} says in line {result.line}"
        if result.status in ("failed", "infeasible")
        else None,
    )
    return CellRun(cell, path.name, record, faults=tuple(_contradictions(record, result.rounding, ours))[:1])


def _contradictions(theirs: Record, rounding: float, ours: Sequence[CellRun]) -> Iterator[str]:
    def exceeds(high: float | None, low: float | None) -> bool:
        return high is not None and low is not None and high - low > rounding + TOLERANCE * low

    for run in ours:
        if run.record is None or run.faults:
            continue
        if not run.cell.constraints and exceeds(run.record.bound, theirs.objective):
            yield f"its value {theirs.objective:.10g} contradicts our bound {run.record.bound:.10g}"
        if exceeds(theirs.bound, run.objective):
            claim = "bound" if theirs.status != "optimal" else "optimum"
            said = (
                "its claim that there is no solution"
                if theirs.bound == math.inf
                else f"its {claim} {theirs.bound:.10g}"
            )
            yield f"{said} contradicts our solution of cost {run.objective:.10g}"

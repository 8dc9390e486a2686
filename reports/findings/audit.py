"""Checking stored results again: each against its instance and its certificate, and against other runs."""

import math
from collections.abc import Sequence
from dataclasses import replace

import instances
from instances import Instance
from reports.findings.published import find_published
from reports.findings.runs import CellRun
from reports.store.records import Record

# Relative. Above the solver's own optimality tolerance, so that rounding raises no alarm.
TOLERANCE = 1e-7


def audit(runs: Sequence[CellRun], instance: Instance | None) -> list[CellRun]:
    """The runs of one instance, with their faults. Without the instance, only bounds can be checked."""
    published = None if instance is None else find_published(instance)
    audited = [
        replace(
            run,
            published=None if run.cell.constraints else published,
            faults=(*_faults(run.record, instance), *_against_proof(run)),
            checked=instance is not None and run.record is not None and run.record.solution is not None,
            proof_may_be_weaker=instance is not None and instance.is_limited,
        )
        for run in runs
    ]
    witnesses = sorted((run for run in audited if run.objective is not None and not run.faults), key=_cost)
    return [replace(run, faults=run.faults + _contradiction(run, witnesses)) for run in audited]


def _cost(run: CellRun) -> float:
    return run.objective or 0.0


def _faults(record: Record | None, instance: Instance | None) -> tuple[str, ...]:
    if record is None or record.solution is None or record.objective is None or record.bound is None:
        return ()
    objective, bound, root_bound = record.objective, record.bound, record.root_bound or 0.0
    if not all(map(math.isfinite, (objective, bound, root_bound))):
        return ("its objective or a bound is not a finite number",)
    faults = []
    if _exceeds(max(bound, root_bound), objective):
        faults.append(f"its bound {max(bound, root_bound):.10g} is above its objective {objective:.10g}")
    if record.status == "optimal" and _exceeds(objective, bound):
        faults.append(f"it is called optimal, but its bound {bound:.10g} is below {objective:.10g}")
    if instance is not None:
        verdict = instances.check(instance, record.solution)
        if not verdict.feasible:
            faults += [f"its solution is infeasible: {fault}" for fault in verdict.faults]
        elif not math.isclose(verdict.cost, objective, rel_tol=TOLERANCE):
            faults.append(f"its solution costs {verdict.cost:.10g}, not the stored {objective:.10g}")
    return tuple(faults)


def _against_proof(run: CellRun) -> tuple[str, ...]:
    record, proof = run.record, run.proof
    if not (record and proof) or record.bound is None or not _exceeds(record.bound, proof.upper):
        return ()
    return (
        f"its bound {record.bound:.10g} contradicts its certificate's solution of cost {proof.upper:.10g}",
    )


def _contradiction(run: CellRun, witnesses: Sequence[CellRun]) -> tuple[str, ...]:
    """A solution that passes its check refutes a bound above its cost, if it keeps that run's constraints."""
    best = next((witness for witness in witnesses if run.cell.constraints <= witness.cell.constraints), None)
    if run.record is None or run.record.bound is None or best is None or best.objective is None or run.faults:
        return ()
    bound = max(run.record.bound, run.record.root_bound or 0.0)
    if not _exceeds(bound, best.objective):
        return ()
    return (
        f"its bound {bound:.10g} contradicts the solution of cost {best.objective:.10g} "
        f"from {best.cell} in {best.directory}",
    )


def _exceeds(value: float, limit: float) -> bool:
    return value > limit and not math.isclose(value, limit, rel_tol=TOLERANCE)

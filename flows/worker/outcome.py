"""A solve's result as a record that can be stored, and back."""

from dataclasses import fields

from flows.worker.host import provenance
from reports import Cell, Record
from solver import Progress, Result

_IN_BOTH = tuple(
    {field.name for field in fields(Record)}
    & {field.name for field in fields(Result)} - {"certificate", "error", "trace"}
)


def record_of(cell: Cell, result: Result, started: str, error: str | None = None) -> Record:
    """Of an attempt on this machine."""
    return Record(
        cell=cell,
        error=error or result.error or result.cause,
        trace=tuple((point.seconds, point.objective, point.bound) for point in result.trace),
        scip_version=result.versions.get("scip"),
        highs_version=result.versions.get("highs"),
        started=started,
        **{name: getattr(result, name) for name in _IN_BOTH},
        **provenance(),
    )


def result_of(record: Record, certificate: bytes | None) -> Result:
    """Of a record that `record_of` made, or of several such together."""
    return Result(
        trace=tuple(Progress(*point) for point in record.trace),
        profile=record.cell.profile,
        versions={"scip": record.scip_version or "", "highs": record.highs_version or ""},
        cause=record.error if record.status == "infeasible" else None,
        certificate=certificate,
        **{name: getattr(record, name) for name in _IN_BOTH},
    )

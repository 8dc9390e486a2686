"""Which cells of a plan are still to be solved, and in what order."""

from dataclasses import replace

from flows.planning.plan import Job, SweepPlan
from reports import Cell, Contents, Record
from solver import Profile

# The α that each base profile finds hardest, and how much longer that profile takes. Only the order of the
# estimates matters: starting the long cells first keeps one of them from running alone at the end.
_HARDEST_ALPHA = {"fast": 9.0, "paper": 7.0}
_SLOWNESS = {"fast": 1.0, "paper": 30.0}
_CLASS_I_ALPHA = 5.0


def by_key(contents: Contents) -> dict[str, Record]:
    """Every stored record. A superseded one is current again if its file's edit is undone."""
    return {record.cell.key: record for record in (*contents.superseded, *contents.records)}


def is_done(job: Job, record: Record | None) -> bool:
    """Whether the record is all that this job, under its time limit, could give."""
    if record is None or not is_solved(job.cell, record):
        return False
    return not job.certify or job.cell.time_limit <= (record.certificate_limit or 0.0)


def is_solved(cell: Cell, record: Record | None) -> bool:
    """The same, apart from a certificate."""
    if record is None or record.status in ("failed", "interrupted"):
        return False
    return record.status in ("optimal", "infeasible") or cell.time_limit <= record.cell.time_limit


def pending_jobs(
    plan: SweepPlan, stored: dict[str, Record], checkpoints: dict[str, Record], force: bool = False
) -> list[Job]:
    """One job for each key that is not done, or with `force` for every key, likely long ones first."""
    jobs: dict[str, Job] = {}
    for job in plan.jobs:
        key, record = job.cell.key, stored.get(job.cell.key)
        if key in jobs or (is_done(job, record) and not force):
            continue
        if force:
            jobs[key] = replace(job, is_forced=True)
        elif is_solved(job.cell, record):
            jobs[key] = replace(job, earlier=record, only_proof=True, profile=Profile.named("fast"))
        else:
            jobs[key] = replace(job, earlier=record, checkpoint=checkpoints.get(key))
    return sorted(jobs.values(), key=lambda job: (job.start is not None, _effort(job)), reverse=True)


def _effort(job: Job) -> float:
    cell, base = job.cell, job.profile.base
    hardness = 1 + 3 / (1 + abs((cell.alpha or _CLASS_I_ALPHA) - _HARDEST_ALPHA[base]))
    return _SLOWNESS[base] * hardness * cell.customers**3 * (cell.depots + 2)

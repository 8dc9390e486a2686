"""One run of a sweep in its directory: what is left to do, and the report at the end.

Importing this loads neither Prefect nor Dask, so a finished sweep is quick to run again.
"""

import os
import shlex
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import reports
from flows.display import Display
from flows.driver.ledger import Ledger
from flows.driver.lock import DirectoryLock
from flows.planning.cluster_file import LOOPBACK, ClusterFile
from flows.planning.plan import SweepPlan, make_plan
from flows.planning.resume import by_key, is_done, is_solved, pending_jobs
from flows.planning.spec import BUNDLED_SPECS
from flows.services.batch.cluster import BatchCluster, reviewed_file
from flows.services.cluster import Cluster, LocalCluster, OutsideCluster, check_choice
from reports import Record, Store, StoreError
from reports.presentation.amounts import counted
from reports.store.certificates import without_certificate

_DAMAGED_FILES_SHOWN = 10
_SLOW_PLAN_SECONDS = 5.0


class SweepCancelled(Exception):
    """The flow run was cancelled in Prefect."""


@dataclass(frozen=True)
class Request:
    """The options of `mdrsp sweep`, which are also a deployment's parameters."""

    spec: str
    out: str | None = None
    workers: int | None = None
    scheduler: str | None = None
    profile: str | None = None
    time_limit: float | None = None
    cluster: str | None = None
    certify: bool = False
    force: bool = False

    def __post_init__(self) -> None:
        check_choice(self.workers, self.scheduler, self.cluster)

    @property
    def directory(self) -> Path:
        """Where the results go."""
        return self._out.expanduser().absolute()

    @property
    def _out(self) -> Path:
        return Path(self.out or Path("results", Path(self.spec).stem))

    def within(self, folder: str) -> "Request":
        """This request, with its relative paths starting from a folder."""

        def placed(path: str | Path) -> str:
            return str(Path(folder, Path(path).expanduser()))

        spec = self.spec if self.spec in BUNDLED_SPECS else placed(self.spec)
        return replace(self, spec=spec, out=placed(self._out), cluster=self.cluster and placed(self.cluster))

    def plan(self, display: Display, content: Mapping[str, Any] | None = None) -> SweepPlan:
        """The cells, or InputError. `content` stands in for the spec's file."""
        notice = threading.Timer(_SLOW_PLAN_SECONDS, display.note, ["Checking each instance of the spec."])
        notice.start()
        try:
            plan = make_plan(
                self.spec,
                profile=self.profile,
                time_limit=self.time_limit,
                certify=self.certify,
                content=content,
            )
        finally:
            notice.cancel()
        for note in plan.notes:
            display.note(note)
        return plan

    def cluster_file(self, plan: SweepPlan, display: Display) -> ClusterFile | None:
        """The batch jobs to run the plan in, if any. Raises InputError."""
        if self.cluster is None:
            return None
        return reviewed_file(self.cluster, display.note, plan.jobs[0].cell.time_limit)


@dataclass(frozen=True)
class Outcome:
    """How a sweep ended."""

    tables: str
    summary: str
    failed: bool


class Sweep:
    """A plan, and the directory that it holds. Get one from `open_sweep`."""

    def __init__(
        self,
        request: Request,
        plan: SweepPlan,
        batch: ClusterFile | None,
        lock: DirectoryLock,
        display: Display,
    ) -> None:
        self.request, self.lock, self.display = request, lock, display
        self.logs = request.directory / "logs"
        self.outcome: Outcome | None = None
        self.host = batch.host if batch else LOOPBACK
        """Where the workers reach this machine."""
        self._plan, self._batch = plan, batch
        self._store = Store(request.directory)

        stored, checkpoints = read_stored(self._store, plan, display)
        if not (request.directory / "cells").exists():  # only results.parquet was copied here
            for record in stored.values():
                self._store.put_record(record)
        self._store.write_plan(job.cell for job in plan.jobs)
        self._repair_instances(stored)
        self.ledger = Ledger(
            pending_jobs(plan, stored, checkpoints, request.force), self._store, display.note
        )
        display.note(f"{overview(plan, {} if request.force else stored)} Results go to {request.directory}")

    def start_cluster(self) -> Cluster:
        """By default a local one, with a worker for each core but no more than the cells can use."""
        if self.request.scheduler:
            return OutsideCluster(self.request.scheduler)
        if self._batch:
            return BatchCluster(self._batch, self.logs)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return LocalCluster(min(self.request.workers or cores, self.ledger.workers_wanted), self.logs)

    def conclude(self) -> Outcome:
        """Write results.parquet and the report."""
        contents = self._store.consolidate()
        report = reports.write_report([self.request.directory])
        for warning in report.warnings:
            self.display.note(warning)
        # A row that an earlier spec left as failed is in the report, but is no failure of this run.
        unsound = report.failed and all(record.status != "failed" for record in contents.records)
        failures = self.ledger.failures
        lines = [report.summary, f"Report: {report.directory / 'index.html'}"]
        if self._plan.jobs[0].certify:
            lines.append(
                f"To check the certificates: {shlex.join(['mdrsp', 'verify', str(self.request.directory)])}"
            )
        if failures:
            lines.append(f"{counted(failures, 'cell')} failed in this run. Running it again retries them.")
        self.outcome = Outcome(str(report), "\n".join(lines), failed=bool(failures) or unsound)
        return self.outcome

    def _repair_instances(self, stored: dict[str, Record]) -> None:
        done = (job for job in self._plan.jobs if is_done(job, stored.get(job.cell.key)))
        for instance_hash, draft in {job.cell.instance_hash: job.draft for job in done}.items():
            try:
                self._store.get_instance(instance_hash)
            except StoreError as error:
                self._store.put_instance(draft.build())
                self.display.note(f"{error}. It is restored.")


@contextmanager
def open_sweep(request: Request, display: Display, plan: SweepPlan | None = None) -> Iterator[Sweep]:
    """Check the spec, unless its plan is given, take the directory and record the plan in it."""
    plan = plan or request.plan(display)
    batch = request.cluster_file(plan, display)
    with DirectoryLock(request.directory) as lock:
        sweep = Sweep(request, plan, batch, lock, display)
        try:
            yield sweep
        finally:
            sweep.ledger.rescue()


def read_stored(
    store: Store, plan: SweepPlan, display: Display
) -> tuple[dict[str, Record], dict[str, Record]]:
    """The directory's records and checkpoints by key. A damaged file is named, and counts as absent."""
    contents = store.read()
    damaged = dict(contents.damaged)
    stored, checkpoints = by_key(contents), store.read_checkpoints(damaged)
    if plan.jobs[0].certify:
        certified = (record for record in stored.values() if record.certificate_limit)
        for key in without_certificate(store, certified, damaged):
            stored[key] = replace(stored[key], certificate_limit=None)
    for path, reason in list(damaged.items())[:_DAMAGED_FILES_SHOWN]:
        display.note(f"{path} is damaged ({reason}). It is made again if this spec needs it.")
    if (more := len(damaged) - _DAMAGED_FILES_SHOWN) > 0:
        display.note(f"So are {more:,} more.")
    return stored, checkpoints


def overview(plan: SweepPlan, stored: dict[str, Record]) -> str:
    """How much of the plan is done."""
    waiting = [job.cell.key for job in plan.jobs if not is_done(job, stored.get(job.cell.key))]
    repeats = len(waiting) - len(set(waiting))
    shared = f" ({repeats:,} of them the same as another, and solved with it)" if repeats else ""
    done = len(plan.jobs) - len(waiting)
    unproven = sum(is_solved(job.cell, stored.get(job.cell.key)) for job in plan.jobs) - done
    proofs = (
        f" Of those, {unproven:,} will keep their result and only gain a certificate." if unproven else ""
    )
    return f"{counted(len(plan.jobs), 'cell')}: {done:,} done, {len(waiting):,} to run{shared}.{proofs}"

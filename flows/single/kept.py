"""The directory of `mdrsp solve --keep`. It holds a checkpoint and a tree, as a sweep's directory does."""

import gzip
import json
import math
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from flows.driver.lock import DirectoryLock
from flows.planning.attempts import combined
from flows.planning.plan import cell_key
from flows.worker.outcome import record_of, result_of
from instances import InputError, Instance, Solution, check
from reports import Cell, Record, Store, StoreError
from reports.presentation.amounts import counted
from solver import Profile, Result
from solver.outside import Keeper

_PROVEN = ("optimal", "infeasible")


class KeptSolve:
    """One attempt, and those before it. A write that fails gets a note, and does not stop the solve."""

    def __init__(self, store: Store, cell: Cell, instance: Instance, note: Callable[[str], None]) -> None:
        self._store, self._cell, self._instance, self._note = store, cell, instance, note
        self._started, self._has_noted = datetime.now(UTC).isoformat(timespec="milliseconds"), False
        self.earlier = self._read()
        self.keeper = Keeper(store.get_tree(cell.key), self._put_tree, note)

    def finished(self, certify: bool) -> Result | None:
        """The stored result, if nothing is left to do."""
        if self.earlier is None or self.earlier.status not in _PROVEN:
            return None
        with suppress(OSError, EOFError, zlib.error):
            file = self._store.certificate_file(self._cell.key)
            return result_of(self.earlier, gzip.decompress(file.read_bytes()) if certify else None)
        return None

    def start(self, given: Solution | None) -> Solution | None:
        """The cheaper of this solution and the stored one."""
        solutions = filter(None, [self.earlier.solution if self.earlier else None, given])
        return min(solutions, key=lambda solution: check(self._instance, solution).cost, default=None)

    def put(self, result: Result) -> Result:
        """Store what this attempt has reached, and return what all have."""
        record = combined(self.earlier, record_of(self._cell, result, self._started))
        earlier = self.earlier
        if (
            earlier and earlier.status in _PROVEN and record.bound == earlier.bound
        ):  # only a proof was missing
            record = replace(record, status=earlier.status, error=earlier.error)
        with self._noting_faults():
            if result.status in _PROVEN and result.certificate:
                self._store.put_certificate(self._cell.key, gzip.compress(result.certificate, 6, mtime=0))
            self._store.put_checkpoint(record)
            if result.status in _PROVEN:
                self._store.drop_tree(self._cell.key)
        in_all = result_of(record, result.certificate)
        is_cut_short = result.status in ("interrupted", "failed")
        return replace(in_all, status=result.status, error=result.error) if is_cut_short else in_all

    def _read(self) -> Record | None:
        damaged: dict[Path, str] = {}
        records = self._store.read_checkpoints(damaged)
        record, directory = records.get(self._cell.key), self._store.directory
        for path, reason in damaged.items():
            if path.stem == self._cell.key:
                self._note(f"{path} is damaged ({reason}), so the earlier attempts are not counted")
        if record and not self._is_sound(record):
            self._note(
                f"the solution in {directory} fails its check, so the earlier attempts are not counted"
            )
            return None
        if record:
            effort = f"{record.seconds or 0:,.0f} s and {counted(record.nodes or 1, 'node')}"
            self._note(f"{directory} holds {effort} of this solve")
        elif records:
            self._note(
                f"{directory} holds only solves of other instances or settings, so this one starts anew"
            )
        return record

    def _is_sound(self, record: Record) -> bool:
        if record.solution is None:
            return True
        verdict = check(self._instance, record.solution)
        return verdict.feasible and math.isclose(verdict.cost, record.objective or 0.0)

    def _put_tree(self, tree: bytes) -> None:
        with self._noting_faults():
            self._store.put_tree(self._cell.key, tree)

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except StoreError as error:
            if not self._has_noted:
                self._note(f"{error} The solve goes on.")
            self._has_noted = True


@contextmanager
def open_kept(
    directory: Path, instance: Instance, profile: Profile, time_limit: float, note: Callable[[str], None]
) -> Iterator[KeptSolve]:
    """Take the directory, or raise InputError."""
    if (directory / "plan.parquet").exists():
        raise InputError(f"{directory} holds a sweep: give --keep a directory of its own")
    settings = json.dumps(profile.settings(), sort_keys=True)
    cell = Cell(
        key=cell_key(instance.content_hash, settings, profile.solver_seed),
        name=instance.name,
        cost_class=None,
        depots=len(instance.depot_ids),
        alpha=None,
        seed=None,
        profile=profile.name,
        settings=settings,
        time_limit=time_limit,
        instance_hash=instance.content_hash,
        customers=len(instance.customer_ids),
        solver_seed=profile.solver_seed,
    )
    with DirectoryLock(directory, "solve", "--keep"):
        yield KeptSolve(Store(directory), cell, instance, note)

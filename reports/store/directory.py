"""Reading and writing a sweep's directory. Importing this does not load pyarrow."""

import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import instances
from instances import Instance
from reports.store.files import StoreError, write_atomically
from reports.store.plan import Entry, revise
from reports.store.records import Cell, Record

if TYPE_CHECKING:
    import pyarrow as pa


@dataclass(frozen=True)
class Contents:
    """What a directory holds. Records carry the labels that the plan gives them."""

    records: tuple[Record, ...]
    """One for each table row. Rows that share a key repeat its result."""
    missing: tuple[Cell, ...]
    """Cells that the latest spec wants, and that have no readable record."""
    superseded: tuple[Record, ...]
    """Results for an instance file or a variant that has been edited since."""
    damaged: Mapping[Path, str]
    """Files that cannot be read, each with the reason."""

    def to_table(self) -> "pa.Table":
        """The content of results.parquet."""
        from reports.store import schema

        rows = [schema.record_to_row(record) | {"superseded": False} for record in self.records]
        rows += [schema.record_to_row(record) | {"superseded": True} for record in self.superseded]
        return schema.record_table(rows, flags=["superseded"])


class Store:
    """A sweep's directory. Every write is atomic, and one that fails raises StoreError."""

    def __init__(self, directory: str | os.PathLike[str]) -> None:
        self.directory = Path(directory)
        self._plan = self.directory / "plan.parquet"
        self._results = self.directory / "results.parquet"
        self._cells = self.directory / "cells"
        self._checkpoints = self.directory / "checkpoints"

    def write_plan(self, cells: Iterable[Cell]) -> None:
        """Record the cells that the current spec wants. Finished cells of earlier specs keep their rows."""
        from reports.store import schema

        earlier = self._entries({})
        known = {entry.cell.key for entry in earlier}
        # Normally none. After a damaged plan, these are the rows that it had.
        unplanned = _records((path for path in _record_files(self._cells) if path.stem not in known), {})
        earlier += [Entry(record.cell) for record in unplanned.values()]
        entries = revise(earlier, list(cells), lambda key: self._cell_file(key).exists())
        rows = [
            schema.cell_to_row(e.cell) | {"planned": e.planned, "superseded": e.superseded} for e in entries
        ]
        write_atomically(self._plan, schema.encode(schema.plan_table(rows)))

    def read_plan(self) -> tuple[Cell, ...]:
        """The cells that the latest spec wants: none if the plan is absent or damaged."""
        return tuple(entry.cell for entry in self._entries({}) if entry.planned)

    def put_instance(self, instance: Instance) -> str:
        """Store an instance, or repair its file, and return its hash."""
        path, content = self._instance_file(instance.content_hash), instances.to_bytes(instance)
        try:
            intact = path.read_bytes() == content
        except OSError:
            intact = False
        if not intact:
            write_atomically(path, content)
        return instance.content_hash

    def get_instance(self, content_hash: str) -> Instance:
        """The instance with this hash. Raises StoreError if its file is absent or damaged."""
        path = self._instance_file(content_hash)
        try:
            instance = instances.from_bytes(path.read_bytes())
        except OSError as error:
            raise StoreError(f"{path}: cannot read the instance: {error.strerror}") from error
        except ValueError as error:
            raise StoreError(f"{path}: the instance is damaged: {error}") from error
        if instance.content_hash != content_hash:
            raise StoreError(f"{path}: the instance is damaged: its content does not match its name")
        return instance

    def put_record(self, record: Record) -> None:
        """Store a cell's outcome, in place of any earlier one with its key, and of its checkpoint."""
        if record.certificate is not None:
            self.put_certificate(record.cell.key, record.certificate)
        _write_record(self._cell_file(record.cell.key), record)
        self.drop_checkpoint(record.cell.key)
        if record.status in ("optimal", "infeasible"):
            self.drop_tree(record.cell.key)

    def put_certificate(self, key: str, certificate: bytes) -> None:
        """Store a cell's gzipped certificate."""
        write_atomically(self.certificate_file(key), certificate)

    def put_tree(self, key: str, tree: bytes) -> None:
        """Store an unproven cell's search tree, which only the solver can read."""
        write_atomically(self._tree_file(key), tree)

    def get_tree(self, key: str) -> bytes | None:
        """A cell's tree, if it has one. An unreadable file gives no bytes, and so a damaged tree."""
        try:
            return self._tree_file(key).read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError:
            return b""

    def drop_tree(self, key: str) -> None:
        """Remove a cell's tree, if that can be done."""
        with suppress(OSError):
            self._tree_file(key).unlink()

    def put_checkpoint(self, record: Record) -> None:
        """Store what an unfinished cell has reached. It is no result, so `read` leaves it out."""
        _write_record(self._checkpoint_file(record.cell.key), record)

    def drop_checkpoint(self, key: str) -> None:
        """Remove a cell's checkpoint, if that can be done."""
        with suppress(OSError):
            self._checkpoint_file(key).unlink()

    def read_checkpoints(self, damaged: dict[Path, str]) -> dict[str, Record]:
        """The checkpoints that go beyond their cells' records, by key. `damaged` gains the unreadable."""
        return {
            key: checkpoint
            for key, checkpoint in _records(_record_files(self._checkpoints), damaged).items()
            if (record := self.get_record(key)) is None or record.attempts < checkpoint.attempts
        }

    def get_record(self, key: str) -> Record | None:
        """The record with this key, or None if its file is absent or damaged."""
        return _records([self._cell_file(key)], {}).get(key)

    def read(self) -> Contents:
        """Everything stored so far; safe during a sweep. A newer format raises StoreError."""
        from reports.store.digests import CellReader

        return self._read(CellReader(self._results).read)

    def _read(self, read: Callable[[Path], Record]) -> Contents:
        damaged: dict[Path, str] = {}
        # Cells first: whatever a running sweep has stored by now is in the plan that is read next.
        stored = _records(_record_files(self._cells), damaged, read)
        entries = self._entries(damaged)
        if not self._cells.is_dir() and self._results.exists():
            copied = self._consolidated(damaged)
            stored = {record.cell.key: record for record, _ in copied}
            entries = entries or [Entry(record.cell, superseded=old) for record, old in copied]
        known = {entry.cell.key for entry in entries}
        entries += [Entry(record.cell) for key, record in stored.items() if key not in known]

        records: list[Record] = []
        superseded: list[Record] = []
        for entry in entries:
            if record := stored.get(entry.cell.key):
                cell = replace(entry.cell, time_limit=record.cell.time_limit)
                (superseded if entry.superseded else records).append(replace(record, cell=cell))
        missing = tuple(entry.cell for entry in entries if entry.planned and entry.cell.key not in stored)
        return Contents(tuple(records), missing, tuple(superseded), damaged)

    def consolidate(self) -> Contents:
        """Write results.parquet from the cells, and return what was read."""
        from reports.store import schema
        from reports.store.digests import CellReader

        reader = CellReader(self._results)
        contents = self._read(reader.read)
        content = schema.encode(contents.to_table())
        write_atomically(self._results, content)
        reader.vouch_for(content)
        return contents

    def certificate_file(self, key: str) -> Path:
        """Where the certificate of the cell with this key is, if it has one."""
        return self.directory / "certificates" / f"{_file_stem(key)}.json.gz"

    def _cell_file(self, key: str) -> Path:
        return self._cells / f"{_file_stem(key)}.parquet"

    def _checkpoint_file(self, key: str) -> Path:
        return self._checkpoints / f"{_file_stem(key)}.parquet"

    def _tree_file(self, key: str) -> Path:
        return self.directory / "trees" / f"{_file_stem(key)}.tree"

    def _instance_file(self, content_hash: str) -> Path:
        # Not "instances": in a shell inside this directory, that folder could shadow the package.
        return self.directory / "inputs" / f"{_file_stem(content_hash)}.instance"

    def _entries(self, damaged: dict[Path, str]) -> list[Entry]:
        from reports.store import schema

        with schema.noting_damage(self._plan, damaged):
            rows = schema.decode(self._plan)
            return [Entry(schema.cell_from_row(row), row["planned"], row["superseded"]) for row in rows]
        return []

    def _consolidated(self, damaged: dict[Path, str]) -> list[tuple[Record, bool]]:
        from reports.store import schema

        with schema.noting_damage(self._results, damaged):
            return [(schema.record_from_row(row), row["superseded"]) for row in schema.decode(self._results)]
        return []


def read_sweep(directory: str | os.PathLike[str]) -> Contents:
    """A directory's contents, or StoreError with the reason why it is not a sweep's."""
    path = Path(directory)
    if not os.path.isdir(path):
        raise StoreError(f"{path}: {'not a directory' if os.path.exists(path) else 'no such directory'}")
    contents = Store(path).read()
    if contents.records or contents.missing or contents.superseded:
        return contents
    for file, reason in contents.damaged.items():
        raise StoreError(f"{path} holds no readable results. {file}: {reason}")
    inner = sorted(plan.parent for plan in path.glob("*/plan.parquet"))
    hint = f"did you mean {inner[0]}?" if inner else "give a directory that `mdrsp sweep` wrote"
    raise StoreError(f"{path} holds no sweep (no plan.parquet, results.parquet or cells/): {hint}")


def load_results(directory: str | os.PathLike[str]) -> "pa.Table":
    """A sweep's finished cells, one row each. It reads the cells, so it is current during a sweep too."""
    contents = read_sweep(directory)
    for file, reason in contents.damaged.items():
        warnings.warn(f"{file} is damaged and was skipped: {reason}", stacklevel=2)
    return contents.to_table()


def _records(
    paths: Iterable[Path], damaged: dict[Path, str], read: Callable[[Path], Record] | None = None
) -> dict[str, Record]:
    """By key."""
    from reports.store import schema

    records = {}
    for path in paths:
        with schema.noting_damage(path, damaged):
            record = (read or schema.read_record)(path)
            if record.cell.key != path.stem:
                raise ValueError(f"it holds another cell, {record.cell.key}")
            records[record.cell.key] = record
    return records


def _record_files(folder: Path) -> list[Path]:
    try:
        names = os.listdir(folder)
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise StoreError(f"cannot read {folder}: {error.strerror}") from error
    return [folder / name for name in sorted(names) if name.endswith(".parquet") and not name.startswith(".")]


def _write_record(path: Path, record: Record) -> None:
    from reports.store import schema

    write_atomically(path, schema.encode(schema.record_table([schema.record_to_row(record)])))


def _file_stem(digest: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,199}", digest, re.ASCII):
        raise StoreError(f"{digest!r} cannot name a file: a key or a hash has only letters, digits and ._-")
    return digest

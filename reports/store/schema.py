"""Format 1 of the Parquet files: their columns, and records to rows and back."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from instances import Solution
from reports.store.files import StoreError
from reports.store.records import PAPER_CUTS, Cell, Record

FORMAT = 1
_FORMAT_KEY = b"mdrsp_format"
_CUTS = "cuts_"

Row = dict[str, Any]

_TEXT, _REAL, _COUNT = pa.string(), pa.float64(), pa.int64()
_CELL = {
    "name": _TEXT,
    "class": _TEXT,
    "depots": _COUNT,
    "alpha": _REAL,
    "seed": _TEXT,
    "profile": _TEXT,
    "time_limit": _REAL,
    "customers": _COUNT,
    "distance": _TEXT,
    "settings": _TEXT,
    "key": _TEXT,
    "instance_hash": _TEXT,
    "source_hash": _TEXT,
    "rules": _TEXT,
    "terms": _TEXT,
    "solver_seed": _COUNT,
    "family": _TEXT,
}
_OUTCOME = {
    "status": _TEXT,
    "objective": _REAL,
    "bound": _REAL,
    "root_bound": _REAL,
    "nodes": _COUNT,
    "seconds": _REAL,
    "heuristic": _TEXT,
    "error": _TEXT,
}
_PROVENANCE = dict.fromkeys(
    ("package_version", "scip_version", "highs_version", "host", "cpu", "started"), _TEXT
)
_DETAIL = {
    "gap": _REAL,
    "attempts": _COUNT,
    "certificate_limit": _REAL,
    "solution": _TEXT,
    "stage_seconds": pa.map_(_TEXT, _REAL),
    "cut_seconds": pa.map_(_TEXT, _REAL),
    "trace_seconds": pa.list_(_REAL),
    "trace_objective": pa.list_(_REAL),
    "trace_bound": pa.list_(_REAL),
}
_OPTIONAL = {"loads": _TEXT, "cpu_seconds": _REAL}
"""A table has one of these columns only if some row has a value for it."""
_FLAGS = {"planned": pa.bool_(), "superseded": pa.bool_()}
_CELL_COLUMNS = {f.name: "class" if f.name == "cost_class" else f.name for f in fields(Cell)}


def cell_to_row(cell: Cell) -> Row:
    return {column: getattr(cell, name) for name, column in _CELL_COLUMNS.items()}


def cell_from_row(row: Row) -> Cell:
    row = {
        "rules": None,
        "terms": None,
        "solver_seed": 0,
        "family": None,
    } | row  # older files lack these columns
    return Cell(**{name: row[column] for name, column in _CELL_COLUMNS.items()})


def record_to_row(record: Record) -> Row:
    row = cell_to_row(record.cell) | {name: getattr(record, name) for name in (*_OUTCOME, *_PROVENANCE)}
    row |= {_CUTS + family: count for family, count in record.cuts.items()}
    if record.solution is not None:
        row["solution"] = json.dumps({"format": 1, **record.solution.to_dict()})
    return row | {
        "gap": record.gap,
        "attempts": record.attempts,
        "certificate_limit": record.certificate_limit,
        **{name: getattr(record, name) for name in _OPTIONAL},
        "stage_seconds": list(record.stage_seconds.items()),
        "cut_seconds": list(record.cut_seconds.items()),
        "trace_seconds": [point[0] for point in record.trace],
        "trace_objective": [point[1] for point in record.trace],
        "trace_bound": [point[2] for point in record.trace],
    }


def record_from_row(row: Row) -> Record:
    solution = None
    if row["solution"] is not None:
        data = json.loads(row["solution"])
        solution = Solution(tuple(map(tuple, data["rings"])), data["assignments"], data.get("routes", ()))
    return Record(
        cell=cell_from_row(row),
        solution=solution,
        attempts=row.get("attempts") or 1,  # older files lack these two columns
        certificate_limit=row.get("certificate_limit"),
        loads=row.get("loads"),
        cpu_seconds=row.get("cpu_seconds"),
        cuts={c.removeprefix(_CUTS): n for c, n in row.items() if c.startswith(_CUTS) and n is not None},
        stage_seconds=dict(row["stage_seconds"]),
        cut_seconds=dict(row["cut_seconds"]),
        trace=tuple(zip(row["trace_seconds"], row["trace_objective"], row["trace_bound"], strict=True)),
        **{name: row[name] for name in (*_OUTCOME, *_PROVENANCE)},
    )


def plan_table(rows: Sequence[Row]) -> pa.Table:
    return _table(rows, _CELL | _FLAGS)


def record_table(rows: Sequence[Row], flags: Iterable[str] = ()) -> pa.Table:
    """Rows of records, with a column for each cut family that any of them has."""
    usual = [_CUTS + family for family in PAPER_CUTS]
    further = sorted({column for row in rows for column in row if column.startswith(_CUTS)} - set(usual))
    cuts = dict.fromkeys(usual + further, _COUNT)
    detail = _DETAIL | {name: kind for name, kind in _OPTIONAL.items() if any(row.get(name) for row in rows)}
    return _table(rows, _CELL | _OUTCOME | cuts | detail | _PROVENANCE | {f: _FLAGS[f] for f in flags})


def _table(rows: Sequence[Row], columns: dict[str, Any]) -> pa.Table:
    return pa.Table.from_pylist(rows, pa.schema(columns, metadata={_FORMAT_KEY: str(FORMAT)}))


def encode(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    # In a file of one row, dictionaries, statistics and zstd save no space and double the time to read it.
    options = {"compression": "snappy", "use_dictionary": False, "write_statistics": False}
    pq.write_table(table, sink, write_page_checksum=True, **options)
    return bytes(sink.getvalue())


def decode(path: Path, content: bytes | None = None) -> list[Row]:
    """A file's rows. Call it within `noting_damage`."""
    content = path.read_bytes() if content is None else content
    file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
    version = (file.metadata.metadata or {}).get(_FORMAT_KEY)
    if version is None:
        raise ValueError("it is Parquet, but mdrsp did not write it")
    if int(version) > FORMAT:
        raise StoreError(
            f"{path} has format {int(version)}, and this mdrsp reads up to format {FORMAT}: upgrade mdrsp"
        )
    return list(file.read(use_threads=False).to_pylist())


def read_record(path: Path, content: bytes | None = None) -> Record:
    """The one record in a cell's file, or a checkpoint's."""
    (record,) = map(record_from_row, decode(path, content))
    return record


@contextmanager
def noting_damage(path: Path, damaged: dict[Path, str]) -> Iterator[None]:
    """Leave the block if `path` is absent, and note why if it is unreadable. A newer format still raises."""
    try:
        yield
    except StoreError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        pass
    except KeyError as error:
        damaged[path] = f"it lacks {error}"
    except (pa.ArrowException, OSError, ValueError, TypeError) as error:
        damaged[path] = " ".join(str(getattr(error, "strerror", None) or error).split())

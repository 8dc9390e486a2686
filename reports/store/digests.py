"""Decoding a cell's file only if results.parquet does not hold it already.

One table of many rows decodes several times faster than as many files. `.digests.json` says which file each
row was made from, and is ignored once either has been edited.
"""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from reports.store import schema
from reports.store.files import StoreError, write_atomically
from reports.store.records import Record


class CellReader:
    """Reads the cells' files that belong to this results.parquet."""

    def __init__(self, results: Path) -> None:
        self._file = results.with_name(".digests.json")
        self._digests: dict[str, str] = {}
        self._known: dict[str, Record] = {}
        with schema.noting_damage(results, {}):
            content = results.read_bytes()
            sources = json.loads(self._file.read_bytes())[_digest(content)]
            rows = schema.decode(results, content)
            self._known = {sources[row["key"]]: schema.record_from_row(row) for row in rows}

    def read(self, path: Path) -> Record:
        """The record in a cell's file."""
        content = path.read_bytes()
        self._digests[path.stem] = digest = _digest(content)
        return self._known.get(digest) or schema.read_record(path, content)

    def vouch_for(self, results: bytes) -> None:
        """Note that a results.parquet with this content was made from the files that were read."""
        with suppress(StoreError):
            write_atomically(
                self._file, json.dumps({_digest(results): self._digests}).encode(), durable=False
            )


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]

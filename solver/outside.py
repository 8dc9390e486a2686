"""What a caller gives a long solve: a place for its tree, and helpers. Both deal only in bytes."""

import hashlib
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Protocol


@dataclass(frozen=True)
class Keeper:
    """Where a search is stored."""

    tree: bytes | None
    """What `put` got last in an earlier solve."""
    put: Callable[[bytes], None]
    """It may be called from any thread."""
    note: Callable[[str], None]
    """Tells the user what became of a tree."""


class Team(Protocol):
    """Other processes, each with a `Helper` for the instance. None of these calls may wait for them."""

    includes_caller: bool
    """Whether the solve's own process goes on solving nodes while it has helpers."""

    @property
    def size(self) -> int:
        """The helpers that are ready now."""

    def submit(self, task: bytes) -> Future[bytes | None]:
        """What some helper's `work` returns, or None if the task was lost."""

    def exchange(self, incumbent: bytes) -> list[bytes]:
        """Pass this on to each helper's `exchange`, and return the answers since the last call."""


@cache
def source_digest() -> str:
    """Of the solver's code. Only processes that agree in it can exchange nodes."""
    digest = hashlib.sha256()
    for file in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]

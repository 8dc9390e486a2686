"""A matrix as its file gives it."""

from collections.abc import Sequence
from dataclasses import dataclass

from instances.problem.distances import Array


@dataclass(frozen=True, eq=False)
class Matrix:
    """Row i, column j is from i to j. An entry that the file lacks is infinite."""

    values: Array
    layout: str
    row_ids: Sequence[str] | None = None
    column_ids: Sequence[str] | None = None
    unit: str | None = None
    locations: Array | None = None
    """The longitude and latitude at which a router measured, for each row."""

"""A matrix's cells as numbers. There may be millions, so the usual spelling has a fast path."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from instances.errors import InputError
from instances.problem.distances import Array
from instances.readers.columns.languages import in_ascii
from instances.readers.columns.numerals import Numerals

Cells = Iterable[tuple[Iterable[int], Sequence[str]]]
"""Runs of cells, after the line of each cell."""

_MISSING = {"", "-", "–", "—", "x", "null", "none", "na", "n/a", "#n/a", "nan", "inf", "infinity", "∞"}


def is_entry(cell: str) -> bool:
    """Whether this could be a distance, or the lack of one."""
    return cell.lower() in _MISSING or (
        any(map(str.isdigit, cell)) and not in_ascii(cell).strip("0123456789+-.,eE '’\xa0\u202f")
    )


def read_entries(cells: Callable[[], Cells], delimiter: str) -> list[Array]:
    """An array for each run, in which a missing entry is infinite."""
    with suppress(ValueError):
        return [_plain(run, delimiter) for _, run in cells()]
    different = dict.fromkeys(cell for _, run in cells() for cell in run if cell.lower() not in _MISSING)
    numerals = Numerals({"distance": different}, delimiter)

    def number(line: int, cell: str) -> float:
        try:
            return numerals.read("distance", cell) if cell in different else np.inf
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None

    return [np.array(list(map(number, lines, run))) for lines, run in cells()]


def _plain(run: Sequence[str], delimiter: str) -> Array:
    whole = "".join(run)
    if "_" in whole or (delimiter == ";" and "." in whole):  # Python reads 1_0, and there 1.234 may be 1234
        raise ValueError("the cells need a closer look")
    try:
        values = np.array(run, np.float64)
    except ValueError:
        values = np.array(["inf" if cell.lower() in _MISSING else cell for cell in run], np.float64)
    return np.where(np.isnan(values), np.inf, values)

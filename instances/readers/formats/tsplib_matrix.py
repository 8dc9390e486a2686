"""TSPLIB's nine matrix layouts. numpy reads them: tsplib95 takes a Python call for each entry."""

from collections.abc import Sequence

import numpy as np

from instances.errors import InputError
from instances.problem.distances import Array
from instances.problem.validation import cost_matrix, diagonal_warning
from instances.readers.formats.tsplib_outline import Line, Outline
from instances.readers.raw.read_log import ReadLog

# Which entries each layout lists, row by row. A triangle by columns is the opposite one by rows.
_TRIANGLES = {
    "UPPER_ROW": np.less,
    "LOWER_COL": np.less,
    "LOWER_ROW": np.greater,
    "UPPER_COL": np.greater,
    "UPPER_DIAG_ROW": np.less_equal,
    "LOWER_DIAG_COL": np.less_equal,
    "LOWER_DIAG_ROW": np.greater_equal,
    "UPPER_DIAG_COL": np.greater_equal,
}


def read_matrix(
    parts: Outline, lines: Sequence[Line], ids: Sequence[str], log: ReadLog, *, symmetric: bool
) -> Array:
    """The full matrix of an EDGE_WEIGHT_SECTION."""
    if (layout := parts.header.get("EDGE_WEIGHT_FORMAT")) is None:
        raise InputError("EDGE_WEIGHT_FORMAT is missing, and an EXPLICIT matrix needs it")
    if layout.text == "FULL_MATRIX":
        listed = np.ones((len(ids), len(ids)), dtype=bool)
    elif layout.text in _TRIANGLES:
        listed = _TRIANGLES[layout.text].outer(np.arange(len(ids)), np.arange(len(ids)))
    else:
        raise InputError(f"line {layout.number}: EDGE_WEIGHT_FORMAT {layout.text} is not a matrix layout")
    numbers = np.concatenate([np.empty(0), *map(_numbers, lines)])
    if len(numbers) != (needed := int(listed.sum())):
        raise InputError(
            f"EDGE_WEIGHT_SECTION is {'truncated' if len(numbers) < needed else 'too long'}: it has "
            f"{len(numbers):,} numbers, and {layout.text} for DIMENSION {len(ids)} needs {needed:,}"
        )
    matrix = np.zeros(listed.shape)
    matrix[listed] = numbers
    if parts.scale not in (None, 1):
        with np.errstate(over="ignore"):  # an entry that overflows is named below
            matrix = np.floor(parts.scale * matrix + 0.5)
    # An asymmetric file bars its diagonal with a large number.
    if not parts.is_asymmetric and (warning := diagonal_warning("EDGE_WEIGHT_SECTION", matrix)):
        log.warn(warning)
    return cost_matrix("EDGE_WEIGHT_SECTION", np.where(listed, matrix, matrix.T), ids, symmetric=symmetric)


def _numbers(line: Line) -> Array:
    try:
        return np.array(line.text.split(), dtype=np.float64)
    except ValueError as error:
        raise InputError(f"line {line.number}: EDGE_WEIGHT_SECTION holds only numbers: {error}") from None

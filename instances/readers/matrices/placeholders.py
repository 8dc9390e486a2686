"""Numbers that are no distances: those that routers write for "no road", and those below zero."""

import re
from dataclasses import replace

import numpy as np

from instances.problem.distances import Array
from instances.readers.matrices.matrix import Matrix
from instances.readers.raw.read_log import ReadLog

# The largest integers of 32 to 64 bits, also after a change of unit.
_MACHINE_LIMITS = np.outer(
    [2.0**31, 2.0**32, 2.0**53, 2.0**63, 2.0**64],
    [1, 1e-1, 1e-2, 1e-3, 1e-4, 1 / 60, 1 / 600, 1 / 3600, 1 / 1609.344],
).ravel()
_BEYOND_ANY_ROAD = 1e15
_GAP = 10
"""A machine's limit surely stands for no road only if it is this many times the longest other entry."""
_GAP_IF_ANY = 1000
_FEWEST_REPEATS = 4
_MOST_PLACEHOLDERS = 3
_NO_ROAD_BELOW_ZERO = (-1, -9, -99, -999, -9999, -99999, -(2**31))
_SMALL_SHARE = 0.01  # of the median entry
_OSRM_ERROR = 100.0  # metres or seconds


def without_placeholders(matrix: Matrix, log: ReadLog) -> Matrix:
    """What surely stands for no road becomes a missing link. What only may is paid, with a warning."""
    values, is_link = matrix.values.copy(), ~np.eye(len(matrix.values), dtype=bool)
    _mend_negatives(values, is_link, "OSRM" in matrix.layout, log)
    for _ in range(_MOST_PLACEHOLDERS):
        given = values[is_link & np.isfinite(values)]
        top = float(given.max(initial=0))
        floor = 0.99 * top  # a router may add the way from each site to its road
        longest, count = float(given.max(where=given < floor, initial=0)), int((given >= floor).sum())
        if longest <= 0:
            break
        said = f"{count:,} of its entries are {top:.15g}"
        if top >= _GAP * longest and (top >= _BEYOND_ANY_ROAD or _is_a_limit(given[given >= floor].min())):
            log.warn(f"{said}, which routers write where there is no road; those links are forbidden")
            values[values >= floor] = np.inf
            continue
        if top >= _suspect_gap(top, int((given == top).sum())) * longest:
            log.warn(
                f"{said}, and no other is above {longest:.10g}. They are paid as distances; "
                "if they stand for no road, leave them empty"
            )
        break
    return replace(matrix, values=values)


def _is_a_limit(value: float) -> bool:
    return value in (2**15 - 1, 2**16 - 1) or bool(np.isclose(value, _MACHINE_LIMITS, rtol=1e-5).any())


def _suspect_gap(value: float, repeats: int) -> float:
    """People make up 99999 or a million, and true distances seldom repeat exactly."""
    digits = f"{value:.15g}"
    if re.fullmatch(r"9{4,}(\.9+)?|999\.9+", digits) or _is_a_limit(value):
        return 1
    return _GAP if repeats >= _FEWEST_REPEATS or re.fullmatch("10{3,}", digits) else _GAP_IF_ANY


def _mend_negatives(values: Array, is_link: np.ndarray, is_of_osrm: bool, log: ReadLog) -> None:
    """Any that remain are refused later, with their place."""
    if (
        not (is_negative := values < 0).any()
        or not (positive := values[np.isfinite(values) & (values > 0)]).size
    ):
        return
    lowest, count = values.min(), int((is_negative & is_link).sum())
    said = f"{count:,} of its entries are"
    if not is_of_osrm and lowest in _NO_ROAD_BELOW_ZERO and (values[is_negative] == lowest).all():
        if count:
            log.warn(f"{said} {lowest:.15g}, which stands for no road; those links are forbidden")
            values[is_negative] = np.inf
        return
    is_small = is_negative & (-values <= (_OSRM_ERROR if is_of_osrm else _SMALL_SHARE * np.median(positive)))
    if (is_small & is_link).any():
        log.warn(
            f"{said} below zero, down to {lowest:g}, as OSRM gives for sites close together; "
            "they are read as 0"
        )
    values[is_small] = 0

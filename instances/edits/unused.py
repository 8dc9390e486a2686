"""Edits that have no effect, and that a person may expect to have one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from instances.checking.checker import roles_of
from instances.edits.names import Names
from instances.edits.rings import SiteRows
from instances.errors import listing
from instances.problem.model import Instance
from instances.problem.solution import Solution
from instances.readers.formats.named_rows import Row
from instances.readers.formats.plan_rows import AXES, PlanRows

_MOVED = 1e-6
"""Of a coordinate, or at least so many units. A program that saves the file again may round by less."""
_WHAT_COUNTS = "Only the sites' ring, position and assigned_to count"


def number_in(text: str) -> float | None:
    """A cell's, with either decimal mark, if it holds one."""
    with suppress(ValueError):
        if math.isfinite(number := float(text.replace(",", "."))):
            return number
    return None


def unused_edits(
    instance: Instance, given: PlanRows, rows: SiteRows, solution: Solution, names: Names
) -> Iterator[str]:
    """A warning for each kind."""
    roles, points = roles_of(instance), instance.coordinates
    position = {} if points is None else dict(zip(instance.ids, points.tolist(), strict=True))

    axes = AXES[2:] if instance.geographic else AXES[:2]

    def is_moved(site: str, row: Row) -> bool:
        stated = zip((number_in(row.cells.get(axis, "")) for axis in axes), position[site], strict=True)
        return any(
            a is not None and not math.isclose(a, b, rel_tol=_MOVED, abs_tol=_MOVED) for a, b in stated
        )

    changed = {
        "role": [
            site
            for site, row in rows
            if site in roles and row.cells.get("role", "").lower() not in ("", roles[site])
        ],
        "place": [site for site, row in rows if site in position and is_moved(site, row)],
    }
    for what, sites in changed.items():
        if sites:
            yield f"the {what} of {listing(sites, 3)} is not as in the sites' own file, which alone counts"
    if others := _other_ends(given, solution, names):
        yield f"its links differ from its sites' rows at {listing(others, 3)}. {_WHAT_COUNTS}"
    if given.loops is not None and not _are_drawn(given.loops, solution, position, bool(instance.streets)):
        yield f"its lines do not follow the rings of its sites' rows. {_WHAT_COUNTS}"


def _other_ends(given: PlanRows, solution: Solution, names: Names) -> list[str]:
    """The first sites of the links that only the rows have, or only the file's list of links."""
    edges = {pair for ring in solution.rings for pair in pairwise((*ring, ring[0]))}
    others = set[tuple[str, str]]()
    for listed, own in ((given.spokes, set(solution.assignments.items())), (given.edges, edges)):
        if listed is not None:
            others |= own ^ {(names.site(a), names.site(b)) for a, b in listed}
    return sorted({start for start, _ in others})


def _are_drawn(
    loops: Sequence[Any], solution: Solution, position: Mapping[str, Sequence[float]], has_streets: bool
) -> bool:
    """Whether each ring has a line through its sites in order, and through nothing else but streets."""
    try:
        lines = [np.array([(float(x), float(y)) for x, y, *_ in loop]).reshape(-1, 2) for loop in loops]
        rings = [np.array([position[site] for site in (*ring, ring[0])]) for ring in solution.rings]
    except (ValueError, TypeError, OverflowError, KeyError):
        return True  # a line that is cut at the date line, or a site with a fault of its own
    for line, ring in zip(lines, rings, strict=False):
        at = 0
        for point in ring:
            if not len(ahead := np.flatnonzero(np.isclose(line[at:], point, _MOVED, _MOVED).all(axis=1))):
                return False
            at += ahead[0]
        if not has_streets and len(line) != len(ring):
            return False
    return len(lines) == len(rings)

"""One round of separation, for the root stage and SCIP's handler alike."""

import time
from collections.abc import Sequence

from solver.cuts import FAMILIES
from solver.inequality import Inequality, split
from solver.point import Point
from solver.run import Run


def separate(run: Run, families: Sequence[str], point: Point, plenty: int) -> list[Inequality]:
    """Violated cuts, family by family until there are `plenty`. All are counted as added."""
    cuts: list[Inequality] = []
    for family in families:
        if len(cuts) >= plenty:
            break
        if family == "pec" and cuts and "return" in families:
            continue
        started = time.perf_counter()
        words = FAMILIES[family](point)
        found = split(words) if len(words) else []
        run.cut_seconds[family] += time.perf_counter() - started
        run.cuts[family] += len(found)
        cuts += found
    return cuts

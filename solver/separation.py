"""One round of separation, for the root stage and SCIP's handler alike."""

import math
import time
from collections.abc import Callable, Sequence

from solver.cuts import FAMILIES
from solver.inequality import Inequality, split
from solver.point import Point
from solver.run import Run


def separate(
    run: Run,
    families: Sequence[str],
    point: Point,
    plenty: float = math.inf,
    keep: Callable[[list[Inequality]], list[Inequality]] = list,
) -> list[Inequality]:
    """Violated cuts, family by family until there are `plenty`. Those that `keep` returns are counted."""
    cuts: list[Inequality] = []
    for family in families:
        if len(cuts) >= plenty:
            break
        if family == "pec" and cuts and "return" in families:
            continue  # return cuts do most of the same work at a fraction of the cost
        started = time.perf_counter()
        words = FAMILIES[family](point)
        found = keep(split(words)) if len(words) else []
        run.cut_seconds[family] += time.perf_counter() - started
        run.cuts[family] += len(found)
        cuts += found
    return cuts

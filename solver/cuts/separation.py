"""One round of separation, for the root stage and SCIP's handler alike."""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence

from solver.cuts import FAMILIES
from solver.model.inequality import Inequalities
from solver.model.point import Point
from solver.run import Run

PLENTY = 20
"""With so many cuts from the cheap families, a round in a tree skips the costly ones."""
_COSTLY = ("comb",)
"""No integer point needs these. Each time that one finds nothing, it rests a round longer."""
_LONGEST_REST = 8


class Separator:
    """Asks the families in turn, and counts their cuts and their time in the run."""

    def __init__(self, run: Run, families: Sequence[str]) -> None:
        self._run, self._families = run, families
        self._misses: Counter[str] = Counter()
        self._rest: Counter[str] = Counter()

    def separate(
        self,
        point: Point,
        plenty: float = math.inf,
        keep: Callable[[Inequalities], Inequalities] | None = None,
    ) -> Inequalities:
        """Violated cuts, family by family until there are `plenty`. `keep` filters each family's."""
        cuts = Inequalities()
        for family in self._families:
            if len(cuts) >= plenty:
                break
            if family == "pec" and cuts and "return" in self._families:
                continue  # return cuts do most of the same work at a fraction of the cost
            if self._rest[family] > 0:
                self._rest[family] -= 1
                continue
            started = time.perf_counter()
            found = Inequalities(FAMILIES[family](point))
            if found and keep:
                found = keep(found)
            self._run.cut_seconds[family] += time.perf_counter() - started
            self._run.cuts[family] += len(found)
            if family in _COSTLY:
                self._rest[family] = 0 if found else min(self._misses[family], _LONGEST_REST)
                self._misses[family] = 0 if found else self._misses[family] + 1
            cuts += found
        return cuts

"""The root's last point and its cuts, for a user who wants to look at them."""

from collections import Counter
from typing import Any

import numpy as np

from instances import Solution
from solver.hosting.numbering import Numbering
from solver.jit import Floats, Ints
from solver.model.inequality import ACROSS, AWAY, RHS, Inequalities, terms_of
from solver.model.point import bare_support
from solver.model.rows import expand
from solver.model.variables import ARC, EDGE, LABEL, LONE, RING, Columns
from solver.plugins.point import Point
from solver.result import RootPoint

_TIGHT = 1e-6
_SUMS = {EDGE: "x", ARC: "y", LONE: "w", RING: "z", LABEL: "t", ACROSS: "x_leaving", AWAY: "y_avoiding"}
"""As docs/looking-inside.md explains them."""


class RootLog:
    """The solving thread adds to it until the root ends."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering = numbering
        self.cuts: list[tuple[str, Inequalities]] = []
        self.last: tuple[Columns, Floats, bool] | None = None
        """With whether the first-order method gave the values."""

    def root_point(self, bound: float, optimum: Solution | None) -> RootPoint | None:
        """`optimum` is given if the root has closed the gap, and is then its last point."""
        counts = Counter[str]()
        for family, cuts in self.cuts:
            counts[family] += len(cuts)
        if optimum:
            return RootPoint(bound, Point.of_solution(optimum), dict(counts), (), False)
        if self.last is None:
            return None
        columns, values, is_rough = self.last
        tight = {
            row.tobytes(): self._in_ids(family, row)
            for family, cuts in self.cuts
            for row in cuts.where(np.abs(expand(cuts, columns).violations(values)) < _TIGHT)
        }
        point = self._numbering.point(bare_support(columns, values))
        return RootPoint(bound, point, dict(counts), tuple(tight.values()), is_rough)

    def _in_ids(self, family: str, row: Ints) -> dict[str, Any]:
        ids, terms = self._numbering.ids, []
        for operator, coefficient, a, b in terms_of(row):
            sets = [
                [ids[site] for site in sites] for sites in ((a,) if operator in (ACROSS, RING) else (a, b))
            ]
            terms.append({"coefficient": coefficient, "sum": _SUMS[operator], "sets": sets})
        return {"family": family, "terms": terms, "at_most": int(row[RHS])}

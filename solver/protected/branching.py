"""The variable to branch on: by what its branches gained before, or in a few pivots now."""

import numpy as np

from solver.protected.lp import WHOLE, ProtectedLP
from solver.protected.run import ProtectedRun

_PROBES, _PIVOTS, _AGAIN = 8, 40, 3
"""So many new variables get so many pivots on each side, and so do a few of the best known ones."""


class Brancher:
    """Whether a ring exists goes first, and a spoke last."""

    def __init__(self, run: ProtectedRun) -> None:
        self._run, model = run, run.model
        self._rank = np.zeros(len(model.costs) + 1, np.int64)
        for slot in model.slots:
            self._rank[slot.edges] = self._rank[slot.passes] = self._rank[slot.visits] = 1
        self._rank[[slot.exists for slot in model.slots]] = 2
        self._rates = np.full((len(model.costs), 2), np.nan)
        """What each side gained, for each unit of distance."""

    def choose(self, lp: ProtectedLP, *, is_solved: bool) -> int | None:
        """Any free one if the LP failed, or is whole and leaves its node open. None if all are fixed."""
        point, is_free = lp.point[:-1], lp.lower < lp.upper
        options = np.flatnonzero(is_free & (np.abs(point - 0.5) < 0.5 - WHOLE))
        if not (is_solved and len(options)):
            return int(np.argmax(is_free * (1 + point))) if is_free.any() else None
        options = options[self._rank[options] == self._rank[options].max()]
        distances = np.column_stack([point[options], 1 - point[options]])
        expected = (self._rates[options] * distances).prod(axis=1)
        is_new = np.isnan(expected)
        promise = distances.prod(axis=1) * (1 + np.sqrt(self._run.costs[options]))
        new = np.flatnonzero(is_new)[np.argsort(-promise[is_new])[:_PROBES]]
        tried = np.concatenate([new, np.flatnonzero(~is_new)[np.argsort(-expected[~is_new])[:_AGAIN]]])
        gains = np.maximum(lp.probe(options[tried].tolist(), _PIVOTS) - lp.objective, 1e-3)
        self._rates[options[tried]] = gains / distances[tried]
        return int(options[tried[gains.prod(axis=1).argmax()]])

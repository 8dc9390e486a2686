"""The duals behind a search's bounds, and the certificate that they make."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from instances.internal import CutWitness
from solver.protected.lp import Duals
from solver.protected.run import ProtectedRun

_LARGEST = 6_000_000
"""In weights and numbers of witnesses. Beyond that the proof stays as it is, so that a file can hold it."""
_SAFE_SHARE = 1 - 1e-12
"""Of a bound, to allow for the rounding of the costs and for the verifier's grid."""

_Path = tuple[int, ...]


@dataclass
class _Case:
    duals: Duals | None = None
    variable: int | None = None
    """The one that it is split on."""


class ProtectedProof:
    """It holds in the working units that its run has now."""

    def __init__(self, run: ProtectedRun) -> None:
        self._run, self._exponent = run, run.units.exponent
        self._cases: dict[_Path, _Case] = {(): _Case()}
        self._cuts, self._size, self._cutoff = set[CutWitness](), 0, math.inf
        self.root: Duals | None = None
        """The duals by which variables are eliminated."""

    def record(self, path: _Path, duals: Duals) -> None:
        """A bound of this case, given the variables that the present cutoff eliminates."""
        case = self._cases.get(path)
        if case and (case.duals is None or duals.bound > case.duals.bound) and self._size < _LARGEST:
            new = {key for key in duals.rows if not isinstance(key, int)} - self._cuts
            self._cuts |= new
            self._size += sum(len(part) for witness in new for part in witness if isinstance(part, tuple))
            self._size += len(duals.rows) - (len(case.duals.rows) if case.duals else 0)
            case.duals, self._cutoff = duals, self._run.cutoff

    def split(self, path: _Path, variable: int) -> None:
        """Into the cases in which the variable is 0 and 1."""
        if path in self._cases and self._size < _LARGEST:
            self._cases |= {(*path, 0): _Case(), (*path, 1): _Case()}
            self._cases[path].variable = variable

    @property
    def claim(self) -> float:
        """In real costs."""
        return math.ldexp(self._bound(), -self._exponent) * _SAFE_SHARE

    def _bound(self) -> float:
        bounds, cases = dict[_Path, float](), dict(self._cases)  # a stopped search may still be at work
        for path in sorted(cases, key=len, reverse=True):
            own = duals.bound if (duals := cases[path].duals) else 0.0
            bounds[path] = max(own, min(bounds.pop((*path, value), 0.0) for value in (0, 1)))
        return min(bounds[()], self._cutoff)

    def lists(self) -> dict[str, list[Any]]:
        """The cuts and the steps of a certificate, which goes only as deep as its claim needs."""
        cuts: dict[CutWitness, int] = {}
        steps = list(self._steps(self._bound(), cuts))
        return {"cuts": list(cuts), "steps": steps}

    def _steps(self, bound: float, cuts: dict[CutWitness, int]) -> Iterator[dict[str, Any]]:
        fixed = len(self._run.model.rows)

        def weights(duals: Duals | None) -> dict[str, Any]:
            keys = duals.rows if duals else []
            rows = [key if isinstance(key, int) else fixed + cuts.setdefault(key, len(cuts)) for key in keys]
            own = duals.weights.tolist() if duals else []
            return {"rows": rows, "weights": [math.ldexp(weight, -self._exponent) for weight in own]}

        waiting: list[_Path] = [()]
        while waiting:
            case = self._cases[path := waiting.pop()]
            if case.variable is None or (case.duals.bound if case.duals else 0.0) >= bound:
                yield {"close": weights(case.duals)}
                continue
            if not path and self.root:
                yield {"eliminate": weights(self.root)}
            yield {"branch": case.variable}
            waiting += [(*path, 1), (*path, 0)]

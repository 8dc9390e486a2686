"""What our own tree branches on: reliability branching, over variables and the crossings of sets."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solver.jit import Floats
from solver.model.builder import new_cuts
from solver.model.inequality import ACROSS, Inequalities, terms_of
from solver.model.ranks import CROSSING_RANK, branching_ranks
from solver.model.rows import expand
from solver.model.variables import ARC, EDGE, LONE, RING, Columns
from solver.model.witness import Witness, as_runs
from solver.root.exact_lp import ExactLP
from solver.root.handles import odd_crossings
from solver.settings import TreeSettings

_WHOLE = 1e-7
_PROBED_AGAIN = 2
"""So many of the candidates that a node probes are the best by their history. The others are new."""
_LEAST_GAIN = 1e-3
"""In working units. A branch that gains nothing on one side is still ranked by the other."""


@dataclass(frozen=True)
class Candidate:
    """A sum that is a multiple of `unit` in every solution, and `value` at the LP's point."""

    name: Witness
    term: tuple[int, tuple[int, ...], tuple[int, ...]]
    """Its operator and sets."""
    value: float
    rank: int
    unit: int = 1

    @property
    def witness(self) -> Witness:
        """The branch as the certificate has it."""
        return self.name if self.unit == 1 else (*self.name, int(self.value // self.unit))

    @property
    def distances(self) -> Floats:
        """To the multiple below, and to the one above."""
        down = self.value % self.unit
        return np.array([down, self.unit - down])

    def cases(self, m: int) -> Inequalities:
        """A row for each side."""
        rows, (operator, a, b) = new_cuts(m), self.term
        below = int(self.value // self.unit) * self.unit
        for sign, rhs in ((1, below), (-1, -below - self.unit)):
            rows.term(operator, sign, a, b)
            rows.artificial(-max(1, -rhs))
            rows.at_most(rhs)
        return Inequalities(rows.written())


def fractional(lp: ExactLP, decided: frozenset[Witness]) -> list[Candidate]:
    """The variables that are not whole, and have the top rank among those."""
    columns, values, found = lp.columns, lp.values, []
    ranks = branching_ranks(columns, is_split=True)
    for k in np.flatnonzero((np.abs(values - 0.5) < 0.5 - _WHOLE) & (columns.kind <= RING)).tolist():
        kind, a, b = int(columns.kind[k]), int(columns.a[k]), int(columns.b[k])
        name = {EDGE: ("edge", a, b), ARC: ("arc", a, b), LONE: ("use", a, b), RING: ("use", a, a)}[kind]
        if name not in decided:
            found.append(Candidate(name, (kind, (a,), (b,)), values[k], ranks[k]))
    top = max((candidate.rank for candidate in found), default=0)
    return [candidate for candidate in found if candidate.rank == top]


def candidates(lp: ExactLP, decided: frozenset[Witness], most_sets: int) -> list[Candidate]:
    """The fractional variables, and the sets that are crossed nearly oddly unless those are outranked."""
    options = fractional(lp, decided)
    if options[0].rank < CROSSING_RANK:
        crossings = odd_crossings(lp.cuts, lp.columns, lp.values, most_sets)
        for row, times in zip(crossings, expand(crossings, lp.columns).violations(lp.values), strict=True):
            sites = tuple(next(terms_of(row))[2].tolist())
            options.append(
                Candidate(("crossing", as_runs(sites)), (ACROSS, sites, ()), times, CROSSING_RANK, 2)
            )
    return options


class Probed(Protocol):
    """An LP on which branches can be tried."""

    objective: float

    @property
    def columns(self) -> Columns: ...

    def probe(self, rows: Inequalities, pivots: int) -> Floats: ...


class Chooser:
    """Remembers what each sum's branches gained, for each unit of distance."""

    def __init__(self, settings: TreeSettings) -> None:
        self._settings = settings
        self.rates: dict[Witness, Floats] = {}

    def choose(self, lp: Probed, options: list[Candidate], room: float) -> Candidate:
        """The one whose gains, counted up to `room`, have the highest product. This spoils the LP."""
        return self.ranked(lp, options, room)[0]

    def ranked(self, lp: Probed, options: list[Candidate], room: float) -> list[Candidate]:
        """Those that were tried, the best first."""
        if len(options) == 1:
            return options
        new = [option for option in options if option.name not in self.rates]
        new.sort(key=lambda option: -option.distances.prod() / option.unit**1.5)  # crossings before halves
        known = [option for option in options if option.name in self.rates]
        known.sort(key=lambda option: -self._score(option, room))
        again = known[:_PROBED_AGAIN]
        return self.best_of(lp, new[: self._settings.probes - len(again)] + again, room)

    def best_of(self, lp: Probed, options: list[Candidate], room: float) -> list[Candidate]:
        """Try all of these, and rank them."""
        rows = sum((option.cases(lp.columns.m) for option in options), Inequalities())
        gains = np.clip(lp.probe(rows, self._settings.probe_pivots) - lp.objective, 0, room).reshape(-1, 2)
        for option, gain in zip(options, gains, strict=True):
            self.rates[option.name] = gain / option.distances
        return sorted(options, key=lambda option: -self._score(option, room))

    def _score(self, option: Candidate, room: float) -> float:
        return float(np.clip(self.rates[option.name] * option.distances, _LEAST_GAIN, room).prod())

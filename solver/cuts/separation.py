"""One round of separation, for the root and every tree alike."""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from solver.base_run import BaseRun
from solver.cuts import FAMILIES, required
from solver.cuts.family import Family, Stage
from solver.jit import Ints
from solver.model.formulation import Formulation
from solver.model.inequality import NONE, Inequalities
from solver.model.point import Point

_LONGEST_REST = 8


def families_of(run: BaseRun, model: Formulation, names: Sequence[str]) -> list[Family]:
    """The run's own families, the formulation's, and then those of a profile."""
    ours = (FAMILIES[name] for name in (*model.lazy, *names))
    return [*own_families(run), *(family for family in ours if family.stands_in_for not in names)]


def own_families(run: BaseRun) -> list[Family]:
    """The run's required edges and plug-ins. They come first, so that every round asks them."""
    functions = {"required": partial(required.separate, run.required)} if run.required else {}
    if host := run.plugins:
        functions |= {one.name: partial(host.separate, one) for one in (*host.constraints, *host.separators)}
    return [
        Family(name, "", Stage.FIRST | Stage.SIMPLEX, (), function=own) for name, own in functions.items()
    ]


def in_stage(families: Sequence[Family], stage: Stage) -> list[Family]:
    """Those that are separated there, or in one of several stages."""
    return [family for family in families if stage & family.stages]


def cuts_for_columns(run: BaseRun, families: Sequence[Family], ids: Ints) -> Inequalities:
    """The cuts that these new variables bring. Without them each is used at once, and costs a round."""
    cuts = NONE
    for family in families:
        if family.comes_with_columns:
            found = Inequalities(family.separator.for_columns(ids, run.problem.m, run.problem.n))
            run.count_cuts(family.name, found)
            cuts += found
    return cuts


class Separator:
    """Asks the families in turn, and counts their cuts and their time in the run."""

    def __init__(self, run: BaseRun, families: Sequence[Family], plenty: float = math.inf) -> None:
        """A round ends once it has `plenty` of cuts."""
        self._run, self.families, self._plenty = run, families, plenty
        self._misses: Counter[str] = Counter()
        self._rest: Counter[str] = Counter()

    def separate(
        self, point: Point, keep: Callable[[Inequalities], Inequalities] | None = None
    ) -> Inequalities:
        """Violated cuts, family by family. `keep` filters each family's."""
        cuts = Inequalities()
        for family in self.families:
            name = family.name
            if len(cuts) >= self._plenty and not family.function:
                break
            if self._rest[name] > 0:
                self._rest[name] -= 1
                continue
            started = time.perf_counter()
            found = Inequalities(family.separate(point))
            if found and keep:
                found = keep(found)
            self._run.cut_seconds[name] += time.perf_counter() - started
            self._run.count_cuts(name, found)
            if family.is_costly:
                self._rest[name] = 0 if found else min(self._misses[name], _LONGEST_REST)
                self._misses[name] = 0 if found else self._misses[name] + 1
            cuts += found
        return cuts

    def any_cuts(self, point: Point) -> Inequalities:
        """Those of the first family that has some. They are not counted, since no LP gets them."""
        found = (Inequalities(family.separate(point)) for family in self.families)
        return next(filter(None, found), NONE)

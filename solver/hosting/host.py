"""The plug-ins of a run, as its stages call them."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence

from instances import Instance, Solution
from solver.hosting.numbering import Numbering
from solver.hosting.whole_rows import add_no_good, add_row
from solver.jit import Ints
from solver.model import point as support
from solver.model.builder import new_cuts
from solver.plugins.calls import Caller, PluginError, cuts_off
from solver.plugins.cut import Cut
from solver.plugins.plugin import Plugin
from solver.plugins.point import Point

_REMEMBERED_CUTS = 20_000
"""The latest so many are tested against each new incumbent."""


class Host:
    """It raises PluginError as soon as a cut and a known solution contradict each other."""

    def __init__(
        self,
        instance: Instance,
        numbering: Numbering,
        separators: Sequence[Plugin],
        constraints: Sequence[Plugin],
        heuristics: Sequence[Plugin],
        incumbent: Callable[[], tuple[Solution, float] | None],
    ) -> None:
        self.separators, self.constraints, self.heuristics = separators, constraints, heuristics
        self.numbering, self._caller = numbering, Caller(instance)
        self._given: deque[tuple[Plugin, Cut]] = deque(maxlen=_REMEMBERED_CUTS)
        self._incumbent, self._examples = incumbent, list[tuple[Solution, Point]]()

    def separate(self, plugin: Plugin, at: support.Point) -> Ints:
        """The words of its violated cuts. Only a constraint may cut off a whole point, and it always does.

        A whole point that a separator wrongly rules out thus becomes the incumbent, and exposes it.
        """
        point, rows, is_unsure = self.numbering.point(at), new_cuts(at.m), False
        is_whole, best = point.is_whole, self._incumbent()
        known = self._examples + ([(best[0], Point.of_solution(best[0]))] if best else [])
        for cut in () if is_whole and plugin in self.separators else self._caller.cuts(plugin, point):
            for solution, at_solution in known:
                self._require(plugin, cut, solution, at_solution)
            if cut.violated_side(point):
                self._given.append((plugin, cut))
                is_unsure |= not add_row(rows, self.numbering, cut, point)
        if is_whole and is_unsure:
            add_no_good(rows, self.numbering, point)
        return rows.written()

    def broken_by(self, solution: Solution) -> list[tuple[Cut, int]]:
        """The constraints' cuts that it violates, each with the side."""
        point = Point.of_solution(solution)
        cuts = (cut for plugin in self.constraints for cut in self._caller.cuts(plugin, point))
        return [(cut, side) for cut in cuts if (side := cut.violated_side(point))]

    def admits(self, rings: Sequence[Sequence[int]], spokes: Mapping[int, int]) -> bool:
        """Whether a solution keeps the constraints."""
        if self.broken_by(solution := self.numbering.solution(rings, spokes)):
            return False
        point = Point.of_solution(solution)
        at_it = [(plugin, cut) for plugin in self.separators for cut in self._caller.cuts(plugin, point)]
        for plugin, cut in (*at_it, *self._given):
            self._require(plugin, cut, solution, point)
        return True

    def add_example(self, rings: Sequence[Sequence[int]], spokes: Mapping[int, int]) -> None:
        """A solution that only serves to test cuts on, if it keeps the constraints."""
        if self.admits(rings, spokes):
            solution = self.numbering.solution(rings, spokes)
            self._examples.append((solution, Point.of_solution(solution)))

    def proposals(
        self, plugin: Plugin, at: support.Point
    ) -> Iterator[tuple[list[list[int]], dict[int, int]]]:
        """The rings and the spokes of a heuristic's solution, if it has one."""
        known = self._incumbent()
        if found := self._caller.solution(plugin, self.numbering.point(at), known[0] if known else None):
            yield self.numbering.numbers(found)

    def _require(self, plugin: Plugin, cut: Cut, solution: Solution, point: Point) -> None:
        if cut.violated_side(point):
            hint = (
                "If it is meant to change the problem, list it under constraints."
                if plugin in self.separators
                else "A constraint must give a violated cut at each solution that it rules out."
            )
            raise PluginError(f"{cuts_off(plugin, cut, solution)} {hint}")

"""Calling a plug-in, and checking what comes back."""

import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from instances import InputError, Instance, Solution, check
from solver.plugins.cut import Cut
from solver.plugins.plugin import Function, Plugin
from solver.plugins.point import Point

_FOLDER = Path(__file__).parent


class PluginError(RuntimeError):
    """A plug-in raised an exception, or broke its promise. The last line of the message is the cause."""


class Caller:
    """The plug-ins of one solve. Each is loaded when it is first called."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self._sites, self._depots = instance, set(instance.ids), set(instance.depot_ids)
        self._modules: dict[str, ModuleType] = {}
        self._functions: dict[Plugin, Function] = {}

    def cuts(self, plugin: Plugin, point: Point) -> list[Cut]:
        """All that a separator or a constraint gives, whether the point violates them or not."""
        with _blaming(plugin):
            given = self._function(plugin)(self.instance, point)
            is_many = hasattr(given, "__iter__")
            cuts = list(given) if is_many else [] if given is None else [given]
        for cut in cuts:
            if fault := self._fault(cut):
                raise PluginError(f"{plugin.name} {fault}")
        return cuts

    def solution(self, plugin: Plugin, point: Point, incumbent: Solution | None) -> Solution | None:
        """What a heuristic gives, once it has passed the checker."""
        with _blaming(plugin):
            found = self._function(plugin)(self.instance, point, incumbent)
        if found is None:
            return None
        if not isinstance(found, Solution):
            raise PluginError(f"{plugin.name} must return a Solution or None, and returned {found!r}")
        if faults := check(self.instance, found).faults:
            raise PluginError(f"{plugin.name} returned no solution of the instance: {'; '.join(faults[:3])}")
        return found

    def _function(self, plugin: Plugin) -> Function:
        if plugin not in self._functions:
            self._functions[plugin] = plugin.load(self._modules)
        return self._functions[plugin]

    def _fault(self, cut: object) -> str | None:
        if not isinstance(cut, Cut):
            return f"must yield Cut objects, and gave {cut!r}"
        named = {site for link in (*cut.edges, *cut.arcs) for site in link} | set(cut.on_ring)
        if unknown := named - self._sites:
            return f"gave the cut {cut}, but the instance has no site {min(unknown)!r}"
        if depots := self._depots.intersection(cut.on_ring):
            return (
                f"gave the cut {cut}, but {min(depots)!r} is a depot, whose edges say whether it has a ring"
            )
        return None


def check_start(instance: Instance, constraints: Sequence[Plugin], start: Solution) -> None:
    """Refuse a starting solution that a constraint rules out."""
    caller, point = Caller(instance), Point.of_solution(start)
    for plugin in constraints:
        for cut in caller.cuts(plugin, point):
            if cut.violated_side(point):
                raise InputError(f"the starting solution breaks the constraint {plugin.name}: {cut}")


def cuts_off(plugin: Plugin, cut: Cut, solution: Solution) -> str:
    """What to say of a cut that should have held."""
    rings = ", ".join("-".join((*ring, ring[0])) for ring in solution.rings) or "none"
    spokes = ", ".join(f"{customer}>{server}" for customer, server in solution.assignments.items()) or "none"
    return (
        f"{plugin.name} gave the cut {cut}, which cuts off a solution, where the sum is "
        f"{cut.value(Point.of_solution(solution)):.12g}. Its rings: {rings}. Its spokes: {spokes}."
    )


@contextmanager
def _blaming(plugin: Plugin) -> Iterator[None]:
    """The message holds the user's part of the traceback, since only the message is stored."""
    try:
        yield
    except (Exception, SystemExit) as error:
        report = traceback.TracebackException.from_exception(error)
        others = (frame for frame in report.stack if Path(frame.filename).parent != _FOLDER)
        report.stack[:] = [frame for frame in others if Path(frame.filename).name != "contextlib.py"]
        raise PluginError(f"{plugin.name} failed.\n{''.join(report.format()).rstrip()}") from error

"""`solve --start`: read a plan, repair it if it no longer fits, and say what that changed."""

from collections.abc import Iterator
from pathlib import Path

import instances
from flows.display import one_line, say
from instances import InputError, Instance, Solution
from instances.internal import Draft, listing, read_plan, routed
from mdrsp.commands.solve_progress import note
from reports.findings.terms import Terms
from reports.presentation.amounts import counted

_REPAIR_SECONDS = 10.0
"""At most, and never more than the time limit. They do not count towards it."""
_MOST_CHANGES = 15


class Start:
    """The file is read at once, so that its errors come before any wait."""

    def __init__(self, path: Path, draft: Draft, instance: Instance) -> None:
        self._path, self._draft, self._instance = path, draft, instance
        self._file = read_plan(path, draft, instance)
        solution = self._file.solution
        self._faults = [*self._file.faults, *instances.check(instance, solution).faults]
        if self._faults and _sites_in(solution).isdisjoint(instance.customer_ids):
            raise InputError(
                f"{path}: the start is not a solution of {instance.name}: it has none of its customers"
            )

    def solution(self, time_limit: float) -> Solution | None:
        """One that fits, or None if no repair is found."""
        from solver.repair import repaired

        instance, old = self._instance, self._file.solution
        for warning in self._file.warnings:
            say(f"Warning: {one_line(warning)}")
        if not self._faults:
            return old
        others = f" (mdrsp check lists {len(self._faults) - 1} more)" if self._faults[1:] else ""
        note(one_line(f"{self._path} does not fit: {self._file.located(self._faults[0])}{others}"))
        if (new := repaired(instance, old, self._routed, min(_REPAIR_SECONDS, time_limit))) is None:
            note("no repair was found, so the solve starts from nothing")
            return None
        changes = list(_changes(instance, old, new))
        cost = Terms.of(self._draft).costs.text(instances.check(instance, new).cost)
        more = [f"and {len(changes) - _MOST_CHANGES:,} more"] if changes[_MOST_CHANGES:] else []
        lines = (f"  {one_line(change)}" for change in (*changes[:_MOST_CHANGES], *more))
        say("\n".join([one_line(f"Repaired the start, which now costs {cost}:"), *lines]))
        return new

    def _routed(self, solution: Solution) -> Solution:
        return (
            routed(self._instance, solution, self._file.pieces)[0]
            if self._instance.is_protected
            else solution
        )


def _sites_in(solution: Solution) -> set[str]:
    return {
        *(site for ring in solution.rings for site in ring),
        *solution.assignments,
        *solution.assignments.values(),
    }


def _changes(instance: Instance, old: Solution, new: Solution) -> Iterator[str]:
    """The sites that went, those that came, those that moved, and then the rings."""
    if gone := sorted(_sites_in(old) - set(instance.ids)):
        yield f"removed {listing(gone)}, which the instance no longer has"
    before, after = _parts(old), _parts(new)
    for site in instance.customer_ids + instance.candidate_ids:
        if site in after and site not in before:
            yield f"added {site!r} {after[site]}"
    for site in instance.customer_ids + instance.candidate_ids:
        if site in before and before[site] != after.get(site):
            yield f"{site!r} was {before[site]}, and is now {after.get(site, 'unused')}"
    was, now = (
        {frozenset((ring[k - 1], site)) for ring in one.rings for k, site in enumerate(ring)}
        for one in (old, new)
    )
    if was != now:
        yield f"the rings gain {counted(len(now - was), 'edge')}, and lose {len(was - now):,}"
    if instance.is_protected and old.routes != new.routes:
        yield "the rings' routes are not as they were"


def _parts(solution: Solution) -> dict[str, str]:
    parts = {site: f"on a ring of {ring[0]!r}" for ring in solution.rings for site in ring[1:]}
    for site, server in solution.assignments.items():
        parts[site] = " and ".join(filter(None, [parts.get(site), f"on a spoke to {server!r}"]))
    return parts

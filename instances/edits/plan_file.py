"""A plan from any file that `--out` writes and a person can edit."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from instances.checking.fault import Fault
from instances.edits.names import Names
from instances.edits.rings import Described, SiteRows
from instances.edits.routes import Pieces, pieces_in, pieces_of, routed
from instances.edits.unused import number_in, unused_edits
from instances.errors import InputError, listing
from instances.loading.draft import Draft
from instances.problem.model import Instance
from instances.problem.solution import Route, Solution
from instances.readers.formats.named_rows import Row
from instances.readers.formats.plan_rows import has_rows, read_plan_rows
from instances.readers.formats.solution_json import load_solution
from instances.readers.raw.read_log import ReadLog

_MOST_PLACES = 6
_TOTALS = ("total", "totals", "sum", "grand total")


@dataclass(frozen=True)
class PlanFile:
    """Nothing of it has been checked."""

    solution: Solution
    objective: float | None
    bound: float | None = None
    pieces: Pieces = field(default_factory=dict)
    places: Mapping[str, Sequence[str]] | None = None
    """The rows of each site, if the file is a sheet or a layer."""
    labels: Sequence[str] = ()
    """The file's name for each ring."""
    faults: Sequence[Fault] = ()
    """Of its rows, beyond those of the solution."""
    warnings: Sequence[str] = ()

    def located(self, fault: str) -> str:
        """With the rows that it is about, and with the file's own name for its ring."""
        if self.places is None or not isinstance(fault, Fault):
            return fault
        sites, text = fault.sites, str(fault)
        if fault.ring and not sites:
            sites = self.solution.rings[fault.ring - 1]
        if fault.ring and (label := self.labels[fault.ring - 1]) != str(fault.ring):
            text = text.replace(f"ring {fault.ring} ", f"ring {label} ", 1)
        places = dict.fromkeys(place for site in sites for place in self.places.get(site, ()))
        if not places:
            return f"{text}, and has no row" if sites else text
        word = next(iter(places)).split()[0]
        numbers = sorted(int(place.split()[1]) for place in places)
        more = f" and {len(numbers) - _MOST_PLACES:,} more" if numbers[_MOST_PLACES:] else ""
        return (
            f"{word}{'s' if numbers[1:] else ''} {', '.join(map(str, numbers[:_MOST_PLACES]))}{more}: {text}"
        )


def read_plan(path: Path, draft: Draft, instance: Instance) -> PlanFile:
    """For this instance, which the draft has built. Raises InputError."""
    if not has_rows(path):
        stated = load_solution(path)
        return PlanFile(stated.solution, stated.objective, stated.bound, pieces_of(instance, stated.solution))
    names = Names(instance.ids, {site.id: site.label for site in draft.reading.listed.sites})
    with (log := ReadLog()).second_file(path) as own:
        given = read_plan_rows(path, draft.options.encoding, own)
        rows = list(_site_rows(given.rows, names))
        described = Described(rows, instance.depot_ids, names)
        places, pieces = defaultdict[str, list[str]](list), defaultdict[str, list[Route]](list)
        for site, row in rows:
            places[site].append(row.place)
            pieces[site] += pieces_in(row.cells.get("route", ""))
        solution = described.solution
        own.warnings += unused_edits(instance, given, rows, solution, names)
        if instance.is_protected:
            solution, new = routed(instance, solution, pieces)
            if new:
                own.warnings.append(f"{new:,} ring edge(s) had no route, and got the cheapest that was free")
        objective = _total_cost(rows, own) if given.objective is None else given.objective
    return PlanFile(
        solution, objective, None, pieces, places, described.labels, described.faults, log.warnings
    )


def _site_rows(rows: Sequence[Row], names: Names) -> Iterator[tuple[str, Row]]:
    """One without an id may hold a note."""
    for row in rows:
        site = names.site(row.cells["id"])
        if site not in names and site.casefold().rstrip(":") in _TOTALS:
            continue
        if site:
            yield site, row
        elif row.cells["assigned_to"] or row.cells["position"]:
            raise InputError(f"{row.place}: the id is empty")
    if not any(row.cells["id"] for row in rows):
        raise InputError("it has no row of a site")


def _total_cost(rows: SiteRows, log: ReadLog) -> float | None:
    costs = [(row, number_in(row.cells["cost"])) for _, row in rows if row.cells.get("cost")]
    if (row := next((row for row, cost in costs if cost is None), None)) is not None:
        log.warn(
            f"{row.place}: cost {listing([row.cells['cost']])} is no number, so the file states no total"
        )
        return None
    return math.fsum(cost or 0.0 for _, cost in costs) if costs else None

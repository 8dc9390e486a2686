"""Runs by their instances' family and size."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from reports.findings.runs import CellRun, distinct_solves


class Group(NamedTuple):
    family: str
    customers: int
    profile: str


def by_family(runs: Sequence[CellRun]) -> dict[Group, list[CellRun]]:
    """The runs that have ended, if any came from a pattern or a generator. Any other is its own family."""
    groups = defaultdict(list)
    for run in runs if any(run.cell.family for run in runs) else ():
        if run.has_ended:
            groups[Group(run.cell.family or run.cell.name, run.cell.customers, run.cell.profile)].append(run)
    return {group: distinct_solves(groups[group]) for group in sorted(groups)}

"""The few figures at the top of a report."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from reports.findings.runs import OUTCOMES, CellRun, Outcome, distinct_solves, mean_seconds


@dataclass(frozen=True)
class Headline:
    cells: int
    counts: Counter[Outcome]
    compared: int
    """Sound results on the paper's own instances."""
    matches: int
    differs: int
    verified: int
    weaker: int
    """Rows whose certificate holds, and proves less than they say, as it may under limits."""
    profiles: int
    seeds: int
    total_seconds: float
    mean_seconds: float | None
    """The shifted geometric mean; None across several profiles, where it would describe none of them."""

    def __str__(self) -> str:
        parts = [f"{self.counts['optimal']} of {self.cells} cells optimal"]
        parts += [f"{self.counts[outcome]} {outcome}" for outcome in OUTCOMES[1:] if self.counts[outcome]]
        if self.verified:
            parts.append(f"{self.verified} verified")
        if self.weaker:
            parts.append(f"{self.weaker} verified only to a weaker bound")
        if self.compared:
            parts.append(f"{self.matches} of {self.compared} match the paper")
        return f"{', '.join(parts)}; {self.total_seconds:,.2f} s of solver time"


def headline_of(runs: Sequence[CellRun]) -> Headline:
    solves = distinct_solves(runs)
    agreements = Counter(run.agreement for run in runs if run.agreement)
    profiles = len({run.cell.profile for run in runs})
    mean = mean_seconds(run for run in solves if run.has_ended)
    return Headline(
        cells=len(runs),
        counts=Counter(run.outcome for run in runs),
        compared=agreements.total(),
        matches=agreements["matches"],
        differs=agreements["differs"],
        verified=sum(run.is_verified for run in runs),
        weaker=sum(run.verified == "weaker" for run in runs),
        profiles=profiles,
        seeds=len({run.cell.seed for run in runs}),
        total_seconds=math.fsum(run.core_seconds for run in solves),
        mean_seconds=mean if profiles == 1 else None,
    )

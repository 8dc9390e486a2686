"""A cell as the report sees it: what was stored, and what checking it again found."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from instances import Verification
from instances.verification import CLOSED_GAP
from reports.published import TOLERANCE, Published
from reports.store.records import Cell, Record

Outcome = Literal["optimal", "infeasible", "limited", "failed", "invalid", "missing"]
OUTCOMES: tuple[Outcome, ...] = ("optimal", "infeasible", "limited", "failed", "invalid", "missing")

TIME_SHIFT = 1.0  # seconds; larger would hide more of the noise in short solves, and more of their speed
NODE_SHIFT = 10.0


@dataclass(frozen=True)
class Run:
    """One table row. A missing cell has no record."""

    cell: Cell
    directory: str
    record: Record | None = None
    published: Published | None = None
    faults: tuple[str, ...] = ()
    """Why the stored result is wrong, if it is."""
    checked: bool = False
    """Whether the stored solution could be checked against its instance."""
    proof: Verification | None = None
    """What `mdrsp verify` found of the cell's present certificate."""

    @property
    def outcome(self) -> Outcome:
        if self.record is None:
            return "missing"
        if self.faults:
            return "invalid"
        if self.record.status == "failed":
            return "failed"
        if self.record.status == "infeasible":
            return "infeasible"
        return "optimal" if self.record.status == "optimal" else "limited"

    @property
    def solved(self) -> bool:
        return self.outcome == "optimal"

    @property
    def verified(self) -> Literal["yes", "bound", "no"]:
        """Whether a verified certificate proves what this row says. Of a limited run it proves the bound."""
        if not self.proof or self.record is None or self.outcome not in ("optimal", "infeasible", "limited"):
            return "no"
        if self.proof.lower < (self.record.bound or 0.0) * (1 - CLOSED_GAP):
            return "no"
        return "bound" if self.outcome == "limited" else "yes"

    @property
    def status(self) -> str:
        """The outcome in words, naming the limit that stopped a limited run."""
        if self.record is not None and self.outcome == "limited":
            return self.record.status.replace("_", " ") + ("" if self.record.solution else ", no solution")
        return self.outcome

    @property
    def objective(self) -> float | None:
        return self.record.objective if self.record else None

    @property
    def seconds(self) -> float | None:
        return self.record.seconds if self.record else None

    @property
    def gap_percent(self) -> float | None:
        gap = self.record.gap if self.record else None
        return None if gap is None else 100 * gap

    @property
    def root_percent(self) -> float | None:
        """%-LB: the root bound as a percentage of the objective."""
        if self.record is None or self.record.root_bound is None or self.objective is None:
            return None
        return min(100.0, 100 * self.record.root_bound / self.objective) if self.objective > 0 else 100.0

    @property
    def nodes(self) -> int | None:
        """Nodes in the paper's convention, which does not count the root."""
        return None if self.record is None or self.record.nodes is None else max(0, self.record.nodes - 1)

    @property
    def charged_seconds(self) -> float:
        """The time that means use: a run that proved nothing counts as its whole time limit."""
        seconds = self.seconds or 0.0
        if self.outcome in ("optimal", "infeasible") or not math.isfinite(self.cell.time_limit):
            return seconds
        return max(seconds, self.cell.time_limit)

    @property
    def agreement(self) -> Literal["matches", "brackets", "differs"] | None:
        """How a sound result on one of the paper's instances stands to the printed optimum."""
        if self.published is None or self.objective is None or self.outcome not in ("optimal", "limited"):
            return None
        if not self._allows(self.published.optimum):
            return "differs"
        return "matches" if self.solved else "brackets"

    @property
    def remark(self) -> str | None:
        """What is known of this run's difference from the paper, if it is a known one."""
        if self.published is None or self.published.erratum is None or self.agreement != "differs":
            return None
        optimum, remark = self.published.erratum
        return remark if self._allows(optimum) else None

    def _allows(self, optimum: float) -> bool:
        assert self.record is not None and self.record.bound is not None and self.objective is not None
        return self.record.bound - TOLERANCE <= optimum <= self.objective + TOLERANCE

    def cuts(self, family: str) -> int | None:
        return self.record.cuts.get(family) if self.record else None


def distinct_solves(runs: Iterable[Run]) -> list[Run]:
    """The finished runs, counting rows that share one solve once."""
    return list({run.cell.key: run for run in runs if run.record is not None}.values())


def common_instances(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """Each profile's runs on the instances that every profile has finished, in one order."""
    finished: dict[str, dict[str, Run]] = {}
    for run in runs:
        if run.record is not None:
            finished.setdefault(run.cell.profile, {}).setdefault(run.cell.instance_hash, run)
    hashes = sorted(set.intersection(*map(set, finished.values()))) if finished else []
    return {profile: [finished[profile][h] for h in hashes] for profile in sorted(finished) if hashes}


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def shifted_geometric_mean(values: Iterable[float], shift: float) -> float | None:
    """exp(mean(log(value + shift))) − shift: neither the longest nor the shortest values dominate it."""
    logarithm = mean(math.log1p(value / shift) for value in values)
    return None if logarithm is None else shift * math.expm1(logarithm)

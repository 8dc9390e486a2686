"""A cell as the report sees it: what was stored, and what checking it again found."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, get_args

from instances import Verification
from reports.findings.loads import Loads
from reports.findings.published import TOLERANCE, Published
from reports.findings.quantities import Quantities
from reports.findings.terms import Terms
from reports.presentation.amounts import percentage
from reports.store.certificates import proves_bound
from reports.store.records import Cell, Record

Outcome = Literal["optimal", "infeasible", "limited", "interrupted", "failed", "invalid", "missing"]
OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)

TIME_SHIFT = 1.0  # seconds; larger would hide more of the noise in short solves, and more of their speed
NODE_SHIFT = 10.0
MEAN_TIME = (
    f"The mean time is the geometric mean, shifted by {TIME_SHIFT:g} s. A run that proves its optimum, "
    "or that there is no solution, counts with its own time. Any other that has ended counts as its limit."
)


@dataclass(frozen=True)
class CellRun:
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
    is_checkpoint: bool = False
    """Whether the record is what the cell had reached when it was last heard of."""
    quantities: Quantities | None = None
    """Of a plan whose solution has passed its check."""
    loads: Loads | None = None
    """Of a solution that has passed its check, if its instance has limits or candidates."""
    lines: list[list[int]] | None = None
    """Its rings and then its spokes on the sketch's grid, if they run along streets."""
    proof_may_be_weaker: bool = False
    """Whether its instance is known to have limits or candidates."""

    @property
    def outcome(self) -> Outcome:
        if self.record is None:
            return "missing"
        if self.faults:
            return "invalid"
        if self.is_checkpoint or self.record.status == "interrupted":
            return "interrupted"
        if self.record.status == "failed":
            return "failed"
        if self.record.status == "infeasible":
            return "infeasible"
        return "optimal" if self.record.status == "optimal" else "limited"

    @property
    def solved(self) -> bool:
        return self.outcome == "optimal"

    @property
    def is_proven(self) -> bool:
        return self.outcome in ("optimal", "infeasible")

    @property
    def is_outside(self) -> bool:
        """Whether it is another code's, and so has no solution to check."""
        return self.cell.base == "outside"

    @property
    def has_ended(self) -> bool:
        return self.outcome not in ("interrupted", "missing")

    @property
    def terms(self) -> Terms:
        return Terms.of_cell(self.cell)

    @property
    def is_plan(self) -> bool:
        """Whether it has prices or rules, and so belongs to a what-if study."""
        return (bool(self.cell.rule_values) or self.terms.costs.is_money) and not self.is_outside

    @property
    def unit(self) -> str | None:
        """Of its lengths."""
        measured = self.quantities or self.loads
        return measured.unit if measured else self.terms.unit

    @property
    def verified(self) -> Literal["yes", "bound", "weaker", "no"]:
        """Whether a verified certificate proves what this row says. Of a limited run it proves the bound."""
        if not self.proof or self.record is None or self.outcome in ("failed", "invalid"):
            return "no"
        if not proves_bound(self.proof, self.record):
            return "weaker" if self.proof_may_be_weaker else "no"
        return "yes" if self.is_proven else "bound"

    @property
    def is_verified(self) -> bool:
        return self.verified in ("yes", "bound")

    @property
    def status(self) -> str:
        """The outcome in words, naming the limit that stopped a limited run."""
        if self.record is not None and self.outcome in ("limited", "interrupted"):
            reason = self.record.status.replace("_", " ") if self.has_ended else self.outcome
            return reason + ("" if self.record.objective is not None else ", no solution")
        return self.outcome

    @property
    def objective(self) -> float | None:
        return self.record.objective if self.record else None

    @property
    def seconds(self) -> float | None:
        return self.record.seconds if self.record else None

    @property
    def cpu_seconds(self) -> float | None:
        """Only a solve that several workers shared has this."""
        return self.record.cpu_seconds if self.record else None

    @property
    def core_seconds(self) -> float:
        """The time as if on one core, for totals and comparisons."""
        return self.cpu_seconds or self.seconds or 0.0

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
        seconds = self.core_seconds
        if self.is_proven or not math.isfinite(self.cell.time_limit):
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


def reached(record: Record) -> str:
    """How far a solve has come, in words. Empty if it has no bound to tell of."""
    if record.bound is None or record.status == "infeasible":
        return ""
    costs = Terms.of_cell(record.cell).costs
    state = f"bound {costs.with_currency(costs.bound(record.bound))}"
    if record.objective is None or record.gap is None:
        state = f"no solution, {state}"
    else:
        state = f"cost {costs.text(record.objective)}, {state}, gap {percentage(record.gap)}"
    attempts = f" in {record.attempts} attempts" if record.attempts > 1 else ""
    return f"{state} after {record.seconds or 0:.0f} s{attempts}"


def distinct_solves(runs: Iterable[CellRun]) -> list[CellRun]:
    """The runs that have begun, counting rows that share one solve once."""
    return list({run.cell.key: run for run in runs if run.record is not None}.values())


def ended_by_profile(runs: Iterable[CellRun]) -> dict[str, dict[tuple[str, int], CellRun]]:
    """Each profile's runs that have ended, by their instance's hash and their solver seed."""
    ended: dict[str, dict[tuple[str, int], CellRun]] = {}
    for run in runs:
        if run.has_ended:
            ended.setdefault(run.cell.profile, {}).setdefault(
                (run.cell.instance_hash, run.cell.solver_seed), run
            )
    return dict(sorted(ended.items()))


def common_instances(runs: Iterable[CellRun]) -> dict[str, list[CellRun]]:
    """Each profile's runs with the instances and solver seeds that all have finished, in one order."""
    ended = ended_by_profile(runs)
    shared = sorted(set.intersection(*map(set, ended.values()))) if ended else []
    return {profile: [own[key] for key in shared] for profile, own in ended.items() if shared}


def mean_seconds(runs: Iterable[CellRun]) -> float | None:
    """As MEAN_TIME describes it."""
    return shifted_geometric_mean((run.charged_seconds for run in runs), TIME_SHIFT)


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def shifted_geometric_mean(values: Iterable[float], shift: float) -> float | None:
    """exp(mean(log(value + shift))) − shift: neither the longest nor the shortest values dominate it."""
    logarithm = mean(math.log1p(value / shift) for value in values)
    return None if logarithm is None else shift * math.expm1(logarithm)

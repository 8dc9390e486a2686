"""A what-if study: the cells that have prices or rules, named in a planner's words."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from instances.internal import AXES, COST, LENGTH, PRICE, SINGULAR_UNITS
from reports.findings.runs import CellRun
from reports.presentation.amounts import CostFormat, exact
from reports.store.records import RuleValue, rule_text

_RESULTS = {
    "optimal": "proven cheapest",
    "infeasible": "no plan is possible",
    "missing": "not solved yet",
}


@dataclass(frozen=True)
class Study:
    runs: tuple[CellRun, ...]

    @classmethod
    def of(cls, runs: Iterable[CellRun]) -> "Study":
        return cls(tuple(run for run in runs if run.is_plan))

    @cached_property
    def rules(self) -> list[str]:
        """The spec's keys, apart from the currency."""
        given = dict.fromkeys(rule for run in self.runs for rule in run.cell.rule_values)
        return [rule for rule in given if rule != "currency"]

    @cached_property
    def costs(self) -> CostFormat:
        """One format for all the plans. It has a currency only if they share it."""
        least = min((run.objective for run in self.runs if run.objective is not None), default=0.0)
        is_money = any(run.terms.costs.is_money for run in self.runs)
        return CostFormat(_shared([run.terms.currency for run in self.runs]), is_money).suited_to(least)

    @cached_property
    def unit(self) -> str | None:
        """Of lengths, if it is known and the plans share it."""
        return _shared([run.unit for run in self.runs if run.unit or run.quantities])

    def covers(self, runs: Sequence[CellRun]) -> bool:
        """Whether it is all of these, from which it was chosen."""
        return len(self.runs) == len(runs) > 0

    def heading(self, rule: str) -> str:
        """A rule's name with its unit, for a column or an axis."""
        return with_unit(_name_of(rule), self._unit_of(rule))

    def label(self, run: CellRun, but: str | None = None) -> str:
        """What tells this plan from the others, apart from one rule."""
        return ", ".join(text for key, text in self._facts(run).items() if key in self._varying - {but})

    def title(self, run: CellRun) -> str:
        """The instance's name, and then its label."""
        label = self.label(run, but="name")
        return f"{run.cell.name}, {label}" if label else run.cell.name

    def shared_rules(self) -> list[str]:
        """A phrase for each rule that is the same in every plan."""
        return [self._facts(self.runs[0])[rule] for rule in self.rules if rule not in self._varying]

    @cached_property
    def _varying(self) -> set[str]:
        facts = [self._facts(run) for run in self.runs]
        return {key for key in set().union(*facts) if len({own.get(key) for own in facts}) > 1}

    def _facts(self, run: CellRun) -> dict[str, str]:
        cell = run.cell
        facts = {
            "name": cell.name,
            "depots": f"{cell.depots} depot{'' if cell.depots == 1 else 's'}",
            "alpha": None if cell.alpha is None else f"α = {cell.alpha:g}",
            "seed": cell.seed and f"seed {cell.seed}",
            "distance": cell.distance,
            **{rule: self._phrase(rule, value) for rule, value in cell.rule_values.items()},
            "currency": run.terms.currency and f"in {run.terms.currency}",
            "profile": f"profile {cell.profile}",
            "solver_seed": f"solver seed {cell.solver_seed}",
        }
        return {key: text for key, text in facts.items() if text}

    def _phrase(self, rule: str, value: RuleValue) -> str:
        if isinstance(value, float) and math.isfinite(value):
            return f"{_name_of(rule).lower()} {value_text(value)} {self._unit_of(rule) or ''}".strip()
        return f"{_name_of(rule).lower()}: {value_text(value)}"

    def _unit_of(self, rule: str) -> str | None:
        currency, kind = self.costs.currency, AXES[rule].kind if rule in AXES else None
        if kind is PRICE:
            length = SINGULAR_UNITS.get(self.unit or "", self.unit)
            return f"{currency or ''} a {length or 'unit'}".strip() if currency or length else None
        return currency if kind is COST else self.unit if kind is LENGTH else None


def meaning_of(rule: str) -> str:
    return f"{AXES[rule].help if rule in AXES else 'A rule.'} The spec calls it {rule}."


def value_text(value: RuleValue) -> str:
    """A rule's value."""
    if isinstance(value, float):
        return exact(value) if math.isfinite(value) else "no limit"
    return rule_text(value)


def result_text(run: CellRun) -> str:
    """What became of a plan's solve."""
    if run.outcome == "limited":
        return "no plan found in time" if run.objective is None else "best found, not proven"
    return _RESULTS.get(run.outcome, run.outcome)


def with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit else heading


def _name_of(rule: str) -> str:
    return (AXES[rule].title if rule in AXES else None) or rule


def _shared(values: Sequence[str | None]) -> str | None:
    return values[0] if len(set(values)) == 1 else None

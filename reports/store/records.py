"""What a sweep plans, and what it stores."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from instances import Solution
from instances.internal import AXES

RuleValue = float | bool | str | tuple[str, ...]

STATUSES = ("optimal", "gap_limit", "time_limit", "interrupted", "failed", "infeasible")
PAPER_CUTS = ("pair", "sec", "two_matching", "pec")


@dataclass(frozen=True, kw_only=True)
class Cell:
    """One planned solve: what it is (`key`), and the labels that it has in the tables."""

    key: str
    """Derived from the instance's content and the settings. Cells with different labels may share one."""
    name: str
    cost_class: str | None
    """Class "I" or "II", or None for an instance that brings its own costs. Its column is `class`."""
    depots: int
    alpha: float | None
    seed: str | None
    """The depot draw: "paper", a number as text, or None if the depots were not drawn."""
    profile: str
    settings: str
    """The profile's settings, as JSON."""
    time_limit: float
    instance_hash: str
    customers: int
    distance: str | None = None
    source_hash: str | None = None
    """A digest of the file that the instance came from. It tells an edited file from its former self."""
    rules: str | None = None
    """The values that the spec gave its rules and prices, as JSON."""
    terms: str | None = field(default=None, compare=False)
    """The instance's currency, prices and unit of length, as JSON. They serve only to show its results."""
    solver_seed: int = 0
    family: str | None = field(default=None, compare=False)
    """The generator of its instance, or the spec's pattern that its file matches."""

    @property
    def base(self) -> str | None:
        """That of its profile. It is "outside" for another code's result."""
        return _settings(self.settings).get("base")

    @property
    def plugins(self) -> dict[str, str]:
        """The kind of each, by its name."""
        settings = _settings(self.settings)
        return {
            name: kind
            for kind in ("separator", "constraint", "heuristic")
            for name in settings.get(f"{kind}s", ())
        }

    @property
    def constraints(self) -> frozenset[str]:
        """The digests of the plug-ins that change its problem."""
        return frozenset(_settings(self.settings).get("constraints", {}).values())

    @property
    def rule_values(self) -> Mapping[str, RuleValue]:
        """By the spec's key."""
        return _parsed(self.rules or "{}")

    @property
    def instance_labels(self) -> tuple[object, ...]:
        """What names this cell's instance in a table."""
        return (self.name, self.cost_class, self.depots, self.alpha, self.seed, self.distance, self.rules)

    @property
    def labels(self) -> tuple[object, ...]:
        """What identifies this cell's row in a table."""
        return (*self.instance_labels, self.profile, *filter(None, [self.solver_seed]))

    @property
    def facts(self) -> list[str]:
        """Its labels in words."""
        return [
            *self.instance_facts,
            self.profile,
            *[f"solver seed {self.solver_seed}"] * bool(self.solver_seed),
        ]

    @property
    def instance_facts(self) -> list[str]:
        """Those of its instance."""
        parts = [self.name, f"{self.depots} depot{'' if self.depots == 1 else 's'}"]
        if self.alpha is not None:
            parts.append(f"α = {self.alpha:g}")
        elif self.cost_class:
            parts.append(f"Class {self.cost_class}")
        if self.seed is not None:
            parts.append(f"seed {self.seed}")
        parts += [f"{rule} {rule_text(value, rule)}" for rule, value in self.rule_values.items()]
        return parts

    def __str__(self) -> str:
        return ", ".join(self.facts)


def rule_text(value: RuleValue, rule: str = "") -> str:
    """A rule's value for a reader."""
    if value == math.inf and _is_limit(rule):
        return "any"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
    return (value if isinstance(value, str) else ", ".join(value)) or "none"


@lru_cache(maxsize=1024)
def _parsed(rules: str) -> dict[str, RuleValue]:
    """Every number is a float, and a limit of `any` is infinite, so that a rule's values can be sorted."""
    given = json.loads(rules, parse_int=float)
    given |= {rule: math.inf for rule, value in given.items() if value == "any" and _is_limit(rule)}
    return {rule: tuple(v) if isinstance(v, list) else v for rule, v in given.items()}


@lru_cache(maxsize=1024)
def _settings(text: str) -> dict[str, Any]:
    """The parts that a report reads, if they are well formed: the directory may be a stranger's."""
    with suppress(ValueError, TypeError, AttributeError, RecursionError):
        given = json.loads(text)
        kinds = (kind for kind in ("separators", "constraints", "heuristics") if kind in given)
        plugins = {kind: {name: str(digest) for name, digest in given[kind].items()} for kind in kinds}
        return {"base": str(given.get("base")), **plugins}
    return {}


def _is_limit(rule: str) -> bool:
    return rule in AXES and AXES[rule].is_limit


@dataclass(frozen=True, kw_only=True)
class Record:
    """A cell's outcome. A failed one needs only `cell`, `status` and `error`, but may have a solution.

    With forbidden links or limits, it may end with a bound alone. If it is infeasible, `error` says why.
    """

    cell: Cell
    """Its `time_limit` is the one that this run had."""
    status: str
    solution: Solution | None = None
    objective: float | None = None
    bound: float | None = None
    root_bound: float | None = None
    nodes: int | None = None
    """In SCIP's convention: a solve that ends at the root has 1."""
    seconds: float | None = None
    cpu_seconds: float | None = None
    """The processor time of all workers, if several shared the solve."""
    cuts: Mapping[str, int] = field(default_factory=dict)
    cut_seconds: Mapping[str, float] = field(default_factory=dict)
    stage_seconds: Mapping[str, float] = field(default_factory=dict)
    trace: tuple[tuple[float, float, float], ...] = ()
    """(seconds, objective, bound) over the solve."""
    heuristic: str | None = None
    error: str | None = None
    package_version: str | None = None
    scip_version: str | None = None
    highs_version: str | None = None
    host: str | None = None
    cpu: str | None = None
    started: str | None = None
    """When the first attempt began, in ISO 8601."""
    attempts: int = 1
    """The solves that went into this outcome. The times and counts cover them all."""
    certificate_limit: float | None = None
    """The time limit under which its certificate was made, or infinity if more time would add nothing."""
    loads: str | None = None
    """What its solution's rings and depots carry, as JSON, if the instance has limits or candidates."""
    certificate: bytes | None = field(default=None, repr=False, compare=False)
    """Gzipped, on its way to the store. It has a file of its own, and a record that is read has none."""

    def __post_init__(self) -> None:
        if self.status not in STATUSES:
            raise ValueError(f"unknown status {self.status!r}; expected one of {', '.join(STATUSES)}")
        if self.status != "failed":
            has_solution = self.status in ("optimal", "gap_limit") or self.solution or self.objective
            for name in (
                *(("solution", "objective") if has_solution else ()),
                "bound",
                "root_bound",
                "nodes",
                "seconds",
            ):
                if getattr(self, name) is None:
                    raise ValueError(f"a record with status {self.status} needs its {name}")

    @property
    def gap(self) -> float | None:
        """(objective − bound) / objective, or None without a solution."""
        if self.objective is None or self.bound is None:
            return None
        return max(0.0, (self.objective - self.bound) / self.objective) if self.objective > 0 else 0.0

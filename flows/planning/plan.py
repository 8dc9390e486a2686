"""From a spec to its cells. Every instance is built here once, so a bad one is refused before any work."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from flows.planning.rule_axes import RuleAxes
from flows.planning.source import Source, read_sources
from flows.planning.spec import PAPER_SEED, Spec, read_spec, spec_file, spec_of, valid_time_limit
from flows.planning.toml_file import suggestion
from instances import InputError, Instance, Solution
from instances.internal import Draft
from reports import Cell, Record
from reports.findings.terms import Terms
from solver import Profile
from solver.profiles import check_certifiable

MAX_CELLS = 100_000

_PAPER_DEPOTS = (3, 4, 5)
_PAPER_ALPHAS = (3.0, 5.0, 7.0, 9.0)
_SHORTEST_SECONDS = 1e-9  # the solver takes no limit of 0
_DEFAULT_SEED = 0  # that of `mdrsp solve`


@dataclass(frozen=True)
class Job:
    """A cell, and all that a worker needs to solve it."""

    cell: Cell
    draft: Draft
    profile: Profile
    earlier: Record | None = None
    """What is stored of a run that failed or hit a lower limit."""
    checkpoint: Record | None = None
    """That run and the attempts that were cut short since, taken together."""
    certify: bool = False
    only_proof: bool = False
    """Whether `earlier` is the cell's result, and lacks only its certificate."""
    shares: bool = False
    """Whether idle workers may join it."""
    is_forced: bool = False
    """Whether it starts afresh, although its cell has a result. That stays until there is a new one."""
    tree: bytes | None = field(default=None, repr=False)
    """The stored one, on its way to a worker."""

    @property
    def so_far(self) -> Record | None:
        """All the attempts before this one."""
        return self.checkpoint or self.earlier

    @property
    def start(self) -> Solution | None:
        """The solution to begin from."""
        return self.so_far.solution if self.so_far else None

    @property
    def seconds_left(self) -> float:
        """Attempts that were cut short share one time limit. After a run that ended, it is whole again."""
        in_all, ended = (record.seconds or 0.0 if record else 0.0 for record in (self.so_far, self.earlier))
        return max(_SHORTEST_SECONDS, self.cell.time_limit - (in_all - ended))

    def instance(self) -> Instance:
        """The cell's instance, built again."""
        instance = self.draft.build()
        if instance.content_hash != self.cell.instance_hash:
            raise ValueError(
                "the instance is not the planned one: this machine computes its costs differently"
            )
        return instance


@dataclass(frozen=True)
class SweepPlan:
    """A job for each row of the tables. Rows with the same content and settings share a key."""

    jobs: tuple[Job, ...]
    notes: tuple[str, ...]
    """Warnings about its files, and parts of the spec that have no effect."""


def cell_key(instance_hash: str, settings: str, solver_seed: int = 0) -> str:
    """What makes two solves the same. The time limit is no part of it, so a higher one continues a cell."""
    seed = f"\n{solver_seed}" if solver_seed else ""
    return hashlib.sha256(f"{instance_hash}\n{settings}{seed}".encode()).hexdigest()[:24]


def make_plan(
    source: str,
    *,
    profile: str | None = None,
    time_limit: float | None = None,
    certify: bool = False,
    content: Mapping[str, Any] | None = None,
) -> SweepPlan:
    """The plan of a bundled spec or a file, with its profiles or its time limit replaced if given.

    `content` stands in for the file, and its paths start from the current folder.
    """
    try:
        limit = None if time_limit is None else valid_time_limit(time_limit)
    except ValueError as error:
        raise InputError(f"time limit: {error}") from None
    try:
        folder = spec_file(source).parent if content is None else Path()
        spec = read_spec(spec_file(source)) if content is None else spec_of(content)
        profiles = _profiles(spec, profile, folder)
        for certified in profiles if certify or spec.certify else ():
            check_certifiable(certified)
        sources = read_sources(spec.instances, folder, spec.reading_options(folder))
        rules = RuleAxes.of(dict(spec), folder, spec.currency)
        jobs = _jobs(spec, sources, rules, profiles, limit or spec.time_limit)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if certify or spec.certify:
        jobs = tuple(replace(job, certify=True) for job in jobs)
    if spec.share_cells:
        jobs = tuple(replace(job, shares=not job.profile.steers_scip) for job in jobs)
    return SweepPlan(jobs, (*_warnings(jobs), *_notes(spec, sources)))


def _profiles(spec: Spec, chosen: str | None, folder: Path) -> list[Profile]:
    """One for each name and solver seed."""
    known = spec.known_profiles(folder)
    names = spec.profiles or ["fast", *spec.variants]
    for name in names if chosen is None else [*names, chosen]:
        if name not in known:
            raise InputError(f"unknown profile {name!r}; {suggestion(name, known)}")
    runs = product(names if chosen is None else [chosen], spec.solver_seeds or [0])
    return [replace(known[name], solver_seed=seed) for name, seed in runs]


def _alphas(spec: Spec) -> list[float | None]:
    """One entry for each cost structure: None is Class I, or the file's own costs."""
    classes = spec.classes or ["II" if spec.alphas else "I"]
    of_class: dict[str, Sequence[float | None]] = {"I": [None], "II": spec.alphas or _PAPER_ALPHAS}
    return [alpha for cost_class in classes for alpha in of_class[cost_class]]


def _draws(spec: Spec, entry: str, source: Source) -> tuple[Sequence[int | None], Sequence[int | str | None]]:
    """The depot counts and the seeds of a source. None stands for depots that are not drawn."""
    has_own_depots = spec.depots is None and not source.needs_depots
    if has_own_depots and not source.is_generated:
        return [None], [None]
    seeds = spec.seeds or [PAPER_SEED if source.bundled else _DEFAULT_SEED]
    usable = [seed for seed in seeds if source.bundled or seed != PAPER_SEED]
    if not usable:
        raise InputError(f'seeds: "paper" needs a bundled name, and {entry!r} is none: add a number')
    return [None] if has_own_depots else spec.depots or _PAPER_DEPOTS, usable


def _jobs(
    spec: Spec, sources: dict[str, Source], rules: RuleAxes, profiles: list[Profile], limit: float
) -> tuple[Job, ...]:
    alphas = _alphas(spec)
    draws = {entry: _draws(spec, entry, source) for entry, source in sources.items()}
    if spec.seeds and all(seeds == [None] for _, seeds in draws.values()):
        raise InputError("seeds place random depots, so they need the key depots")
    count = sum(len(depots) * len(seeds) for depots, seeds in draws.values()) * len(alphas) * len(profiles)
    count *= len(rules)
    if count > MAX_CELLS:
        raise InputError(f"it has {count:,} cells, and a sweep takes at most {MAX_CELLS:,}: split it")

    settings = [json.dumps(profile.settings(), sort_keys=True) for profile in profiles]
    jobs: dict[str, list[Job]] = {entry: [] for entry in sources}
    for entry, source in sources.items():
        placings = [
            (seed, source.draft(n, seed if isinstance(seed, int) else None))
            for n, seed in product(*draws[entry])
        ]
        for (seed, placed), alpha, (label, given) in product(placings, alphas, rules.combinations(source)):
            draft = replace(placed, alpha=alpha, given_rules=given)
            instance = draft.build()
            for profile, its_settings in zip(profiles, settings, strict=True):
                cell = Cell(
                    key=cell_key(instance.content_hash, its_settings, profile.solver_seed),
                    name=instance.name,
                    cost_class=_cost_class(instance, alpha, label),
                    depots=len(instance.depot_ids),
                    alpha=alpha,
                    seed=None if seed is None else str(seed),
                    profile=profile.name,
                    settings=its_settings,
                    time_limit=limit,
                    instance_hash=instance.content_hash,
                    customers=len(instance.customer_ids),
                    distance=spec.distance,
                    source_hash=source.digest,
                    rules=label,
                    terms=Terms.of(draft).as_json(),
                    solver_seed=profile.solver_seed,
                    family=source.family,
                )
                jobs[entry].append(Job(cell, draft, profile))
    return tuple(_with_distinct_names(jobs, sources))


def _cost_class(instance: Instance, alpha: float | None, rules: str | None) -> str | None:
    if alpha is not None:
        return "II"
    if rules or instance.rules or instance.limits:
        return None
    return "I" if np.array_equal(instance.routing_cost, instance.assignment_cost) else None


def _with_distinct_names(jobs: dict[str, list[Job]], sources: dict[str, Source]) -> Iterator[Job]:
    """Instances that share a name go by their paths instead, so that each keeps its own rows."""
    uses = Counter(its_jobs[0].cell.name for its_jobs in jobs.values())
    for entry, its_jobs in jobs.items():
        ambiguous = uses[its_jobs[0].cell.name] > 1 and not sources[entry].bundled
        for job in its_jobs:
            yield replace(job, cell=replace(job.cell, name=entry)) if ambiguous else job


def _warnings(jobs: Sequence[Job]) -> Iterator[str]:
    """Those about a file's demands depend on the cell's capacities."""
    drafts = {
        (draft.reading.source, draft.given_rules.ring_capacity, draft.given_rules.depot_capacity): draft
        for draft in (job.draft for job in jobs)
    }
    return iter(dict.fromkeys(f"Warning: {text}" for draft in drafts.values() for text in draft.warnings))


def _notes(spec: Spec, sources: dict[str, Source]) -> Iterator[str]:
    files = [entry for entry, source in sources.items() if not source.bundled]
    if files and PAPER_SEED in (spec.seeds or ()):
        yield f'Seed "paper" applies to bundled names only, and not to {", ".join(files)}.'
    if spec.alphas and _alphas(spec) == [None]:
        yield 'alphas has no effect, because classes lacks "II".'
    if spec.profiles and (unused := [name for name in spec.variants if name not in spec.profiles]):
        yield f"Variants that profiles does not list: {', '.join(unused)}."

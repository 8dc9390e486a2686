"""One or more directories, read, checked again and merged into the rows of one report."""

import hashlib
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from instances import Instance
from reports.findings.audit import audit
from reports.findings.links import links_of, ring_edges, ring_points
from reports.findings.quantities import measure, measure_loads
from reports.findings.runs import OUTCOMES, CellRun
from reports.findings.sketch import Sketch, sketch_of, sketched_lines
from reports.store.certificates import read_verified
from reports.store.directory import Contents, Store
from reports.store.files import StoreError
from reports.store.records import Record, rule_text


@dataclass(frozen=True)
class Merged:
    """Everything that a report is rendered from."""

    directories: Mapping[str, Store]
    """By the short name that the report uses, since a published page should not show local paths."""
    runs: tuple[CellRun, ...]
    """One for each table row, in table order."""
    repeats: tuple[CellRun, ...]
    """Further runs of a row, from other directories."""
    superseded: tuple[CellRun, ...]
    unreadable: tuple[str, ...]
    sketches: Mapping[str, Sketch]
    """By instance hash."""
    unmatched: tuple[str, ...] = ()
    """The rows of other codes' results that fit no instance."""


def merge(sweeps: Mapping[Path, Contents]) -> Merged:
    """Merge directories, given by their absolute paths. Their order changes no table."""
    names = _short_names(list(sweeps))
    stores = {names[path]: Store(path) for path in sweeps}
    by_instance: dict[str, list[tuple[CellRun, bool]]] = defaultdict(list)
    unreadable = []
    for path, contents in sorted(sweeps.items()):
        name = names[path]
        proofs = read_verified(stores[name])
        damaged = dict(contents.damaged)
        checkpoints = stores[name].read_checkpoints(damaged)
        stored = [CellRun(r.cell, name, r, proof=proofs.get(r.cell.key)) for r in contents.records]
        stored += [CellRun(cell, name) for cell in contents.missing]
        found = [(_at_checkpoint(run, checkpoints.get(run.cell.key)), False) for run in stored]
        found += [(CellRun(record.cell, name, record), True) for record in contents.superseded]
        for run, outdated in found:
            by_instance[run.cell.instance_hash].append((run, outdated))
        unreadable += [
            f"{name}/{file.relative_to(path).as_posix()}: {reason}" for file, reason in damaged.items()
        ]

    current: list[CellRun] = []
    superseded: list[CellRun] = []
    sketches = {}
    # One instance at a time: a large one takes over 100 MB.
    for content_hash, group in by_instance.items():
        runs = [run for run, _ in group]
        instance = _find_instance(content_hash, runs, stores)
        if instance is not None:
            sketches[content_hash] = sketch_of(instance)
        for run, (_, outdated) in zip(audit(runs, instance), group, strict=True):
            (superseded if outdated else current).append(_measured(run, instance))

    rows, repeats = _one_run_a_row(current)
    return Merged(
        stores,
        in_table_order(_told_apart(rows)),
        in_table_order(repeats),
        in_table_order(superseded),
        tuple(unreadable),
        sketches,
    )


def _at_checkpoint(run: CellRun, checkpoint: Record | None) -> CellRun:
    """A checkpoint covers every attempt so far, so it also stands in for a run that hit a limit or failed."""
    if checkpoint is None or run.is_proven:
        return run
    return replace(run, record=replace(checkpoint, cell=run.cell), is_checkpoint=True)


def _measured(run: CellRun, instance: Instance | None) -> CellRun:
    if instance is None or run.faults or not (run.record and (solution := run.record.solution)):
        return run
    quantities = measure(instance, solution, run.terms) if run.is_plan else None
    if instance.streets:
        links = links_of(instance, solution)
        lines = [
            *map(ring_points, ring_edges(links)),
            *(link.points for link in links if link.kind == "spoke"),
        ]
        run = replace(run, lines=sketched_lines(instance, lines))
    return replace(run, quantities=quantities, loads=measure_loads(instance, solution, run.terms))


def _find_instance(
    content_hash: str, runs: Sequence[CellRun], stores: Mapping[str, Store]
) -> Instance | None:
    if all(run.objective is None and not run.proof for run in runs):
        return None
    for name in dict.fromkeys(run.directory for run in runs):
        try:
            return stores[name].get_instance(content_hash)
        except StoreError:
            continue  # The report lists each solution that stays unchecked.
    return None


def _one_run_a_row(runs: Iterable[CellRun]) -> tuple[list[CellRun], list[CellRun]]:
    """Each row's best proof, and the other finished runs. Among equals the earliest, not the fastest."""

    def rank(run: CellRun) -> tuple[int, float, str, str]:
        started = run.record.started if run.record else None
        gap = math.inf if run.gap_percent is None else run.gap_percent
        return OUTCOMES.index(run.outcome), gap, started or "", f"{run.seconds}"

    rows: dict[tuple[object, ...], CellRun] = {}
    repeats = []
    for run in sorted(runs, key=rank):
        chosen = rows.setdefault((run.cell.labels, run.cell.key), run)
        if chosen is not run and run.record is not None:
            repeats.append(run)
    return list(rows.values()), repeats


def _told_apart(runs: Sequence[CellRun]) -> list[CellRun]:
    """Add a digest to each name that stands for several instances, or for several settings."""
    settings, contents = defaultdict(set), defaultdict(set)
    for run in runs:
        settings[run.cell.profile].add(run.cell.settings)
        contents[run.cell.instance_labels].add(run.cell.instance_hash)
    renamed = []
    for run in runs:
        cell = run.cell
        if len(contents[cell.instance_labels]) > 1:
            cell = replace(cell, name=f"{cell.name} #{_digest(cell.instance_hash)}")
        if len(settings[cell.profile]) > 1:
            cell = replace(cell, profile=f"{cell.profile} #{_digest(cell.settings)}")
        renamed.append(run if cell is run.cell else replace(run, cell=cell))
    return renamed


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:6]


def _short_names(paths: Sequence[Path]) -> dict[Path, str]:
    """Each directory's name, with as many parents as it takes to tell them apart."""
    depth = 1
    while True:
        names = {path: "/".join(path.parts[-depth:]) for path in paths}
        if max(Counter(names.values()).values()) == 1:
            return names
        depth += 1


def natural(text: str | None) -> tuple[str, ...]:
    """A sort key that puts eil51 before eil101."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), text or ""), text or ""


def seed_order(seed: str | None) -> tuple[object, ...]:
    return seed != "paper", natural(seed)


def in_table_order(runs: Iterable[CellRun]) -> tuple[CellRun, ...]:
    """The paper's order (name, α, depots), within each class."""

    def order(run: CellRun) -> tuple[object, ...]:
        cell = run.cell
        instance = (cell.cost_class or "other", natural(cell.name), cell.alpha or 0, cell.depots)
        rules = [
            (rule, v if isinstance(v, float) else 0.0, rule_text(v)) for rule, v in cell.rule_values.items()
        ]
        return (
            *instance,
            rules,
            cell.distance or "",
            seed_order(cell.seed),
            cell.profile,
            cell.solver_seed,
            cell.key,
        )

    return tuple(sorted(runs, key=order))

"""Cost against the value of one rule, with all else alike."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from reports.plots.style import add_legend, axes_or_new, line_look
from reports.runs import Run
from reports.store.records import Cell, rule_text
from reports.tables.text import one_line

Series = dict[str, list[Run]]

_MOST_IN_LEGEND = 8
_LONGEST_TICK = 18


def what_if_series(runs: Sequence[Run]) -> dict[str, Series]:
    """For each rule that varies, the groups of runs that differ only in it, by what tells them apart."""
    found = {}
    for rule in dict.fromkeys(rule for run in runs for rule in run.cell.rule_values):
        groups = defaultdict(list)
        for run in runs:
            if rule in run.cell.rule_values and run.outcome in ("optimal", "limited", "infeasible"):
                groups[_facts(run.cell, rule)].append(run)
        if lines := {facts: group for facts, group in groups.items() if len(group) > 1}:
            shared = set.intersection(*map(set, lines))
            found[rule] = {
                ", ".join(f for f in facts if f not in shared): group for facts, group in lines.items()
            }
    return found


def plot_what_if(rule: str, series: Series, ax: Axes | None = None) -> Axes:
    """A point is hollow if a limit stopped its run. A cross at the top marks a value with no solution."""
    ax = axes_or_new(ax)
    values = list(dict.fromkeys(run.cell.rule_values[rule] for group in series.values() for run in group))
    on_scale = all(isinstance(value, float) and math.isfinite(value) for value in values)
    x = {value: value if isinstance(value, float) and on_scale else k for k, value in enumerate(values)}
    entries: list[tuple[Artist, str]] = []
    marks: dict[str, Line2D] = {}
    for index, (label, group) in enumerate(series.items()):
        points = sorted(((x[run.cell.rule_values[rule]], run) for run in group), key=lambda point: point[0])
        costs = [math.nan if run.objective is None else run.objective for _, run in points]
        look = line_look(index)
        (line,) = ax.plot([at for at, _ in points], costs, marker="o", ms=4.5, **look)
        entries += [(line, label)] if label else []
        for at, run in points:
            if run.objective is None:
                mark = "x" if run.outcome == "infeasible" else "+"
                top = ax.get_xaxis_transform()
                (marks[run.status],) = ax.plot(at, 0.97, mark, color=look["color"], transform=top)
                ax.update_datalim([(at, 0)], updatey=False)
            elif not run.solved:
                (marks["not proven"],) = ax.plot(
                    at, run.objective, "o", ms=4.5, color=look["color"], mfc="white"
                )
    if not on_scale:
        ticks = [one_line(rule_text(value))[:_LONGEST_TICK] for value in values]
        ax.set_xticks(range(len(values)), ticks, parse_math=False)
    for axis in (ax.yaxis, ax.xaxis)[: 1 + on_scale]:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.margins(0.06, 0.12)
    currency, *others = {run.cell.rule_values.get("currency") for group in series.values() for run in group}
    ax.set_xlabel(rule)
    ax.set_ylabel(
        f"Cost ({one_line(rule_text(currency))})" if currency and not others else "Cost", parse_math=False
    )
    if entries := [*entries[:_MOST_IN_LEGEND], *((mark, text) for text, mark in marks.items())]:
        add_legend(ax, entries)
    return ax


def _facts(cell: Cell, but: str) -> tuple[str, ...]:
    others = (f"{rule} {rule_text(value)}" for rule, value in cell.rule_values.items() if rule != but)
    return (*replace(cell, rules=None).facts, cell.distance or "", *others)

"""Which figures a report has, each with its caption."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from instances.internal import AXES
from reports.findings.families import by_family
from reports.findings.merge import Merged
from reports.findings.runs import CellRun
from reports.findings.study import Study, result_text
from reports.plots import style
from reports.plots.featured import plot_featured
from reports.plots.performance import plot_performance_profile, plot_solved
from reports.plots.sizes import plot_sizes
from reports.plots.times import plot_times
from reports.plots.what_if import plot_what_if, what_if_series

_MOST_LINES = 16  # in one chart; no reader tells more colours apart
_MOST_CHARTS = 4  # for one rule, since each takes about a second


@dataclass(frozen=True)
class Drawn:
    """A figure as a file, and as an element of the page."""

    caption: str
    pdf: bytes
    svg: str


def draw_figures(merged: Merged, study: Study, common: Mapping[str, Sequence[CellRun]]) -> dict[str, Drawn]:
    """By the stem of each one's file, in the page's order."""
    drawn = {}
    with style.report_style():
        for name, caption, ax in (*_what_ifs(study), *_others(merged, study, common)):
            figure = ax.get_figure(root=True)
            assert figure is not None
            drawn[name] = Drawn(caption, style.to_pdf(figure), style.to_inline_svg(figure, name))
    return drawn


def _what_ifs(study: Study) -> Iterator[tuple[str, str, Axes]]:
    for rule, series in what_if_series(study).items():
        if rule not in AXES:  # it names a file
            continue
        lines = list(series.items())
        size = math.ceil(len(lines) / math.ceil(len(lines) / _MOST_LINES))
        for number, first in enumerate(range(0, len(lines), size)[:_MOST_CHARTS], 1):
            part = dict(lines[first : first + size])
            caption = f"{study.heading(rule)}: the cost at each value."
            if len(part) < len(lines):
                caption += f" Lines {first + 1} to {first + len(part)} of {len(lines):,}."
            if number == _MOST_CHARTS and first + size < len(lines):
                caption += " The others are not drawn, and the table has their plans."
            yield f"what_if_{rule}{f'_{number}' if first else ''}", caption, plot_what_if(study, rule, part)


def _others(
    merged: Merged, study: Study, common: Mapping[str, Sequence[CellRun]]
) -> Iterator[tuple[str, str, Axes]]:
    if featured := plot_featured(merged):
        run, ax = featured
        costs = run.terms.costs
        if run.is_plan:
            cost = costs.with_currency(study.costs.figure(run.objective or 0.0))
            yield "solution", f"{study.title(run)}: {result_text(run)}, at {cost}.", ax
        else:
            yield "solution", f"{run.cell}: {run.status}, at cost {costs.text(run.objective or 0.0)}.", ax
    if any(run.agreement for run in merged.runs):
        caption = "Our time against the paper's. Below the solid line we took less."
        yield "times", caption, plot_times(merged.runs)
    groups = by_family(merged.runs)
    if 0 < len({(group.family, group.profile) for group in groups}) <= _MOST_LINES:
        caption = (
            "Time against size, in the shifted geometric mean. A hollow point has runs that proved nothing."
        )
        yield "sizes", caption, plot_sizes(groups)
    if common:
        caption = "Dolan and Moré's performance profile. A run that is not optimal never counts."
        yield "performance_profile", caption, plot_performance_profile(common)
        yield "solved", "Instances proven optimal within a given time.", plot_solved(common)

"""Profiles compared on the same instances: Dolan and Moré's performance profile, and solved against time."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from reports.findings.runs import CellRun
from reports.plots.style import SHORTEST, add_legend, axes_or_new, line_look, plain_ticks


def plot_performance_profile(common: Mapping[str, Sequence[CellRun]], ax: Axes | None = None) -> Axes:
    """The share of instances that each profile solves within a factor τ of the fastest profile's time."""
    ax = axes_or_new(ax)
    times = _times(common)
    fastest = [min(instance) for instance in zip(*times.values(), strict=True)]
    ratios = {
        profile: [time / best for time, best in zip(own, fastest, strict=True) if time < math.inf]
        for profile, own in times.items()
    }
    _staircases(ax, ratios, start=1.0, step=1 / len(fastest))
    ax.set(xlabel="τ, time over the fastest profile's", ylabel="Share solved within τ", ylim=(-0.02, 1.02))
    return ax


def plot_solved(common: Mapping[str, Sequence[CellRun]], ax: Axes | None = None) -> Axes:
    """How many instances each profile solves within a given time."""
    ax = axes_or_new(ax)
    solved = {profile: [t for t in own if t < math.inf] for profile, own in _times(common).items()}
    first = min((time for own in solved.values() for time in own), default=1.0)
    _staircases(ax, solved, start=first / 1.5, step=1)
    total = len(next(iter(common.values())))
    ax.set(xlabel="Time (s)", ylabel=f"Instances solved, of {total}", ylim=(-0.02 * total, 1.02 * total))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    return ax


def _times(common: Mapping[str, Sequence[CellRun]]) -> dict[str, list[float]]:
    return {
        profile: [max(run.core_seconds, SHORTEST) if run.solved else math.inf for run in runs]
        for profile, runs in common.items()
    }


def _staircases(ax: Axes, values: Mapping[str, Sequence[float]], *, start: float, step: float) -> None:
    end = 1.5 * max([2 * start, *(value for own in values.values() for value in own)])
    entries: list[tuple[Artist, str]] = []
    for index, (profile, own) in enumerate(values.items()):
        heights = [count * step for count in (*range(len(own) + 1), len(own))]
        (line,) = ax.step([start, *sorted(own), end], heights, where="post", **line_look(index, len(values)))
        entries.append((line, profile))
    ax.set(xscale="log", xlim=(start, end))
    plain_ticks(ax.xaxis, start, end)
    add_legend(ax, entries)

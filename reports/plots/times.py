"""Our time against the paper's, instance by instance."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from reports.findings.runs import CellRun
from reports.plots.style import SHORTEST, add_legend, axes_or_new, logarithmic_axes, point_look


def plot_times(runs: Sequence[CellRun], ax: Axes | None = None) -> Axes:
    """One point for each run that can be compared with the paper; hollow if it stopped at a limit."""
    ax = axes_or_new(ax)
    entries: list[tuple[Artist, str]] = []
    seen = []
    profiles = sorted({run.cell.profile for run in runs if run.record})
    for index, profile in enumerate(profiles):
        for solved in (True, False):
            points = [
                (run.published.seconds, max(run.core_seconds, SHORTEST))
                for run in runs
                if run.published and run.agreement and run.cell.profile == profile and run.solved == solved
            ]
            if points:
                look: dict[str, Any] = point_look(index, len(profiles)) | {
                    "fillstyle": "full" if solved else "none"
                }
                (line,) = ax.plot(*zip(*points, strict=True), **look, ms=4.5, alpha=0.8)
                entries.append((line, profile if solved else f"{profile}, at its limit"))
                seen += points
    theirs, ours = zip(*seen, strict=True)
    left, right = min(theirs) / 2, max(theirs) * 2
    low, high = min(*ours, *theirs) / 2, max(*ours, *theirs) * 2
    for factor, style, label in ((1, "-", "equal time"), (100, ":", "a hundredth")):
        (line,) = ax.plot([left, right], [left / factor, right / factor], style, color="#777777", lw=0.9)
        entries.append((line, label))
    logarithmic_axes(ax, (left, right), (low, high))
    ax.set(xlabel="The paper's time, on its hardware (s)", ylabel="Our time (s)")
    add_legend(ax, entries)
    return ax

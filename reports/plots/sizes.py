"""Time against size, for each family of instances."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from reports.findings.families import Group
from reports.findings.runs import CellRun, mean_seconds
from reports.plots.style import SHORTEST, add_legend, axes_or_new, line_look, logarithmic_axes, point_look


def plot_sizes(groups: Mapping[Group, Sequence[CellRun]], ax: Axes | None = None) -> Axes:
    """A line for each family and profile. A point is hollow if some of its runs proved nothing."""
    ax = axes_or_new(ax)
    lines = defaultdict(list)
    for group, runs in groups.items():
        point = group.customers, max(mean_seconds(runs) or 0.0, SHORTEST)
        lines[group.family, group.profile].append((*point, all(run.is_proven for run in runs)))
    has_profiles = len({profile for _, profile in lines}) > 1
    entries: list[tuple[Artist, str]] = []
    for index, ((family, profile), points) in enumerate(lines.items()):
        look = point_look(index, len(lines)) | line_look(index, len(lines))
        (line,) = ax.plot([p[0] for p in points], [p[1] for p in points], **look, ms=4.5, lw=1.2)
        if open_points := [p[:2] for p in points if not p[2]]:
            ax.plot(*zip(*open_points, strict=True), **point_look(index, len(lines)), ms=4.5, mfc="white")
        entries.append((line, f"{family}, {profile}" if has_profiles else family))
    sizes, times, _ = zip(*(point for points in lines.values() for point in points), strict=True)
    left, right, low, high = min(sizes) / 1.6, max(sizes) * 1.6, min(times) / 2, max(times) * 2
    logarithmic_axes(ax, (left, right), (low, high))
    ax.set(xlabel="Customers", ylabel="Mean time (s)")
    add_legend(ax, entries)
    return ax

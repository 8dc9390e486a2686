"""What the report's figures share: a look for each profile, a legend of plain text, and their files."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from reports.presentation.palette import INK, RING_COLOURS, distinct_colours
from reports.tables.text import one_line

SHORTEST = 1e-3  # seconds; a logarithmic axis has no zero

_COLOURS = (*RING_COLOURS, INK)
_LINES = ("-", "--", "-.", ":")
_MARKERS = "osD^v"
_LONGEST_LABEL = 40
_STYLE = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e6e6e6",
    "axes.axisbelow": True,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "mdrsp",
}


@contextmanager
def report_style() -> Iterator[None]:
    """The same figures whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # A name in a script that the font lacks is boxes in the PDF; the page has the browser's fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing from font|Matplotlib currently does not support")
        yield


def axes_or_new(ax: Axes | None) -> Axes:
    return Figure(figsize=(5.2, 3.9), layout="constrained").add_subplot() if ax is None else ax


def line_look(index: int, count: int) -> dict[str, Any]:
    """Of one among so many lines. No two share a colour, and neighbours also differ in grey."""
    colours = _COLOURS if count <= len(_COLOURS) else distinct_colours(count)
    return {"color": colours[index], "linestyle": _LINES[index % len(_LINES)]}


def point_look(index: int, count: int) -> dict[str, Any]:
    return line_look(index, count) | {"marker": _MARKERS[index % len(_MARKERS)], "linestyle": ""}


def plain_ticks(axis: Axis, low: float, high: float) -> None:
    """Label a logarithmic axis 0.1, 1, 10, adding 2 and 5 when it is short."""
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 200 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def logarithmic_axes(ax: Axes, across: tuple[float, float], up: tuple[float, float]) -> None:
    """Both, between these limits and with plain ticks."""
    ax.set(xscale="log", yscale="log", xlim=across, ylim=up)
    plain_ticks(ax.xaxis, *across)
    plain_ticks(ax.yaxis, *up)


def add_legend(ax: Axes, entries: Sequence[tuple[Artist, str]]) -> None:
    legend = ax.legend([artist for artist, _ in entries], [""] * len(entries), loc="best", fontsize=8)
    labels = (text if len(text) <= _LONGEST_LABEL else f"{text[:28]}…{text[-10:]}" for _, text in entries)
    set_legend_texts(legend, list(map(one_line, labels)))


def set_legend_texts(legend: Legend, labels: Sequence[str]) -> None:
    """Set once the legend exists, since matplotlib gives meaning to a leading underscore and to dollars."""
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)


def to_pdf(figure: Figure) -> bytes:
    sink = io.BytesIO()
    figure.savefig(sink, format="pdf", metadata={"CreationDate": None})
    return sink.getvalue()


def to_inline_svg(figure: Figure, name: str) -> str:
    """An svg element whose ids start with `name`, so that several can share a page."""
    sink = io.StringIO()
    figure.savefig(sink, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = sink.getvalue()

    def rewrite(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", re.sub(r' xmlns\S*="[^"]*"', "", tag[0]))

    return re.sub("<[^>]*>", rewrite, svg[svg.index("<svg") :])

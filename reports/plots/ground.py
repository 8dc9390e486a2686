"""What every drawing of an instance stands on: its sites' places, a frame at true aspect, and a scale bar."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from numpy.typing import NDArray

from instances import InputError, Instance
from instances.internal import EARTH_RADIUS_KM
from reports.findings.sketch import beside_sites
from reports.plots.site_labels import label_room, shortened

_SCALE_BAR = 0.25  # at most, as a share of the sites' extent
_KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
_LEAST_PARALLEL = 0.05  # a degree of longitude shrinks to nothing at a pole, and the map with it


def drawing_points(instance: Instance) -> NDArray[np.float64]:
    if instance.coordinates is None:
        raise InputError(f"{instance.name} has costs but no coordinates, so it cannot be drawn")
    return beside_sites(instance, instance.coordinates)


def aspect(instance: Instance) -> float:
    """The length of a unit of y in units of x."""
    if not instance.geographic or instance.coordinates is None:
        return 1.0
    latitudes = instance.coordinates[:, 1]
    return 1 / max(math.cos(math.radians((latitudes.min() + latitudes.max()) / 2)), _LEAST_PARALLEL)


def frame(ax: Axes, instance: Instance) -> None:
    ax.set_title(shortened(instance.name), parse_math=False)
    # Room for the labels goes into the data limits, since fixing the aspect may take margins away.
    ax.update_datalim(ax.dataLim.expanded(1 + 2 * label_room(instance), 1.04).get_points())
    ax.margins(0.03)
    ax.tick_params(labelsize=8)
    ax.ticklabel_format(useOffset=False)
    if instance.geographic:
        ax.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
        ax.xaxis.set_major_formatter(FuncFormatter(_longitude_tick))
    ax.set_aspect(aspect(instance), adjustable="datalim")
    _draw_scale_bar(ax, instance)


def _draw_scale_bar(ax: Axes, instance: Instance) -> None:
    """A round length, true at the middle latitude."""
    per_unit = _KM_PER_DEGREE / aspect(instance) if instance.geographic else 1.0
    width, height = np.ptp(drawing_points(instance), axis=0)
    if not (most := _SCALE_BAR * per_unit * max(width, height * aspect(instance))) > 1e-300:
        return
    power = 10.0 ** math.floor(math.log10(most))
    length = power * next((step for step in (5, 2) if step * power <= most), 1)
    label = f"{length:g}"
    if instance.geographic:
        label = f"{length:g} km" if length >= 1 else f"{1000 * length:g} m"
    bar = AnchoredSizeBar(
        ax.transData,
        length / per_unit,
        label,
        "lower left",
        pad=0.5,
        sep=3,
        frameon=False,
        label_top=True,
        fontproperties={"size": 8},
    )
    bar.size_bar.get_children()[0].set_linewidth(2)
    ax.update_datalim([(ax.dataLim.xmin, ax.dataLim.ymin - 0.06 * height)])  # room below the sites
    ax.add_artist(bar)


def _longitude_tick(degrees: float, _position: int) -> str:
    return f"{round(degrees - 360 if degrees > 180 else degrees, 8) + 0.0:.9g}".replace("-", "−")

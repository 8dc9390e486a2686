"""Where the page draws an instance's sites. It is all that the report keeps of an instance."""

import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from instances import Instance
from instances.internal import unwrapped

_GRID = 4000  # finer than a screen, and still four digits a coordinate
_LANDMARKS = 40  # sites whose costs place the others; more would cost time and change little


@dataclass(frozen=True)
class Sketch:
    """The depots come first, and the candidates last.

    x and y are whole numbers at true aspect, with y growing downwards.
    """

    ids: tuple[str, ...]
    depots: int
    candidates: int
    x: tuple[int, ...]
    y: tuple[int, ...]
    kind: Literal["plane", "map", "costs"]


def sketch_of(instance: Instance) -> Sketch:
    kind: Literal["plane", "map", "costs"] = "map" if instance.geographic else "plane"
    if instance.coordinates is None:
        kind, points = "costs", _embedded(instance.routing_cost)
    else:
        points = _projected(instance, instance.coordinates)
    x, y = _on_grid(points, points).T.tolist()
    counts = len(instance.depot_ids), len(instance.candidate_ids)
    return Sketch(tuple(map(sys.intern, instance.ids)), *counts, tuple(x), tuple(y), kind)


def sketched_lines(instance: Instance, lines: Iterable[ArrayLike]) -> list[list[int]]:
    """On the grid of the instance's sketch, each as x and y in turn. The sites must have positions."""
    sites = _projected(instance, instance.coordinates)
    return [_on_grid(_projected(instance, line), sites).ravel().tolist() for line in lines]


def beside_sites(instance: Instance, given: ArrayLike | None) -> NDArray[np.float64]:
    """These points, with longitudes that go on across the date line if the sites lie across it."""
    points = np.array(given, np.float64)
    if instance.geographic and instance.coordinates is not None:
        sites = unwrapped(instance.coordinates[:, 0])
        points[:, 0] -= 360 * np.rint((points[:, 0] - (sites.min() + sites.max()) / 2) / 360)
    return points


def _on_grid(points: NDArray[np.float64], sites: NDArray[np.float64]) -> NDArray[np.int64]:
    corner = (sites * (1, -1)).min(axis=0)
    return np.rint((points * (1, -1) - corner) / (np.ptp(sites, axis=0).max() or 1) * _GRID).astype(np.int64)


def _projected(instance: Instance, given: ArrayLike | None) -> NDArray[np.float64]:
    points = beside_sites(instance, given)
    if instance.geographic and instance.coordinates is not None:
        latitude = instance.coordinates[:, 1]
        points[:, 0] *= math.cos(math.radians((latitude.min() + latitude.max()) / 2))
    return points


def _embedded(costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Points whose distances resemble the costs: classical scaling, from the costs to a few landmarks."""
    costs = np.minimum(costs, 2 * costs.max(where=np.isfinite(costs), initial=0.0))  # forbidden is far
    landmarks = np.linspace(0, len(costs) - 1, min(len(costs), _LANDMARKS)).astype(int)
    squares = (costs[:, landmarks] / (costs.max() or 1)) ** 2
    among = squares[landmarks]
    means = among.mean(axis=0)
    values, vectors = np.linalg.eigh((means + means[:, None] - among - means.mean()) / 2)
    values, vectors = values[:-3:-1], vectors[:, :-3:-1]
    # A direction without spread, as for sites on a line, gets no coordinate.
    scales = [1 / math.sqrt(value) if value > 1e-12 else 0.0 for value in values]
    return np.asarray((means - squares) @ vectors * scales)

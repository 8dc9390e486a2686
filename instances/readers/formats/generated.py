"""Families of instances that a seed draws, such as `uniform:200`. They are the same on every platform."""

import math
import random
import re
from collections.abc import Callable, Iterator

from instances.errors import InputError
from instances.limits import check_site_count
from instances.problem.sites import Site, SiteList

_SIDE, _CLUSTER_RADIUS, _PER_CLUSTER = 1000.0, 25.0, 25
"""Sites lie in a square of this side, or around centres in it, with about this standard deviation."""

_Draw = Callable[[], float]
_Points = Iterator[tuple[float, float]]


def _uniform(count: int, draw: _Draw) -> _Points:
    return ((_SIDE * draw(), _SIDE * draw()) for _ in range(count))


def _clusters(count: int, draw: _Draw) -> _Points:
    """An offset is a sum of three draws, and so nearly normal. A logarithm could differ between platforms."""
    centres = list(_uniform(max(2, count // _PER_CLUSTER), draw))
    for k in range(count):
        x, y = (
            at + 2 * _CLUSTER_RADIUS * (draw() + draw() + draw() - 1.5) for at in centres[k % len(centres)]
        )
        yield x, y


def _grid(count: int, draw: _Draw) -> _Points:
    """Some of the points of the smallest square grid that has enough."""
    side = math.isqrt(count - 1) + 1
    chosen = sorted(sorted(range(side * side), key=lambda _: draw())[:count])
    return ((_SIDE // side * (k % side), _SIDE // side * (k // side)) for k in chosen)


def _line(count: int, draw: _Draw) -> _Points:
    return ((_SIDE * draw(), 0.0) for _ in range(count))


GENERATORS = {"uniform": _uniform, "clusters": _clusters, "grid": _grid, "line": _line}


def generated_family(source: str) -> str | None:
    """That of a source such as `uniform:200`, or None for any other source."""
    family, colon, size = source.partition(":")
    return family if colon and family in GENERATORS and not re.search(r"\.[A-Za-z]", size) else None


def generated_sites(source: str, seed: int) -> SiteList:
    """The customers. Their stream is not that of the depots, which would otherwise stand on them."""
    family, _, size = source.partition(":")
    if not re.fullmatch(r"[1-9][0-9]{0,8}", size):
        raise InputError(f"the colon must be followed by the number of customers, as in {family}:200")
    check_site_count(int(size))
    points = GENERATORS[family](int(size), random.Random(f"{family} {seed}").random)
    return SiteList(tuple(Site(str(k), f"site {k}", point) for k, point in enumerate(points, 1)))

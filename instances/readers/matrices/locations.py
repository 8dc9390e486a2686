"""Which of the places that a router reports is which."""

import numpy as np
from numpy.typing import NDArray

from instances.problem.distances import Array

_ROUNDING_KM = 0.002
_GAIN = 2
"""Another order must bring the places this many times nearer."""


def misplaced(km: Array) -> NDArray[np.intp]:
    """`km` is from each place to each site. These sites have another place much nearer than their own.

    A router moves a site to the nearest road. So no other place is nearer, however close the sites are.
    """
    return np.flatnonzero(km.diagonal() > _GAIN * km.min(axis=0) + _ROUNDING_KM)


def better_order(km: Array) -> NDArray[np.intp] | None:
    """The place of each site, if the given order is wrong and this one is plainly better."""
    if not len(misplaced(km)):
        return None
    sites = np.arange(len(km))
    order, is_taken = sites.copy(), np.zeros(len(km), np.bool_)
    for site in km.min(axis=0).argsort(kind="stable"):
        free = np.where(is_taken, np.inf, km[:, site])
        order[site] = site if free[site] == free.min() else free.argmin()
        is_taken[order[site]] = True
    moved = sites[order != sites]
    return order if _GAIN * km[order[moved], moved].sum() < km[moved, moved].sum() else None

"""The error terms between a computed number and a bound.

docs/algorithm.md argues them. Absolute terms are in working units, which `units.py` fits to the incumbent.
"""

from instances.internal import MAX_SITES

OBJECTIVE_BITS = 18
"""LP tolerances are absolute, so costs are scaled until the incumbent's is just below 2 to this power."""
SMALLEST_OBJECTIVE = 2.0**13
"""Below this the absolute terms would be too large a share of the objective, so the units are refitted."""
OPTIMALITY = 1e-10
"""A gap below this share of the objective is closed: LPs in double precision cannot see much further."""
_TERMS_PER_SITE = 6
"""In a bound's longest sum: three for a site's edges, and one each for its arc, label and ring."""
SUMMATION = _TERMS_PER_SITE * MAX_SITES * 2.0**-53
"""The relative error of so many doubles of one sign, added one by one."""

_SCIP_DUAL_TOLERANCE = 1e-7
_SCIP_CUTOFF_TOLERANCE = 1e-5


def tree_margin(sites: int) -> float:
    """How far a bound of SCIP's may lie above the truth.

    A reduced cost may have the wrong sign by the dual tolerance. That counts where a solution and the LP's
    point differ, and each sums to at most two for each site.
    """
    return 4 * sites * _SCIP_DUAL_TOLERANCE + _SCIP_CUTOFF_TOLERANCE


def cutoff(objective: float, step: float, sites: int) -> float:
    """The cost above which no solution improves on the incumbent, if all costs are multiples of `step`."""
    return objective - max(OPTIMALITY * objective, 0.999 * step - tree_margin(sites))

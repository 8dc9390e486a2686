"""Why an instance has no solution, where the reason is simple."""

import numpy as np

from instances.errors import listing
from instances.model import Instance


def simple_cause(instance: Instance) -> str:
    """For an instance that is known to have no solution."""
    is_linked = np.isfinite(instance.routing_cost)
    reached = frontier = np.arange(len(instance.ids)) < len(instance.depot_ids)
    while frontier.any():
        frontier = is_linked[frontier].any(axis=0) & ~reached
        reached = reached | frontier
    is_served = reached | np.isfinite(instance.assignment_cost[:, reached]).any(axis=1)
    if cut_off := [site for site, served in zip(instance.ids, is_served, strict=True) if not served]:
        return f"no allowed link joins {listing(cut_off)} to a depot, or to any site that a ring could reach"
    return "the allowed links admit no rings from which every customer can be served"

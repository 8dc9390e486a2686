"""Why an instance with protected rings has no solution, where the reason is simple."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from instances import Instance
from instances.internal import ProtectedModel, listing
from solver.limited.model.causes import limit_cause
from solver.limited.model.limits import Limits
from solver.model.folding import folded

NO_SIMPLE_CAUSE = "no cycles of streets that stay apart keep all the rules and limits together"


def protection_cause(instance: Instance, model: ProtectedModel, limits: Limits) -> str | None:
    """What rules out unprotected rings does too, except for their length: a dearer way may be shorter."""
    unprotected = limit_cause(instance, folded(instance), limits._replace(lengths=np.empty((0, 0))))
    return unprotected or next(_of_the_streets(instance, model), None)


def _of_the_streets(instance: Instance, model: ProtectedModel) -> Iterator[str]:
    ids, rings = instance.ids, Counter(slot.depot for slot in model.slots)
    for depot in range(model.m):
        if (least := model.limits.min_rings[depot]) > rings[depot]:
            yield f"the streets at {ids[depot]!r} have room for {rings[depot]} ring(s), and not {least:g}"
    if len(off := np.setdiff1d(model.must_visit, model.may_visit)):
        named = listing(ids[k] for k in off)
        yield f"{named} must be on a ring, but no cycle of streets from a depot passes there"
    servers = np.concatenate([np.arange(model.m), model.may_visit])
    others = np.setdiff1d(model.customers, model.may_visit)
    if len(off := others[np.isinf(model.spoke_costs[np.ix_(others, servers)]).all(axis=1)]):
        yield (
            f"no cycle of streets from a depot passes {listing(ids[k] for k in off)}, or a site to which a "
            "spoke is allowed from there"
        )

"""The rules and limits of an instance that is made from arrays."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, listing, naming
from instances.options.rules import SITE_VALUES, RuleOptions
from instances.problem.distances import Array
from instances.problem.ring_limits import RingLimits
from instances.problem.rules import Rules
from instances.problem.site_limits import limits_of
from instances.problem.site_rules import misplaced_rules, rules_of
from instances.problem.sites import Site
from instances.problem.validation import float_array


class RuleKeywords(TypedDict, total=False):
    """Those of `load`. An amount may also be a mapping from some sites' ids to their own."""

    hub_cost: float | Mapping[str, float] | None
    ring_cost: float | Mapping[str, float] | None
    max_spoke: float | Mapping[str, float] | None
    require: Sequence[str] | None
    forbid: Sequence[str] | None
    forbid_links: Iterable[Sequence[str]] | None
    require_links: Iterable[Sequence[str]] | None
    no_lone_rings: bool
    demand: ArrayLike | Mapping[str, float] | None
    """One number for all customers, one for each in their order, or a mapping."""
    ring_capacity: float | Mapping[str, float] | None
    max_ring_sites: int | None
    max_ring_length: float | None
    max_rings: int | str | Mapping[str, int | str] | None
    min_rings: int | Mapping[str, int] | None
    depot_capacity: float | Mapping[str, float] | None
    hub_ports: int | Mapping[str, int] | None
    depot_ports: int | Mapping[str, int] | None


def array_rules(
    ids: Sequence[str],
    depots: int,
    customers: int,
    lengths: Callable[[], Sequence[Array]],
    given: RuleKeywords,
) -> tuple[Rules | None, RingLimits | None]:
    """For an instance's ids. `lengths` gives what `max_ring_length` limits, and what `max_spoke` does."""
    if unknown := given.keys() - RuleKeywords.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {listing(sorted(unknown))}")
    shared: dict[str, Any] = {
        **given,
        "demand": _by_id(given.get("demand"), ids[depots : depots + customers]),
    }
    own: dict[str, dict[str, float]] = {site: {} for site in ids}
    for name, rule in SITE_VALUES.items():
        for site, value in shared.pop(name).items() if isinstance(shared.get(name), Mapping) else ():
            with naming(f"{name}[{site!r}]"):
                if site not in own:
                    raise InputError("no site has that id")
                if value is not None:
                    own[site][name] = rule.own_value(value)
    options = RuleOptions.checked(shared)
    sites = [
        Site(site, "", None, k < depots, rules=own[site], is_candidate=k >= depots + customers)
        for k, site in enumerate(ids)
    ]
    for fault in misplaced_rules(sites, of_demands=True):
        raise InputError(fault)
    return rules_of(sites, options, lambda: lengths()[1]), limits_of(sites, options, lambda: lengths()[0])


def _by_id(demand: Any, customer_ids: Sequence[str]) -> Mapping[str, float]:
    if demand is None or isinstance(demand, Mapping):
        return demand or {}
    demands = float_array("demand", demand)
    if demands.shape not in ((), (len(customer_ids),)):
        raise InputError(f"demand must hold one number for each of {len(customer_ids)} customer(s)")
    return dict(zip(customer_ids, np.broadcast_to(demands, len(customer_ids)).tolist(), strict=True))

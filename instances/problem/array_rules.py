"""The rules of an instance that is made from arrays."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypedDict

from instances.errors import InputError, listing, naming
from instances.options.rules import SITE_RULES, RuleOptions
from instances.problem.distances import Array
from instances.problem.rules import Rules
from instances.problem.site_rules import misplaced_rules, rules_of
from instances.problem.sites import Site


class RuleKeywords(TypedDict, total=False):
    """Those of `load`. An amount may also be a mapping from some sites' ids to their own."""

    hub_cost: float | Mapping[str, float] | None
    ring_cost: float | Mapping[str, float] | None
    max_spoke: float | Mapping[str, float] | None
    require: Sequence[str] | None
    forbid: Sequence[str] | None
    forbid_links: Iterable[Sequence[str]] | None
    no_lone_rings: bool


def array_rules(
    depot_ids: Sequence[str], customer_ids: Sequence[str], lengths: Callable[[], Array], given: RuleKeywords
) -> Rules | None:
    """`lengths` gives what `max_spoke` limits."""
    if unknown := given.keys() - RuleKeywords.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {listing(sorted(unknown))}")
    shared: dict[str, Any] = dict(given)
    own: dict[str, dict[str, float]] = {site: {} for site in (*depot_ids, *customer_ids)}
    for name, rule in SITE_RULES.items():
        for site, value in shared.pop(name).items() if isinstance(shared.get(name), Mapping) else ():
            with naming(f"{name}[{site!r}]"):
                if site not in own:
                    raise InputError("no site has that id")
                if value is not None:
                    own[site][name] = rule.kind.check(name, value)
    options = RuleOptions.checked(shared)
    sites = [
        Site(site, repr(site), None, k < len(depot_ids), rules=own[site])
        for k, site in enumerate((*depot_ids, *customer_ids))
    ]
    for fault in misplaced_rules(sites):
        raise InputError(fault)
    return rules_of(sites, options, lengths)

"""From the rules that a file's sites and the options give, to those of an instance."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from instances.chosen_depots import site_named
from instances.distances import Array
from instances.errors import InputError, listing, naming
from instances.rule_options import RuleOptions
from instances.rules import BARRED, FREE, REQUIRED, Rules
from instances.sites import Site


def rules_of(sites: Sequence[Site], options: RuleOptions, spoke_lengths: Callable[[], Array]) -> Rules | None:
    """For the sites in the instance's order. `--require` and `--forbid` replace a site's own `on_ring`."""
    if options == RuleOptions() and not any(site.rules for site in sites):
        return None
    position = {site.id: at for at, site in enumerate(sites)}

    def at(name: str) -> int:
        return position[name if name in position else site_named(name, sites)]

    def column(name: str, otherwise: float) -> Array:
        default = getattr(options, name, None)
        return np.array([site.rules.get(name, otherwise if default is None else default) for site in sites])

    on_ring = column("on_ring", FREE)
    for option, names, value in (
        ("--require", options.require, REQUIRED),
        ("--forbid", options.forbid, BARRED),
    ):
        with naming(option):
            for name in names:
                if sites[at(name)].is_depot:
                    raise InputError(f"{name!r} is a depot, and the rule is for customers")
                on_ring[at(name)] = value
    pairs = []
    for link in options.links:
        with naming(link.place):
            pairs.append([at(name) for name in link.ends])
            if pairs[-1][0] == pairs[-1][1]:
                raise InputError(f"a link needs two sites, but both are {link.ends[0]!r}")
    max_spoke = column("max_spoke", np.inf)
    return Rules(
        hub_cost=column("hub_cost", 0.0),
        ring_cost=column("ring_cost", 0.0),
        on_ring=on_ring,
        max_spoke=max_spoke,
        forbidden=np.array(pairs, np.float64).reshape(-1, 2),
        lone_rings=not options.no_lone_rings,
        spoke_lengths=spoke_lengths() if np.isfinite(max_spoke).any() else None,
    )


def misplaced_rules(sites: Sequence[Site]) -> Iterator[str]:
    """A doubt for each kind of rule that is given where it has no effect."""
    for name, is_depot in (("hub_cost", True), ("on_ring", True), ("ring_cost", False)):
        if ignored := [site.id for site in sites if site.is_depot == is_depot and site.rules.get(name)]:
            role = "customers" if is_depot else "depots"
            yield f"{name} is for {role}, and has no effect on {listing(ignored, 3)}"

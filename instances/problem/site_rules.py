"""From the rules that a file's sites and the options give, to those of an instance."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from instances.errors import InputError, listing, naming
from instances.options.kinds import LENGTH, Link
from instances.options.option import Option
from instances.options.rules import SITE_LIMITS, SITE_RULES, RuleOptions
from instances.problem.distances import Array
from instances.problem.required_links import required_links
from instances.problem.rules import BARRED, REQUIRED, Rules
from instances.problem.sites import Site, site_named


def rules_of(sites: Sequence[Site], options: RuleOptions, spoke_lengths: Callable[[], Array]) -> Rules | None:
    """For the sites in the instance's order. `--require` and `--forbid` replace a site's own `on_ring`."""
    if options == RuleOptions() and not any(site.rules for site in sites):
        return None
    position = {site.id: at for at, site in enumerate(sites)}

    def at(name: str) -> int:
        return position[name if name in position else site_named(name, sites)]

    def column(rule: Option) -> Array:
        shared = getattr(options, rule.name, None)
        return np.array(
            [site.rules.get(rule.name, rule.neutral if shared is None else shared) for site in sites]
        )

    own: dict[str, Any] = {name: column(rule) for name, rule in SITE_RULES.items()}
    for option, names, value in (
        ("--require", options.require, REQUIRED),
        ("--forbid", options.forbid, BARRED),
    ):
        with naming(option):
            for name in names:
                if sites[at(name)].is_depot:
                    raise InputError(f"{name!r} is a depot, and the rule is for customers")
                own["on_ring"][at(name)] = value

    def ends(name: str) -> Iterator[tuple[Link, int, int]]:
        for link in getattr(options, name):
            if not isinstance(link, Link):
                raise InputError(f"{name} must be a list of pairs of ids here, not {str(link)!r}")
            with naming(link.place):
                a, b = map(at, link.ends)
                if a == b:
                    raise InputError(f"a link needs two sites, but both are {link.ends[0]!r}")
            yield link, a, b

    forbidden = [(a, b) for _, a, b in ends("forbid_links")]
    edges, spokes = required_links(sites, ends("require_links"))
    return Rules(
        **own,
        forbidden=np.array(forbidden, np.float64).reshape(-1, 2),
        required_edges=np.array(edges, np.float64).reshape(-1, 2),
        required_spokes=np.array(spokes, np.float64).reshape(-1, 2),
        lone_rings=not options.no_lone_rings,
        spoke_lengths=spoke_lengths() if np.isfinite(own["max_spoke"]).any() else None,
    )


def misplaced_rules(sites: Sequence[Site], *, of_demands: bool = False) -> Iterator[str]:
    """A warning for each kind of rule that is given where it has no effect."""
    for name, rule in SITE_RULES.items():
        ignored = [s.id for s in sites if not rule.is_for(s.role) and s.rules.get(name)]
        if ignored and rule.kind is not LENGTH:  # a limit that is filled down a whole column is no mistake
            yield f"{name} is for {_owners(rule)}, and has no effect on {listing(ignored, 3)}"
    for name, rule in SITE_LIMITS.items():
        if name == "demand" and not of_demands:
            continue
        wrong = [
            s for s in sites if not rule.is_for(s.role) and s.rules.get(name, rule.neutral) != rule.neutral
        ]
        if wrong:
            others = f", nor on {len(wrong) - 1:,} more" if wrong[1:] else ""
            yield f"{wrong[0].where}: {name} is for {_owners(rule)}, and has no effect on this site{others}"


def _owners(rule: Option) -> str:
    return "depots" if rule.is_for("depot") else "customers"

"""What was read, with the depots to draw, the prices and the rules that complete an instance."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from instances.errors import InputError, naming
from instances.limits import check_site_count
from instances.loading.demands import demand_warnings
from instances.loading.random_depots import DEFAULT_SEED, draw_depots
from instances.loading.reading import Reading, read
from instances.loading.routing import as_routing_problem, service_times, with_service_times
from instances.options.instance import InstanceOptions
from instances.options.kinds import Link
from instances.options.reading import ReadingOptions
from instances.options.rules import LINK_RULES, RuleOptions
from instances.problem.costs import Recipe, Tariff, class_factors
from instances.problem.distances import GEOGRAPHIC_RULES, Array, distance_matrix
from instances.problem.model import Instance, from_recipe
from instances.problem.site_limits import has_capacity, limits_of
from instances.problem.site_rules import rules_of
from instances.problem.sites import EXPLICIT, ROLES, Site
from instances.problem.streets import Streets
from instances.readers.formats.bundled import BUNDLED
from instances.readers.formats.links_csv import read_links
from instances.readers.formats.required_links import read_required_links

NO_DEPOT = (
    "there is no depot: choose some sites with --depot-ids or --depots-where, bring them with --depots-file, "
    "draw some with --depots, or give a site the role 'depot'"
)


@dataclass(frozen=True)
class Draft:
    """What was read, and how to complete it. Building it opens no file, so it may go to a worker."""

    reading: Reading
    options: ReadingOptions
    depots: int = 0
    """How many to draw."""
    seed: int = DEFAULT_SEED
    alpha: float | None = None
    given_rules: RuleOptions = field(default_factory=RuleOptions)

    @staticmethod
    def of(options: InstanceOptions) -> "Draft":
        """Read the files. Raises InputError."""
        source, how, benchmark = options.source, options.reading, options.benchmark
        count, seed = benchmark.depots or 0, benchmark.seed
        if source in BUNDLED and seed is None:
            draft = Draft(read(source, how, paper_depots=count), how, alpha=benchmark.alpha)
        else:
            seed = DEFAULT_SEED if seed is None else seed
            draft = Draft(read(source, how, seed=seed), how, count, seed, benchmark.alpha)
        links: dict[str, Any] = {name: draft.links(name, getattr(options.rules, name)) for name in LINK_RULES}
        return replace(draft, given_rules=replace(options.rules, **links))

    def links(self, rule: str, given: Iterable[Link | Path]) -> tuple[Link, ...]:
        """These values of one of LINK_RULES, with each file read for these sites."""
        reading, found = self.reading, list[Link]()
        read_file = read_links if rule == "forbid_links" else read_required_links
        for one in given:
            found += (
                [one]
                if isinstance(one, Link)
                else read_file(one, reading.names, self.options.encoding, reading.log)
            )
        return tuple(found)

    @property
    def rules(self) -> RuleOptions:
        """The options, and where they give none, what the file gives for all its sites."""
        return self.given_rules.over(self.reading.listed.rules)

    @property
    def prices(self) -> tuple[float, float]:
        """Of a unit of ring, and of spoke."""
        if self.alpha is not None:
            return class_factors(self.alpha)
        return self.rules.prices_or(self.reading.listed.factors)

    @property
    def warnings(self) -> list[str]:
        """The warnings, each with the source's name."""
        own = list(demand_warnings(self.reading, has_capacity=self.has_capacity))
        if (self.rules.ring_price is None) != (self.rules.spoke_price is None) and self.alpha is None:
            ring, spoke = self.prices
            own.append(
                f"only one price is given, so a unit of ring costs {ring:g} and a unit of spoke {spoke:g}"
            )
        return [*self.reading.warnings, *(f"{self.reading.source}: {warning}" for warning in own)]

    @property
    def has_capacity(self) -> bool:
        """Whether demands matter."""
        drawn = [Site("drawn", "", None, is_depot=True)] if self.depots else []
        return has_capacity([*self.reading.listed.sites, *drawn], self.rules)

    @property
    def has_depot(self) -> bool:
        """Whether it has one, or will draw one."""
        return bool(self.depots) or any(site.is_depot for site in self.reading.listed.sites)

    def build(self) -> Instance:
        """The instance. Raises InputError."""
        with naming(self.reading.source), self.reading.log.blaming_the_encoding():
            if self.alpha is not None and self.given_rules.has_prices:
                raise InputError("give either --alpha, or --ring-price and --spoke-price, not both")
            sites, name = self._sites(), self.reading.name
            depot_ids, customer_ids, candidate_ids = (
                tuple(site.id for site in sites if site.role == role) for role in ROLES
            )
            weights = np.array([site.weight if site.role == "customer" else 1.0 for site in sites])
            tariff = Tariff(*self.prices, weights)
            points = np.array([site.point or () for site in sites], dtype=np.float64)
            rules = rules_of(sites, self.rules, lambda: self.lengths()[1])
            limits = limits_of(sites, self.rules, lambda: with_service_times(self.lengths()[0], sites))
            # A recipe cannot rebuild lengths that include service times.
            is_timed = limits and limits.ring_lengths is not None and service_times(sites).any()
            streets = self._streets(sites, bool(is_timed))
            if self.reading.rule != EXPLICIT and not is_timed:
                recipe = Recipe(self.reading.rule, points, tariff)
                return from_recipe(name, depot_ids, customer_ids, recipe, rules, candidate_ids, limits)
            lengths = self.lengths(priced=True)
            routing, assignment = tariff.costs(*lengths)
            return Instance(
                name,
                depot_ids,
                customer_ids,
                routing,
                assignment,
                coordinates=points[:, :2] if points.size else None,
                geographic=self.reading.geographic,
                forbids_links=any(np.isinf(matrix).any() for matrix in lengths),
                rules=rules,
                candidate_ids=candidate_ids,
                limits=limits,
                streets=streets,
            )

    def lengths(self, *, priced: bool = False) -> tuple[Array, Array]:
        """Of ring edges and of spokes, before prices and weights, in the instance's order.

        If `priced`, each street counts with its price factor.
        """
        listed, sites = self.reading.listed, self._sites()
        if self.reading.rule != EXPLICIT or listed.matrices is None:
            matrix = distance_matrix(self.reading.rule, np.array([site.point for site in sites], np.float64))
            return matrix, matrix
        order = np.ix_(*2 * [self._rows(sites)])
        if listed.street_lengths is not None:
            matrix = (listed.matrices[0] if priced else listed.street_lengths)[order]
            return matrix, matrix
        return listed.matrices[0][order], listed.matrices[1][order]

    def _streets(self, sites: list[Site], is_timed: bool) -> Streets | None:
        streets = self.reading.listed.streets
        if not self.rules.protected:
            return streets and streets.in_order(self._rows(sites))
        if streets is None:
            raise InputError("--protected makes each ring a cycle of streets, so it needs --network")
        if is_timed:
            raise InputError("--protected cannot count a routing file's service times in a ring's length")
        return replace(streets.in_order(self._rows(sites)), is_protected=True, ring_price=self.prices[0])

    def _rows(self, sites: list[Site]) -> list[int]:
        position = {site.id: at for at, site in enumerate(self.reading.listed.sites)}
        return [position[site.id] for site in sites]

    def _sites(self) -> list[Site]:
        """The depots, then the customers, and then the candidates."""
        sites = self.reading.listed.sites
        check_site_count(len(sites) + self.depots)
        if not any(site.role == "customer" for site in sites):
            others = "a depot or a candidate" if any(site.is_candidate for site in sites) else "a depot"
            raise InputError(f"there is no customer: every site is {others}")
        if not self.has_depot:
            raise InputError(NO_DEPOT)
        if self.depots and self.reading.network:
            raise InputError("--depots cannot draw sites on --network; choose some with --depot-ids")
        if self.depots:
            sites += _new_depots(sites, self.depots, self.seed, self.reading.rule)
        if self.options.vrp:
            sites = tuple(as_routing_problem(sites, self.reading.listed.fleet, self.given_rules))
        return sorted(sites, key=lambda site: ROLES.index(site.role))


def _new_depots(sites: tuple[Site, ...], count: int, seed: int, rule: str) -> tuple[Site, ...]:
    if rule == EXPLICIT:
        raise InputError(
            "--depots cannot add sites to a cost matrix; name existing ones with --depot-ids, "
            "or measure on any coordinates with --distance in its place"
        )
    customers = np.array([site.point for site in sites if site.role == "customer"])
    points = draw_depots(customers, count, seed, geographic=rule in GEOGRAPHIC_RULES)
    taken = {site.id for site in sites}
    depots = []
    for number, point in enumerate(points.tolist(), 1):
        new_id = f"D{number}"
        while new_id in taken:
            new_id = "D" + new_id
        depots.append(Site(new_id, f"random depot {number}", tuple(point), is_depot=True))
    return tuple(depots)

"""What was read, with the depots to draw, the prices and the rules that complete an instance."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from instances.bundled import BUNDLED
from instances.costs import Recipe, Tariff, class_factors
from instances.depots import DEFAULT_SEED, draw_depots
from instances.distances import GEOGRAPHIC_RULES, Array, distance_matrix
from instances.errors import InputError, naming
from instances.limits import check_site_count
from instances.model import Instance, from_recipe
from instances.options import Options
from instances.readers.formats.links_csv import read_links
from instances.reading import Reading, read
from instances.rule_options import Link, RuleOptions, links_of
from instances.site_rules import rules_of
from instances.sites import EXPLICIT, Site

NO_DEPOT = (
    "there is no depot: choose some sites with --depot-ids or --depots-where, bring them with --depots-file, "
    "draw some with --depots, or give a site the role 'depot'"
)


@dataclass(frozen=True)
class Draft:
    """What was read, and how to complete it. Building it opens no file, so it may go to a worker."""

    reading: Reading
    options: Options
    depots: int = 0
    """How many to draw."""
    seed: int = DEFAULT_SEED
    alpha: float | None = None
    given_rules: RuleOptions = field(default_factory=RuleOptions)

    @staticmethod
    def of(
        source: str | os.PathLike[str],
        *,
        depots: int | None = None,
        seed: int | None = None,
        alpha: float | None = None,
        forbid_links: str | os.PathLike[str] | Iterable[os.PathLike[str] | Sequence[str]] | None = None,
        **given: Any,
    ) -> "Draft":
        """From the arguments of `load`."""
        rules = {field.name: given.pop(field.name, None) for field in fields(RuleOptions)}
        with naming(os.fspath(source)):
            _check_draw(depots, seed, given.get("depot_ids"))
            class_factors(alpha)
            options, count = Options.checked(**given), int(depots or 0)
            RuleOptions.checked(**rules)
        if os.fspath(source) in BUNDLED and seed is None:
            draft = Draft(read(source, options, paper_depots=count), options, alpha=alpha)
        else:
            draft = Draft(
                read(source, options), options, count, DEFAULT_SEED if seed is None else int(seed), alpha
            )
        if isinstance(forbid_links, str | os.PathLike):
            forbid_links = [forbid_links]
        links = () if forbid_links is None else links_of(forbid_links, draft.links_in)
        return replace(draft, given_rules=RuleOptions.checked(**rules | {"links": links}))

    def links_in(self, path: Path) -> tuple[Link, ...]:
        """Those that a file of `--forbid-links` gives for these sites."""
        return read_links(path, self.reading.names, self.options.encoding, self.reading.account)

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
        """The doubts, each with the source's name."""
        if (self.rules.ring_price is None) == (self.rules.spoke_price is None) or self.alpha is not None:
            return self.reading.warnings
        ring, spoke = self.prices
        doubt = f"only one price is given, so a unit of ring costs {ring:g} and a unit of spoke {spoke:g}"
        return [*self.reading.warnings, f"{self.reading.source}: {doubt}"]

    @property
    def has_depot(self) -> bool:
        """Whether it has one, or will draw one."""
        return bool(self.depots) or any(site.is_depot for site in self.reading.listed.sites)

    def build(self) -> Instance:
        """The instance. Raises InputError."""
        with naming(self.reading.source), self.reading.account.blaming_the_encoding():
            if self.alpha is not None and self.given_rules.has_prices:
                raise InputError("give either --alpha, or --ring-price and --spoke-price, not both")
            sites, name = self._sites(), self.reading.name
            depot_ids = tuple(site.id for site in sites if site.is_depot)
            customer_ids = tuple(site.id for site in sites if not site.is_depot)
            tariff = Tariff(*self.prices, np.array([1.0 if site.is_depot else site.weight for site in sites]))
            points = np.array([site.point or () for site in sites], dtype=np.float64)
            rules = rules_of(sites, self.rules, lambda: self.lengths()[1])
            if self.reading.rule != EXPLICIT:
                return from_recipe(
                    name, depot_ids, customer_ids, Recipe(self.reading.rule, points, tariff), rules
                )
            lengths = self.lengths()
            routing, assignment = tariff.costs(*lengths)
            return Instance(
                name,
                depot_ids,
                customer_ids,
                routing,
                assignment,
                coordinates=points[:, :2] if points.size else None,
                geographic=self.reading.listed.geographic,
                forbids_links=any(np.isinf(matrix).any() for matrix in lengths),
                rules=rules,
            )

    def lengths(self) -> tuple[Array, Array]:
        """Of ring edges and of spokes, before prices and weights, in the instance's order."""
        listed, sites = self.reading.listed, self._sites()
        if self.reading.rule != EXPLICIT or listed.matrices is None:
            matrix = distance_matrix(self.reading.rule, np.array([site.point for site in sites], np.float64))
            return matrix, matrix
        position = {site.id: at for at, site in enumerate(listed.sites)}
        order = np.ix_(*2 * [[position[site.id] for site in sites]])
        return listed.matrices[0][order], listed.matrices[1][order]

    def _sites(self) -> list[Site]:
        """The depots, and then the customers."""
        sites = self.reading.listed.sites
        check_site_count(len(sites) + self.depots)
        if all(site.is_depot for site in sites):
            raise InputError("there is no customer: every site is a depot")
        if not self.has_depot:
            raise InputError(NO_DEPOT)
        if self.depots:
            sites += _new_depots(sites, self.depots, self.seed, self.reading.rule)
        return sorted(sites, key=lambda site: not site.is_depot)


def _check_draw(depots: object, seed: object, depot_ids: object) -> None:
    for option, value, least in (("depots", depots, 1), ("seed", seed, 0)):
        if value is not None and (
            isinstance(value, bool) or not isinstance(value, Integral) or value < least
        ):
            raise InputError(f"{option} must be a whole number, {least} or more, not {value!r}")
    if depots is not None and depot_ids is not None:
        raise InputError("give either --depots or --depot-ids, not both")
    if seed is not None and depots is None:
        raise InputError("--seed places random depots, so it needs --depots")


def _new_depots(sites: tuple[Site, ...], count: int, seed: int, rule: str) -> tuple[Site, ...]:
    if rule == EXPLICIT:
        raise InputError(
            "--depots cannot add sites to a cost matrix; name existing ones with --depot-ids, "
            "or measure on any coordinates with --distance in its place"
        )
    customers = np.array([site.point for site in sites if not site.is_depot])
    points = draw_depots(customers, count, seed, geographic=rule in GEOGRAPHIC_RULES)
    taken = {site.id for site in sites}
    depots = []
    for number, point in enumerate(points.tolist(), 1):
        new_id = f"D{number}"
        while new_id in taken:
            new_id = "D" + new_id
        depots.append(Site(new_id, f"random depot {number}", tuple(point), is_depot=True))
    return tuple(depots)

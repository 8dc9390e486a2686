"""From a file or a bundled name, and the user's options, to an Instance."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from instances.bundled import BUNDLED
from instances.costs import Recipe, Tariff, class_factors
from instances.depots import DEFAULT_SEED, draw_depots
from instances.distances import GEOGRAPHIC_RULES
from instances.errors import InputError, InputWarning, naming
from instances.limits import check_site_count
from instances.model import Instance, from_recipe
from instances.options import Options
from instances.reading import Reading, read
from instances.sites import EXPLICIT, Site

NO_DEPOT = (
    "there is no depot: choose some sites with --depot-ids or --depots-where, bring them with --depots-file, "
    "draw some with --depots, or give a site the role 'depot'"
)


def load(
    source: str | os.PathLike[str],
    *,
    depots: int | None = None,
    seed: int | None = None,
    depot_ids: Sequence[str] | None = None,
    alpha: float | None = None,
    distance: str | None = None,
    columns: Mapping[str, str] | str | None = None,
    depots_where: Mapping[str, str | Sequence[str]] | str | None = None,
    depots_file: str | os.PathLike[str] | None = None,
    depots_layer: str | None = None,
    skip_unplaced: bool = False,
    crs: str | int | None = None,
    sheet: str | None = None,
    layer: str | None = None,
    matrix: str | os.PathLike[str] | None = None,
    symmetrize: str | None = None,
) -> Instance:
    """Read a sheet, a map layer, an instance's JSON or a routing file, or one of the BUNDLED instances.

    `depots` adds that many, drawn from `seed` in the customers' bounding box; a bundled name without a
    seed gets the paper's. `depot_ids` turns existing sites into depots. With `alpha`, a unit of distance
    costs α on a ring and 10 − α as an assignment. `distance` replaces the file's rule with euclidean,
    rounded, ceil, haversine or tsplib. The rest are the options of `mdrsp solve`, as in
    `columns={"id": "ASSET"}` and `depots_where={"type": ["Exchange"]}`.

    Whatever cannot be used raises InputError, and each doubt about what was read is an InputWarning.
    """
    draft = Draft.of(
        source,
        depots=depots,
        seed=seed,
        depot_ids=depot_ids,
        alpha=alpha,
        distance=distance,
        columns=columns,
        depots_where=depots_where,
        depots_file=depots_file,
        depots_layer=depots_layer,
        skip_unplaced=skip_unplaced,
        crs=crs,
        sheet=sheet,
        layer=layer,
        matrix=matrix,
        symmetrize=symmetrize,
    )
    for doubt in draft.reading.warnings:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return draft.build()


@dataclass(frozen=True)
class Draft:
    """What was read, and how to complete it. It opens no file, so it may travel to another machine."""

    reading: Reading
    options: Options
    depots: int = 0
    """How many to draw."""
    seed: int = DEFAULT_SEED
    alpha: float | None = None

    @staticmethod
    def of(
        source: str | os.PathLike[str],
        *,
        depots: int | None = None,
        seed: int | None = None,
        alpha: float | None = None,
        **given: Any,
    ) -> "Draft":
        """From the arguments of `load`."""
        with naming(os.fspath(source)):
            _check_draw(depots, seed, given.get("depot_ids"))
            class_factors(alpha)
            options = Options.checked(**given)
        count = int(depots or 0)
        if os.fspath(source) in BUNDLED and seed is None:
            return Draft(read(source, options, paper_depots=count), options, alpha=alpha)
        return Draft(
            read(source, options), options, count, DEFAULT_SEED if seed is None else int(seed), alpha
        )

    @property
    def has_depot(self) -> bool:
        """Whether it has one, or will draw one."""
        return bool(self.depots) or any(site.is_depot for site in self.reading.listed.sites)

    def build(self) -> Instance:
        """The instance. Raises InputError."""
        sites = self.reading.listed.sites
        with naming(self.reading.source):
            check_site_count(len(sites) + self.depots)
            if all(site.is_depot for site in sites):
                raise InputError("there is no customer: every site is a depot")
            if not self.has_depot:
                raise InputError(NO_DEPOT)
            if self.depots:
                sites += _new_depots(sites, self.depots, self.seed, self.reading.rule)
            return _instance(self.reading, sites, self.alpha)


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


def _instance(reading: Reading, all_sites: Sequence[Site], alpha: float | None) -> Instance:
    name, listed = reading.name, reading.listed
    order = sorted(range(len(all_sites)), key=lambda position: not all_sites[position].is_depot)
    sites = [all_sites[position] for position in order]
    depot_ids = tuple(site.id for site in sites if site.is_depot)
    customer_ids = tuple(site.id for site in sites if not site.is_depot)
    factors = listed.factors if alpha is None else class_factors(alpha)
    tariff = Tariff(*factors, np.array([1.0 if site.is_depot else site.weight for site in sites]))
    points = np.array([site.point or () for site in sites], dtype=np.float64)
    if reading.rule != EXPLICIT or listed.matrices is None:
        return from_recipe(name, depot_ids, customer_ids, Recipe(reading.rule, points, tariff))
    lengths = [matrix[np.ix_(order, order)] for matrix in listed.matrices]
    coordinates = points[:, :2] if points.size else None
    routing, assignment = tariff.costs(*lengths)
    forbids = any(np.isinf(matrix).any() for matrix in lengths)
    return Instance(
        name, depot_ids, customer_ids, routing, assignment, coordinates, listed.geographic, forbids
    )

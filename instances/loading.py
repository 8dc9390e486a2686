"""From a file or a bundled name, and the user's options, to an Instance."""

import os
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from numbers import Integral
from pathlib import Path
from unicodedata import normalize

import numpy as np

from instances.bundled import BUNDLED, bundled_sites
from instances.costs import Recipe, Tariff, class_factors
from instances.depots import DEFAULT_SEED, draw_depots
from instances.distances import GEOGRAPHIC_RULES, check_distance
from instances.errors import InputError, naming
from instances.limits import check_site_count
from instances.model import Instance, from_recipe
from instances.readers import instance_name, read_sites
from instances.sites import EXPLICIT, Site, SiteList
from instances.validation import id_tuple


def load(
    source: str | os.PathLike[str],
    *,
    depots: int | None = None,
    seed: int | None = None,
    depot_ids: Sequence[str] | None = None,
    alpha: float | None = None,
    distance: str | None = None,
) -> Instance:
    """Read a CSV, GeoJSON, JSON or TSPLIB file, or one of the BUNDLED instances.

    `depots` adds that many, drawn from `seed` in the customers' bounding box; a bundled name without a
    seed gets the paper's. `depot_ids` turns existing sites into depots. With `alpha`, a unit of distance
    costs α on a ring and 10 − α as an assignment. `distance` replaces the file's rule with euclidean,
    rounded, ceil, haversine or tsplib. Whatever cannot be used raises InputError.
    """
    source = os.fspath(source)
    with naming(source):
        _check_options(depots, seed, depot_ids, distance)
        factors = None if alpha is None else class_factors(alpha)
        to_draw = int(depots or 0)
        if source not in BUNDLED:
            name, listed = instance_name(Path(source)), read_sites(Path(source), distance)
        elif seed is None:
            name, listed, to_draw = source, bundled_sites(source, to_draw), 0
        else:
            name, listed = source, bundled_sites(source, 0)
        check_site_count(len(listed.sites) + to_draw)
        rule = _choose_rule(listed, distance)
        sites = _promote(listed.sites, id_tuple("depot_ids", () if depot_ids is None else depot_ids))
        if all(site.is_depot for site in sites):
            raise InputError("there is no customer" + (": every site is a depot" if sites else ""))
        if to_draw:
            sites += _new_depots(sites, to_draw, DEFAULT_SEED if seed is None else int(seed), rule)
        if not any(site.is_depot for site in sites):
            raise InputError(
                "there is no depot: name some sites with --depot-ids, add some with --depots, "
                "or give a site the role 'depot' in a CSV or GeoJSON file"
            )
        return _build(name, replace(listed, sites=sites, factors=factors or listed.factors), rule)


def _check_options(depots: object, seed: object, depot_ids: object, distance: object) -> None:
    for option, value, least in (("depots", depots, 1), ("seed", seed, 0)):
        if value is not None and (
            isinstance(value, bool) or not isinstance(value, Integral) or value < least
        ):
            raise InputError(f"{option} must be a whole number, {least} or more, not {value!r}")
    if depots is not None and depot_ids is not None:
        raise InputError("give either --depots or --depot-ids, not both")
    if seed is not None and depots is None:
        raise InputError("--seed places random depots, so it needs --depots")
    if distance is not None:
        check_distance(distance)


def _choose_rule(listed: SiteList, distance: str | None) -> str:
    if distance is None and listed.matrices:
        return EXPLICIT
    rule = distance or listed.rule or ("haversine" if listed.geographic else "euclidean")
    if rule == "tsplib":
        if listed.tsplib_rule is None:
            raise InputError("distance 'tsplib' needs a TSPLIB file: there is no such rule here")
        return listed.tsplib_rule
    if any(site.point is None for site in listed.sites):
        raise InputError(f"distance {rule!r} needs coordinates, and the file has only costs")
    if listed.geographic and rule not in GEOGRAPHIC_RULES:
        raise InputError(
            f"distance {rule!r} is for x and y, but the sites have latitude and longitude; use 'haversine'"
        )
    if rule == "haversine" and any(len(site.point or ()) > 2 for site in listed.sites):
        raise InputError(
            "distance 'haversine' needs longitude and latitude, but the sites have 3 coordinates"
        )
    return rule


def _promote(sites: tuple[Site, ...], depot_ids: tuple[str, ...]) -> tuple[Site, ...]:
    known = {site.id for site in sites}
    promoted = set()
    for wanted in depot_ids:
        site_id = wanted if wanted in known else _look_alike(wanted, known)
        if site_id in promoted:
            raise InputError(f"depot id {wanted!r} is given twice")
        promoted.add(site_id)
    return tuple(replace(site, is_depot=True) if site.id in promoted else site for site in sites)


def _look_alike(wanted: str, known: set[str]) -> str:
    """The one id that differs only as no user could see: in its kind of space, or of accent."""
    matches = [site for site in known if normalize("NFKC", site).split() == normalize("NFKC", wanted).split()]
    if len(matches) == 1:
        return matches[0]
    nearest = get_close_matches(wanted, known, n=1)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else ""
    raise InputError(f"unknown depot id {wanted!r}: no site has it{hint}")


def _new_depots(sites: tuple[Site, ...], count: int, seed: int, rule: str) -> tuple[Site, ...]:
    if rule == EXPLICIT:
        other_way = ", or measure on the coordinates with --distance" if sites[0].point else ""
        raise InputError(
            f"--depots cannot add sites to a cost matrix; name existing ones with --depot-ids{other_way}"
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


def _build(name: str, listed: SiteList, rule: str) -> Instance:
    order = sorted(range(len(listed.sites)), key=lambda position: not listed.sites[position].is_depot)
    sites = [listed.sites[position] for position in order]
    depot_ids = tuple(site.id for site in sites if site.is_depot)
    customer_ids = tuple(site.id for site in sites if not site.is_depot)
    tariff = Tariff(*listed.factors, np.array([1.0 if site.is_depot else site.weight for site in sites]))
    points = np.array([site.point or () for site in sites], dtype=np.float64)
    if rule != EXPLICIT or listed.matrices is None:
        return from_recipe(name, depot_ids, customer_ids, Recipe(rule, points, tariff))
    routing, assignment = tariff.costs(*(matrix[np.ix_(order, order)] for matrix in listed.matrices))
    coordinates = points[:, :2] if points.size else None
    return Instance(name, depot_ids, customer_ids, routing, assignment, coordinates, listed.geographic)

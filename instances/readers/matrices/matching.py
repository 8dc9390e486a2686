"""Which row and column of a matrix belongs to which site."""

from collections.abc import Callable, Sequence
from unicodedata import normalize

import numpy as np

from instances.account import Account
from instances.distances import Array, distance_matrix
from instances.errors import InputError, listing
from instances.readers.matrices.matrix import Matrix
from instances.sites import Site, SiteList
from instances.sphere import great_circle_km

_SNAP_KM = 0.25
"""A router moves each site to a road. A move of more than this is suspect, if another site is far nearer."""
_FURTHEST_SNAP_KM = 10.0
_LEAST_LIKENESS = 0.5
"""The correlation of ranks that roads have with straight lines. A shuffled matrix has about 0."""
_COMPARED_SITES = range(6, 200)


def in_site_order(matrix: Matrix, listed: SiteList, account: Account) -> tuple[Array, str]:
    """The sites' entries, and how they were matched."""
    sites = listed.sites
    if matrix.row_ids is not None and matrix.column_ids is not None:
        exact = {_key(site.id) for site in sites}
        key_of = _key if len({name.casefold() for name in exact}) < len(exact) else _folded
        rows, columns = (_positions(ids, key_of) for ids in (matrix.row_ids, matrix.column_ids))
        keyed = {kind: [key_of(getattr(site, kind)) for site in sites] for kind in ("id", "label")}
        for kind, keys in keyed.items():
            if len(set(keys)) == len(keys) and all(key in rows and key in columns for key in keys):
                if extra := [
                    matrix.row_ids[at] for at in sorted(set(rows.values()) - set(map(rows.get, keys)))
                ]:
                    account.warn(f"{listing(extra)} in the matrix is no site, and is left out")
                return matrix.values[
                    np.ix_([rows[k] for k in keys], [columns[k] for k in keys])
                ], f"by {kind}"
        counts = [[str(first + k) for k in range(len(sites))] for first in (0, 1)]
        if list(matrix.row_ids) not in counts or matrix.row_ids != matrix.column_ids:
            keys = max(keyed.values(), key=lambda keys: sum(key in rows for key in keys))
            absent = [
                s.id for s, key in zip(sites, keys, strict=True) if key not in rows or key not in columns
            ]
            raise InputError(
                f"it has no row or column for {listing(absent) or 'each site'}; its ids are "
                f"{listing(matrix.row_ids)}. If the sites have those in another column, use --columns id=NAME"
            )
        account.warn("its ids only count its rows, so it is taken in the order of the sites")
    if len(matrix.values) != len(sites):
        raise InputError(f"it has {len(matrix.values):,} rows and no ids, but there are {len(sites):,} sites")
    if sites[0].point is not None:
        points = np.array([site.point for site in sites])[:, :2]
        if listed.geographic and matrix.locations is not None:
            _check_locations(great_circle_km(matrix.locations, points), sites, account)
        else:
            _check_likeness(matrix.values, points, listed.geographic, account)
    return matrix.values, "in the order of the sites"


def _key(name: str) -> str:
    return " ".join(normalize("NFKC", name).split())


def _folded(name: str) -> str:
    return _key(name).casefold()


def _positions(ids: Sequence[str], key_of: Callable[[str], str]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, name in enumerate(ids):
        if (first := positions.setdefault(key_of(name), position)) != position:
            spelling = "" if name == ids[first] else f", spelt {listing([name])}"
            raise InputError(f"it repeats the id {listing([ids[first]])}{spelling}")
    return positions


def _check_locations(km: Array, sites: Sequence[Site], account: Account) -> None:
    own, nearest = km.diagonal(), km.argmin(axis=1)
    wrong = np.flatnonzero((own > _FURTHEST_SNAP_KM) | ((own > _SNAP_KM) & (own > 5 * km.min(axis=1))))
    if not len(wrong):
        return
    k = wrong[0]
    fault = f"its row {k + 1} was measured {own[k]:.1f} km from {sites[k].id!r}"
    if nearest[k] != k and sorted(nearest[wrong]) == list(wrong):
        raise InputError(f"{fault}, at {sites[nearest[k]].id!r}; list the sites in the order of the request")
    account.warn(f"{fault}; check that the request listed these sites, in their order")


def _check_likeness(values: Array, points: Array, geographic: bool, account: Account) -> None:
    count = min(len(points), _COMPARED_SITES.stop - 1)
    straight = distance_matrix("haversine" if geographic else "euclidean", points[:count])
    known = np.isfinite(values[:count, :count]) & ~np.eye(count, dtype=bool)
    if count in _COMPARED_SITES and known.sum() >= 2 * count:
        ranks = [entries[known].argsort().argsort() for entries in (values[:count, :count], straight)]
        if np.corrcoef(ranks[0], ranks[1])[0, 1] < _LEAST_LIKENESS:
            account.warn(
                "it is unlike the straight distances between the sites; check its order, or give it ids"
            )

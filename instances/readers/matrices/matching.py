"""Which row and column of a matrix belongs to which site."""

import re
from collections.abc import Callable, Sequence
from unicodedata import normalize

import numpy as np

from instances.errors import InputError, listing
from instances.problem.distances import Array, distance_matrix
from instances.problem.sites import Site, SiteList
from instances.problem.sphere import great_circle_km
from instances.readers.matrices.locations import better_order, misplaced
from instances.readers.matrices.matrix import Matrix
from instances.readers.raw.read_log import ReadLog

_WHOLE = re.compile(r"^(\d+)\.0$")
_IN_ORDER = "in the order of the sites"
_SNAP_KM = 0.25
"""A router moves each site to a road. A move of more than this is suspect, if another site is far nearer."""
_FURTHEST_SNAP_KM = 10.0
_LEAST_LIKENESS = 0.5
"""The correlation of ranks that roads have with straight lines. A shuffled matrix has about 0."""
_COMPARED_SITES = range(6, 200)


def in_site_order(matrix: Matrix, listed: SiteList, log: ReadLog) -> tuple[Array, str]:
    """The sites' entries, and how they were matched."""
    sites, points = listed.sites, np.array([(site.point or ())[:2] for site in listed.sites])
    if matrix.row_ids is not None and matrix.column_ids is not None:
        row_ids, column_ids = _telling_ids(matrix.row_ids, matrix.column_ids)
        are_counted = _only_count(row_ids) and row_ids == column_ids
        try:
            values, how = _by_id(matrix.values, row_ids, column_ids, sites, log)
        except InputError:
            if not are_counted or len(row_ids) != len(sites):
                raise
            log.warn("its ids only count its rows, so it is taken in the order of the sites")
        else:
            if _are_numbered(row_ids) and points.size:
                _check_likeness(values, points, listed.geographic, log)
            return values, how
    if len(matrix.values) != len(sites):
        raise InputError(f"it has {len(matrix.values):,} rows and no ids, but there are {len(sites):,} sites")
    if matrix.locations is not None and points.size and (np.abs(points) <= (180, 90)).all():
        km = great_circle_km(matrix.locations, points)
        if listed.geographic or np.median(km.min(axis=0)) <= _SNAP_KM:  # x and y may be degrees too
            return _by_location(matrix.values, km, sites, log)
    if points.size:
        _check_likeness(matrix.values, points, listed.geographic, log)
    return matrix.values, _IN_ORDER


def _telling_ids(rows: Sequence[str], columns: Sequence[str]) -> tuple[list[str], list[str]]:
    """R and pandas may only count one side, write 7 as 7.0, and head its column X7."""
    rows, columns = ([_WHOLE.sub(r"\1", name) for name in ids] for ids in (rows, columns))
    if set(rows) == set(columns):
        return rows, columns
    if _only_count(rows) and not _only_count(columns):
        return columns, columns
    is_echo = _only_count(columns) or [f"X{name}" for name in rows] == columns
    return rows, rows if is_echo else columns


def _only_count(ids: Sequence[str]) -> bool:
    numbers = [name.lstrip("VX") for name in ids]
    return any(numbers == [str(first + k) for k in range(len(ids))] for first in (0, 1))


def _are_numbered(ids: Sequence[str]) -> bool:
    """A tool may have numbered the sites anew, and then listed them in any order."""
    return _only_count(sorted(ids, key=lambda name: (len(name), name)))


def _by_id(
    values: Array, row_ids: Sequence[str], column_ids: Sequence[str], sites: Sequence[Site], log: ReadLog
) -> tuple[Array, str]:
    exact = {_key(site.id) for site in sites}
    key_of = _key if len({name.casefold() for name in exact}) < len(exact) else _folded
    rows, columns = (_positions(ids, key_of) for ids in (row_ids, column_ids))
    absent = {}
    for kind in ("id", "label"):
        keys = [key_of(getattr(site, kind)) for site in sites]
        absent[kind] = [
            s.id for s, key in zip(sites, keys, strict=True) if key not in rows or key not in columns
        ]
        if not absent[kind] and len(set(keys)) == len(keys):
            if extra := sorted(set(rows.values()) - {rows[key] for key in keys}):
                log.warn(f"{listing(row_ids[at] for at in extra)} in the matrix is no site, and is left out")
            return values[np.ix_([rows[key] for key in keys], [columns[key] for key in keys])], f"by {kind}"
    fewest = absent["label"] if 0 < len(absent["label"]) < len(absent["id"]) else absent["id"]
    lacking = row_ids if len(rows.keys() & exact) <= len(columns.keys() & exact) else column_ids
    raise InputError(
        f"it has no row or column for {listing(fewest)}; its ids are "
        f"{listing(lacking)}. If the sites have those in another column, use --columns id=NAME"
    )


def _key(name: str) -> str:
    return _WHOLE.sub(r"\1", " ".join(normalize("NFKC", name).split()))


def _folded(name: str) -> str:
    return _key(name).casefold()


def _positions(ids: Sequence[str], key_of: Callable[[str], str]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, name in enumerate(ids):
        if (first := positions.setdefault(key_of(name), position)) != position:
            spelling = "" if name == ids[first] else f", spelt {listing([name])}"
            raise InputError(f"it repeats the id {listing([ids[first]])}{spelling}")
    return positions


def _by_location(values: Array, km: Array, sites: Sequence[Site], log: ReadLog) -> tuple[Array, str]:
    """`km` is from each row's location to each site."""
    order, how = better_order(km), "by position"
    if order is not None and km[order, np.arange(len(km))].max() <= _FURTHEST_SNAP_KM:
        log.warn("the request listed the sites in another order, so they are matched by position")
        values, km = values[np.ix_(order, order)], km[order]
    else:
        order, how = np.arange(len(km)), _IN_ORDER
    own = km.diagonal()
    wrong = np.flatnonzero((own > _FURTHEST_SNAP_KM) | ((own > _SNAP_KM) & (own > 5 * km.min(axis=1))))
    # Now and then a router passes over the nearest road, if that is cut off from the others.
    if not len(wrong) and len(strays := misplaced(km)) >= max(2, len(km) / 4):
        wrong = strays
    for at in wrong[:1]:
        away = f"{own[at]:.1f} km" if own[at] > _SNAP_KM else f"{1000 * own[at]:.0f} m"
        log.warn(
            f"its row {order[at] + 1} was measured {away} from {sites[at].id!r}; "
            "check that the request listed these sites, in their order"
        )
    return values, how


def _check_likeness(values: Array, points: Array, geographic: bool, log: ReadLog) -> None:
    count = min(len(points), _COMPARED_SITES.stop - 1)
    straight = distance_matrix("haversine" if geographic else "euclidean", points[:count])
    known = np.isfinite(values[:count, :count]) & ~np.eye(count, dtype=bool)
    if count in _COMPARED_SITES and known.sum() >= 2 * count:
        ranks = [entries[known].argsort().argsort() for entries in (values[:count, :count], straight)]
        if np.corrcoef(ranks[0], ranks[1])[0, 1] < _LEAST_LIKENESS:
            log.warn("it is unlike the straight distances between the sites; check its order, or give it ids")

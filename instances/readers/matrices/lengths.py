"""The lengths of ring edges and of spokes, from the matrix that the user brings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from instances.errors import InputError
from instances.options.reading import ReadingOptions
from instances.problem.distances import Array
from instances.problem.sites import Site, SiteList
from instances.problem.validation import cost_matrix, diagonal_warning, is_symmetric
from instances.readers.matrices.matching import in_site_order
from instances.readers.matrices.matrix import Matrix
from instances.readers.matrices.placeholders import without_placeholders
from instances.readers.matrices.reading import read_matrix
from instances.readers.raw.read_log import ReadLog

_EVENED: dict[str, Callable[[Array, Array], Array]] = {
    "mean": lambda there, back: (there + back) / 2,
    "max": np.maximum,
    "min": np.minimum,
}


def with_matrix(listed: SiteList, path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """The sites with this matrix in place of their own distances."""
    ids, symmetrize = [site.id for site in listed.sites], options.symmetrize
    names = {*ids, *(site.label for site in listed.sites)} - {""}
    with log.second_file(path) as own:
        matrix = read_matrix(path, names, len(ids), options.encoding, own)
        values, matched = in_site_order(_without_padding(without_placeholders(matrix, own)), listed, own)
        if warning := diagonal_warning("the matrix", values):
            own.warn(warning)
        spokes = cost_matrix("the matrix", _mirrored(values, own), ids, symmetric=False, may_forbid=True)
        if (matrix.values == 0).sum() > (matrix.values.diagonal() == 0).sum():  # in the file itself
            _warn_of_zeros(spokes, listed.sites, own)
        if symmetrize is None and not is_symmetric(spokes):
            raise InputError(
                f"a ring edge has one length, but {_largest_difference(spokes, ids)}. Use --symmetrize mean, "
                "max or min; assignments keep their direction"
                + "".join(f" ({warning})" for warning in own.warnings)
            )
    log.matrix = f"{path}, {matrix.layout}, matched {matched}"
    if symmetrize:
        log.matrix += f"; a ring edge has the {symmetrize} of both directions"
    if missing := int(np.isinf(spokes).sum()):
        log.matrix += f"; {missing:,} entries are missing, and those links are forbidden"
    log.matrix_unit = matrix.unit
    if listed.matrices:
        log.warn("--matrix replaces the file's own costs")
    edges = _EVENED[symmetrize](spokes, spokes.T) if symmetrize else spokes
    return replace(listed, matrices=(edges, spokes))


def with_own_matrix_evened(listed: SiteList, options: ReadingOptions, log: ReadLog) -> SiteList:
    """For `--symmetrize` on a file that holds its costs."""
    if not listed.matrices or options.distance not in (None, "tsplib"):
        raise InputError("--symmetrize evens out a matrix, so it needs --matrix, or a file that holds one")
    assert options.symmetrize
    edges, spokes = listed.matrices
    log.matrix = f"the file; a ring edge has the {options.symmetrize} of both directions"
    return replace(listed, matrices=(_EVENED[options.symmetrize](edges, edges.T), spokes))


def _without_padding(matrix: Matrix) -> Matrix:
    """A triangle may be filled up with zeros."""
    values = matrix.values
    for half in (np.tri(len(values), k=-1, dtype=bool), ~np.tri(len(values), dtype=bool)):
        if len(values) > 2 and not values[half].any() and values.T[half].all():
            return replace(matrix, values=np.where(half, np.inf, values))
    return matrix


def _mirrored(values: Array, log: ReadLog) -> Array:
    given = np.isfinite(values) & ~np.eye(len(values), dtype=bool)
    if 2 * (given & ~given.T).sum() > (given & given.T).sum():
        log.warn("it gives most pairs in one direction only, which is taken for both")
        return np.where(given, values, values.T)
    return values


def _warn_of_zeros(values: Array, sites: Sequence[Site], log: ReadLog) -> None:
    places = np.unique(
        np.array([site.point or (k,) for k, site in enumerate(sites)]), axis=0, return_inverse=True
    )[1]
    free = (values == 0) & (places[:, None] != places)
    if free.any():
        i, j = divmod(int(free.argmax()), len(free))
        log.warn(
            f"{free.sum():,} of its entries are 0, as from {sites[i].id!r} to {sites[j].id!r}. "
            "Those links cost nothing; to forbid one, leave it empty"
        )


def _largest_difference(values: Array, ids: Sequence[str]) -> str:
    def pair(i: int, j: int) -> str:
        there, back = (f"{v:.10g}" if np.isfinite(v) else "missing" for v in (values[i, j], values[j, i]))
        return f"from {ids[i]!r} to {ids[j]!r} is {there}, and back is {back}"

    both = np.isfinite(values) & np.isfinite(values.T)
    difference = np.subtract(values, values.T, out=np.zeros_like(values), where=both)
    if difference.any():
        worst = pair(*divmod(int(difference.argmax()), len(ids)))
        return f"the directions differ by up to {difference.max():.6g}: {worst}"
    return pair(*divmod(int((np.isfinite(values) & ~both).argmax()), len(ids)))

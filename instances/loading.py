"""From a file or a bundled name, and the user's options, to an Instance."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence

from instances.draft import Draft
from instances.errors import InputWarning
from instances.model import Instance


def load(
    source: str | os.PathLike[str],
    *,
    depots: int | None = None,
    seed: int | None = None,
    depot_ids: Sequence[str] | None = None,
    alpha: float | None = None,
    distance: str | None = None,
    columns: Mapping[str, str] | str | Sequence[str] | None = None,
    depots_where: Mapping[str, str | Sequence[str]] | str | Sequence[str] | None = None,
    depots_file: str | os.PathLike[str] | None = None,
    depots_layer: str | None = None,
    skip_unplaced: bool = False,
    crs: str | int | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layer: str | None = None,
    matrix: str | os.PathLike[str] | None = None,
    symmetrize: str | None = None,
    ring_price: float | None = None,
    spoke_price: float | None = None,
    currency: str | None = None,
    hub_cost: float | None = None,
    ring_cost: float | None = None,
    max_spoke: float | None = None,
    require: Sequence[str] | None = None,
    forbid: Sequence[str] | None = None,
    forbid_links: str | os.PathLike[str] | Iterable[os.PathLike[str] | Sequence[str]] | None = None,
    no_lone_rings: bool = False,
) -> Instance:
    """Read a sheet, a map layer, an instance's JSON or a routing file, or one of the BUNDLED instances.

    `depots` adds that many, drawn from `seed` in the customers' bounding box; a bundled name without a
    seed gets the paper's. `depot_ids` turns existing sites into depots. With `alpha`, a unit of distance
    costs α on a ring and 10 − α as an assignment. `distance` replaces the file's rule with euclidean,
    rounded, ceil, haversine or tsplib. The rest are the options of `mdrsp solve`, as in
    `columns={"id": "ASSET"}` and `depots_where={"type": ["Exchange"]}`. A list of texts for either adds up.
    `forbid_links` is a file, or a list of files and pairs of ids.

    Whatever cannot be used raises InputError, and each doubt about what was read is an InputWarning.
    """
    draft = Draft.of(**locals())
    for doubt in draft.warnings:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return draft.build()

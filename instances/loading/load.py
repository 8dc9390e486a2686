"""From a file or a bundled name, and the user's options, to an Instance."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from inspect import Parameter, signature
from typing import TypedDict, Unpack

from instances.errors import InputWarning
from instances.loading.draft import Draft
from instances.options.instance import InstanceOptions
from instances.problem.model import Instance


class LoadKeywords(TypedDict, total=False):
    """The types of the options, for a type checker and for `help`. instances/options/ describes them."""

    depots: int | None
    seed: int | None
    depot_ids: Sequence[str] | None
    alpha: float | None
    distance: str | None
    columns: Mapping[str, str] | str | Sequence[str] | None
    depots_where: Mapping[str, str | Sequence[str]] | str | Sequence[str] | None
    depots_file: str | os.PathLike[str] | None
    depots_layer: str | None
    candidates_where: Mapping[str, str | Sequence[str]] | str | Sequence[str] | None
    candidates_file: str | os.PathLike[str] | None
    candidates_layer: str | None
    vrp: bool
    skip_unplaced: bool
    crs: str | int | None
    encoding: str | None
    sheet: str | None
    layer: str | None
    matrix: str | os.PathLike[str] | None
    symmetrize: str | None
    network: str | os.PathLike[str] | None
    network_layer: str | None
    price_factor: str | None
    ring_price: float | None
    spoke_price: float | None
    currency: str | None
    hub_cost: float | None
    ring_cost: float | None
    max_spoke: float | None
    require: Sequence[str] | None
    forbid: Sequence[str] | None
    forbid_links: str | os.PathLike[str] | Iterable[os.PathLike[str] | Sequence[str]] | None
    require_links: str | os.PathLike[str] | Iterable[os.PathLike[str] | Sequence[str]] | None
    protected: bool
    no_lone_rings: bool
    ring_capacity: float | None
    max_ring_sites: int | None
    max_ring_length: float | None
    max_rings: int | str | None
    min_rings: int | None
    depot_capacity: float | None
    hub_ports: int | None
    depot_ports: int | None


def load(source: str | os.PathLike[str], **options: Unpack[LoadKeywords]) -> Instance:
    """Read a sheet, a map layer, an instance's JSON or a routing file, or one of the BUNDLED instances.

    `depots` adds that many, drawn from `seed` in the customers' bounding box; a bundled name without a
    seed gets the paper's. `depot_ids` turns existing sites into depots. With `alpha`, a unit of distance
    costs α on a ring and 10 − α as a spoke. `distance` replaces the file's rule with euclidean,
    rounded, ceil, haversine or tsplib. The rest are the options of `mdrsp solve`, as in
    `columns={"id": "ASSET"}` and `depots_where={"type": ["Exchange"]}`. A list of texts for either adds up.
    `forbid_links` is a file, or a list of files and pairs of ids. So is `require_links`, where "ring" or
    "spoke" follows each pair.

    Whatever cannot be used raises InputError, and each warning about what was read is an InputWarning.
    """
    draft = Draft.of(InstanceOptions.checked(source, options))
    for warning in draft.warnings:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return draft.build()


def _spelled_out() -> list[Parameter]:
    """The parameters of `load`, with each keyword by its name."""
    keywords = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=False if kind is bool else None, annotation=kind)
        for name, kind in LoadKeywords.__annotations__.items()
    ]
    return [signature(load).parameters["source"], *keywords]


load.__signature__ = signature(load).replace(parameters=_spelled_out())  # type: ignore[attr-defined]

"""A planner's rules, as they were given. The solver folds them into costs, and the checker tests each."""

from dataclasses import dataclass, fields
from itertools import product
from typing import Any, Self

import numpy as np

from instances.errors import InputError
from instances.options.rules import SITE_RULES
from instances.problem.distances import Array

REQUIRED, FREE, BARRED = 1.0, 0.0, -1.0
_REQUIRED = ("required_edges", "required_spokes")


@dataclass(frozen=True, eq=False)
class Rules:
    """Each of SITE_RULES has an entry for each site, in the instance's order."""

    hub_cost: Array
    """What a customer or a candidate costs if it is on a ring."""
    ring_cost: Array
    """What each of a depot's rings costs."""
    on_ring: Array
    """REQUIRED, FREE or BARRED."""
    max_spoke: Array
    forbidden: Array
    """Rows of two sites' positions, between which there may be neither a ring edge nor a spoke."""
    lone_rings: bool = True
    spoke_lengths: Array | None = None
    """The matrix that `max_spoke` limits, before prices and weights. None if there is no limit."""
    required_edges: Array | None = None
    """Rows of two sites that must be neighbours on a ring. Like the next, it is None if there are none."""
    required_spokes: Array | None = None
    """Rows of a customer and the site on which its spoke must end."""

    @classmethod
    def none(cls, sites: int) -> Self:
        """Rules that change nothing."""
        own: dict[str, Any] = {name: np.full(sites, rule.neutral) for name, rule in SITE_RULES.items()}
        return cls(forbidden=np.empty((0, 2)), **own)

    @property
    def arrays(self) -> dict[str, Array]:
        """By name."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}

    @property
    def limit_spokes(self) -> bool:
        """Whether some customer has a longest spoke."""
        return bool(np.isfinite(self.max_spoke).any())

    @property
    def requires_links(self) -> bool:
        """Whether any ring edge or spoke is given."""
        return self.required_edges is not None or self.required_spokes is not None

    def pairs(self, name: str) -> list[tuple[int, int]]:
        """The rows of `forbidden`, `required_edges` or `required_spokes`."""
        rows = getattr(self, name)
        return [] if rows is None else [(int(a), int(b)) for a, b in rows.tolist()]

    def for_sites(self, depots: int, customers: int, sites: int) -> "Rules | None":
        """A checked, read-only copy with only what applies to each site's role, or None if nothing does."""
        own = {name: np.add(array, 0.0, dtype=np.float64, order="C") for name, array in self.arrays.items()}
        _check(own, sites)
        candidates = slice(depots + customers, None)
        places = {
            "depot": slice(depots),
            "customer": slice(depots, candidates.start),
            "candidate": candidates,
        }
        for (name, rule), role in product(SITE_RULES.items(), places):
            if not rule.is_for(role):
                own[name][places[role]] = rule.neutral
        own["forbidden"] = np.unique(np.sort(own["forbidden"], axis=1), axis=0)
        _tidy_required(own, depots, customers)
        if not np.isfinite(own["max_spoke"]).any():
            own.pop("spoke_lengths", None)
        elif "spoke_lengths" not in own:
            raise InputError("max_spoke needs the spokes' lengths")
        else:
            own["spoke_lengths"][candidates] = 0
        plain = Rules.none(sites).arrays
        if self.lone_rings and all(np.array_equal(own[name], plain.get(name, ())) for name in own):
            return None
        for array in own.values():
            array.flags.writeable = False
        return Rules(lone_rings=bool(self.lone_rings), **own)


def _tidy_required(arrays: dict[str, Array], depots: int, customers: int) -> None:
    edges, spokes = (arrays.pop(name, np.empty((0, 2))) for name in _REQUIRED)
    if (edges < depots).all(axis=1).any() or not np.isin(spokes[:, 0], depots + np.arange(customers)).all():
        raise InputError("no required link may join two depots, and each spoke must start at a customer")
    for name, rows in zip(_REQUIRED, (np.sort(edges, axis=1), spokes), strict=True):
        if len(rows):
            arrays[name] = np.unique(rows, axis=0)


def _check(arrays: dict[str, Array], sites: int) -> None:
    links = {name: arrays[name] for name in ("forbidden", *_REQUIRED) if name in arrays}
    shapes = {name: (len(pairs), 2) for name, pairs in links.items()} | {"spoke_lengths": (sites, sites)}
    for name, array in arrays.items():
        if array.shape != shapes.get(name, (sites,)):
            raise InputError(f"{name} does not fit {sites} sites: it has shape {array.shape}")
    for name, rule in SITE_RULES.items():
        for value in np.unique(arrays[name]).tolist():
            if fault := rule.fault(value):
                raise InputError(fault)
    for name, pairs in links.items():
        if not np.isin(pairs, np.arange(sites)).all() or (pairs[:, 0] == pairs[:, 1]).any():
            raise InputError(f"each {name.partition('_')[0]} link must join two different sites")
    if not np.isin(arrays["on_ring"], (REQUIRED, FREE, BARRED)).all():
        raise InputError("on_ring must be 1, 0 or -1")

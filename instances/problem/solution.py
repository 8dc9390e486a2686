"""What a solution is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

from instances.errors import InputError
from instances.options.kinds import id_tuple

Route = tuple[tuple[float, float], ...]
"""The x and y of each vertex of the streets that a ring passes, from its depot's drop round to it again."""


class _FrozenMapping(Mapping[str, str]):
    """Read-only like MappingProxyType, but it can be hashed, copied and pickled."""

    def __init__(self, items: Mapping[str, str]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> str:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


@dataclass(frozen=True, repr=False)
class Solution:
    """Rings (a depot, then its customers in order) and the site that serves each other customer.

    Any ids are accepted here. Whether they solve an instance is for `check` to say.
    """

    rings: tuple[tuple[str, ...], ...]
    assignments: Mapping[str, str]
    routes: tuple[Route, ...] = ()
    """One for each ring, if the instance is protected."""

    def __post_init__(self) -> None:
        if not isinstance(self.assignments, Mapping):
            raise InputError("assignments must map each customer's id to the id of the site that serves it")
        customers = id_tuple("assignments", self.assignments)
        servers = id_tuple("assignments", self.assignments.values())
        rings = tuple(id_tuple(f"ring {number}", ring) for number, ring in enumerate(self.rings, 1))
        object.__setattr__(self, "rings", rings)
        object.__setattr__(self, "assignments", _FrozenMapping(dict(zip(customers, servers, strict=True))))
        try:
            routes = tuple(tuple((float(x), float(y)) for x, y in route) for route in self.routes)
        except (TypeError, ValueError, OverflowError):
            raise InputError("each of the routes must be a list of points, each an x and a y") from None
        object.__setattr__(self, "routes", routes)

    def routed_rings(self) -> Iterator[tuple[tuple[str, ...], Route]]:
        """Each ring with its route, which is empty if there is none."""
        return zip(self.rings, chain(self.routes, repeat(())), strict=False)

    def to_dict(self) -> dict[str, Any]:
        """Its keys in a file, ready for `json.dump`."""
        routes = {"routes": [list(map(list, route)) for route in self.routes]} if self.routes else {}
        return {"rings": list(map(list, self.rings)), "assignments": dict(self.assignments), **routes}

    def __repr__(self) -> str:
        hubs, spokes = sum(len(ring[1:]) for ring in self.rings), len(self.assignments)
        return f"<Solution: {len(self.rings)} ring(s) through {hubs} customer(s), {spokes} spoke(s)>"

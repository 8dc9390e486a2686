"""A point in the paper's variables, by the sites' ids."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral
from typing import Any, Self, TypeVar

from instances import InputError, Solution

Pair = tuple[str, str]
_Key = TypeVar("_Key", str, Pair)


def site_id(site: Any) -> str:
    """Ids are text. A whole number stands for its digits, since it would otherwise find 0 everywhere."""
    if isinstance(site, str):
        return site
    if isinstance(site, Integral):
        return str(site)
    raise InputError(f"a site is named by its id, such as '7', not by {site!r}")


def site_pair(link: Any) -> Pair:
    """The two ends of an edge or an arc."""
    if not isinstance(link, tuple) or len(link) != 2:
        raise InputError(f"a link is named by two ids, such as ('7', '9'), not by {link!r}")
    return site_id(link[0]), site_id(link[1])


class _Values(Mapping[_Key, float]):
    """It lists the values that are not 0, and also answers to the keys of `aliases`."""

    def __init__(self, values: Mapping[_Key, float], aliases: Mapping[_Key, float], are_links: bool) -> None:
        self._values: Mapping[_Key, float] = values
        self._known: dict[Any, float] = {**aliases, **values}
        self._as_key = site_pair if are_links else site_id

    def __getitem__(self, key: _Key) -> float:
        return self._known.get(key) or self._known.get(self._as_key(key), 0.0)

    def __contains__(self, key: Any) -> bool:
        return self[key] != 0

    def __iter__(self) -> Iterator[_Key]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


@dataclass(frozen=True)
class Point:
    """Each mapping lists the values that are not 0, and gives 0 for any other key."""

    edges: Mapping[Pair, float]
    """x_ij, in either order. A depot's edge runs from 0 to 2."""
    arcs: Mapping[Pair, float]
    """y_ij, the spoke from customer i to j. It also answers to (i, i), but does not list that."""
    on_ring: Mapping[str, float]
    """y_ii, for the customers and the candidates."""

    @classmethod
    def of(
        cls, edges: Mapping[Pair, float], arcs: Mapping[Pair, float], on_ring: Mapping[str, float]
    ) -> Self:
        """From plain mappings that list each edge once."""
        return cls(
            _Values(edges, {(b, a): value for (a, b), value in edges.items()}, True),
            _Values(arcs, {(site, site): value for site, value in on_ring.items()}, True),
            _Values(on_ring, {}, False),
        )

    @classmethod
    def of_solution(cls, solution: Solution) -> Self:
        """The whole point that stands for it."""
        edges: dict[Pair, float] = {}
        for ring in solution.rings:
            edges |= (
                {(ring[0], ring[1]): 2.0}
                if len(ring) == 2
                else dict.fromkeys(pairwise((*ring, ring[0])), 1.0)
            )
        on_ring = {site: 1.0 for ring in solution.rings for site in ring[1:]}
        return cls.of(edges, dict.fromkeys(solution.assignments.items(), 1.0), on_ring)

    @property
    def is_whole(self) -> bool:
        """Whether no value is fractional. It may still have a ring without a depot, and so be no solution."""
        return all(value % 1 == 0 for part in vars(self).values() for value in part.values())

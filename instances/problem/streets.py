"""The lines along which links run, and where each site joins them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from instances.errors import InputError
from instances.limits import MAX_COST
from instances.problem.distances import Array

Numbers = NDArray[np.int64]

TIE_BREAK = 2.0**-34
"""A search adds this to each price factor, so that of two equally cheap ways it takes the shorter."""


@dataclass(frozen=True, eq=False)
class Streets:
    """Straight segments between vertices. A site's *foot* is the vertex at which its drop ends."""

    points: Array
    """Of the vertices, in the sites' coordinates."""
    segments: Numbers
    """Rows of two vertices, the lower first. No two rows are the same."""
    lengths: Array
    factors: Array
    """Each segment's price for a unit of length, where new trench and every drop have 1."""
    feet: Numbers
    drops: Array
    """Their lengths. Like `feet`, it has an entry for each site."""
    is_protected: bool = False
    """Whether rings are cycles of streets. They then pay for their routes, and not for `routing_cost`."""
    ring_price: float = 1.0
    """Of a unit of a protected ring."""

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Self:
        """The reverse of `arrays`."""
        own: dict[str, Any] = dict(arrays)
        own |= {name: np.nan_to_num(arrays[name]).astype(np.int64) for name in ("segments", "feet")}
        own |= {"is_protected": bool(own["is_protected"]), "ring_price": float(own["ring_price"])}
        return cls(**own)

    @property
    def arrays(self) -> dict[str, Array]:
        """By name, as doubles."""
        return {field.name: np.asarray(getattr(self, field.name), np.float64) for field in fields(self)}

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the lookups, which are many times as large."""
        return Streets, tuple(getattr(self, field.name) for field in fields(self))

    def in_order(self, sites: Sequence[int]) -> Self:
        """With the sites at these positions."""
        return replace(self, feet=self.feet[list(sites)], drops=self.drops[list(sites)])

    def check(self, sites: int) -> None:
        """Refuse arrays that do not fit together."""
        vertices, count = len(self.points), len(self.segments)
        shapes = {"points": (vertices, 2), "segments": (count, 2), "lengths": (count,), "factors": (count,)}
        for name, array in self.arrays.items():
            if array.shape != (shapes | {"feet": (sites,), "drops": (sites,)}).get(name, ()):
                raise InputError(f"the streets' {name} have the wrong shape, {array.shape}")
            lowest = -MAX_COST if name == "points" else 0
            highest = vertices - 1 if name in ("segments", "feet") else MAX_COST
            if not ((lowest <= array) & (array <= highest)).all():
                raise InputError(f"the streets' {name} are out of range")
        a, b = self.segments.T
        if (a >= b).any() or len(np.unique(a * vertices + b)) < count:
            raise InputError("each segment of the streets must have two vertices of its own")

    @cached_property
    def neighbours(self) -> list[dict[int, int]]:
        """For each vertex, the segment to each next one."""
        found: list[dict[int, int]] = [{} for _ in self.points]
        for segment, (a, b) in enumerate(self.segments.tolist()):
            found[a][b] = found[b][a] = segment
        return found

    @cached_property
    def vertex_at(self) -> dict[tuple[float, float], int]:
        """By x and y."""
        return {(x, y): vertex for vertex, (x, y) in enumerate(self.points.tolist())}

    @cached_property
    def search_costs(self) -> list[float]:
        """Of the segments, for finding the cheapest way."""
        return list((self.lengths * (self.factors + TIE_BREAK)).tolist())

    def segments_along(self, vertices: Iterable[int]) -> list[int]:
        """Each vertex must be next to the one before."""
        return [self.neighbours[a][b] for a, b in pairwise(vertices)]

    def length_of(self, segments: Iterable[int], dropped: Iterable[int], *, priced: bool = False) -> float:
        """Of these segments and these sites' drops. If `priced`, each counts with its factor."""
        listed = list(segments)
        parts = self.lengths[listed] * (self.factors[listed] if priced else 1)
        return math.fsum([*parts.tolist(), *self.drops[list(dropped)].tolist()])

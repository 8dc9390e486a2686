"""What a problem and a solution are."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Instance:
    """Sites and costs. Matrices run over the depots and then the customers; row i, column j assigns i to j."""

    name: str
    depot_ids: tuple[str, ...]
    customer_ids: tuple[str, ...]
    routing_cost: NDArray[np.float64]
    assignment_cost: NDArray[np.float64]
    coordinates: NDArray[np.float64] | None = None
    geographic: bool = False

    @property
    def ids(self) -> tuple[str, ...]:
        """Every site's id, in the order of the matrices."""
        return self.depot_ids + self.customer_ids


@dataclass(frozen=True)
class Solution:
    """Rings (a depot, then its customers in order) and the site that serves each other customer."""

    rings: tuple[tuple[str, ...], ...]
    assignments: Mapping[str, str]

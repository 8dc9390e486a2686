"""From distances to routing and assignment costs: the paper's Classes I and II, and customer weights."""

from dataclasses import dataclass

import numpy as np

from instances.options.kinds import ALPHA
from instances.problem.distances import Array, distance_matrix


def class_factors(alpha: float | None) -> tuple[float, float]:
    """What a unit of distance costs on a ring and as an assignment: 1 and 1, or α and 10 − α."""
    if alpha is None:
        return 1.0, 1.0
    alpha = ALPHA.check("alpha", alpha)
    return alpha, 10 - alpha


@dataclass(frozen=True, eq=False)
class Tariff:
    """The factors on each kind of distance, and each site's weight on its own assignment."""

    routing: float
    assignment: float
    weights: Array

    def costs(self, routing_length: Array, assignment_length: Array) -> tuple[Array, Array]:
        """The routing and the assignment matrix."""
        with np.errstate(over="ignore", invalid="ignore"):  # Instance names the entry that overflowed
            routing = self.routing * routing_length
            assignment = self.assignment * assignment_length * self.weights[:, None]
        for costs, lengths in ((routing, routing_length), (assignment, assignment_length)):
            if not np.isfinite(costs).all():  # only a forbidden link is infinite, and it is so at any weight
                np.minimum(costs, np.finfo(float).max, out=costs)
                costs[np.isinf(lengths)] = np.inf
        return routing, assignment


@dataclass(frozen=True, eq=False)
class Recipe:
    """All that determines both cost matrices, bit for bit, in a size linear in the number of sites."""

    rule: str
    points: Array
    tariff: Tariff

    def costs(self) -> tuple[Array, Array]:
        """The routing and the assignment matrix."""
        with np.errstate(over="ignore"):
            lengths = distance_matrix(self.rule, self.points)
        return self.tariff.costs(lengths, lengths)

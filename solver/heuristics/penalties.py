"""Costs that steer the local search towards a user's constraints, of which it knows nothing else."""

from collections.abc import Iterable

import numpy as np

from solver.hosting.numbering import Term
from solver.model.problem import Problem
from solver.model.variables import EDGE

_FIRST_PRICE, _GROWTH, _HIGHEST_PRICE = 0.1, 1.4, 1e6
"""In mean costs of a site. A price that rises faster needs fewer searches, and overshoots more."""


class Penalties:
    """A row gets a price when a solution breaks it, and a higher one each further time."""

    def __init__(self, problem: Problem, site_cost: float) -> None:
        self._problem, self._site_cost = problem, site_cost
        self._prices: dict[tuple[Term, ...], float] = {}

    def raise_for(self, rows: Iterable[tuple[Term, ...]]) -> None:
        """Each is a sum that was too high."""
        for row in rows:
            self._prices[row] = min(_GROWTH * self._prices.get(row, _FIRST_PRICE), _HIGHEST_PRICE)

    def relax(self) -> None:
        """After a solution that breaks no row, so that the next search may find a cheaper one."""
        self._prices = {row: price / _GROWTH for row, price in self._prices.items()}

    def priced(self) -> Problem:
        """The problem with each row's price on its variables."""
        m, routing, assignment = (
            self._problem.m,
            self._problem.routing.copy(),
            self._problem.assignment.copy(),
        )
        for row, price in self._prices.items():
            scale = price * self._site_cost / max((abs(term[3]) for term in row), default=1.0)
            for kind, a, b, amount in row:
                if kind == EDGE:
                    routing[[a, b], [b, a]] += scale * amount
                elif a == b:  # a customer that is not on a ring has a spoke
                    assignment[a] -= scale * amount
                else:
                    assignment[a, b] += scale * amount
        # No cost may be negative. A customer pays two edge ends or one spoke, so this changes no choice.
        share = -np.minimum(np.minimum(routing.min(axis=1), assignment.min(axis=1) / 2), 0)
        share[:m] = 0
        return Problem.of(m, routing + share[:, None] + share, assignment + 2 * share[:, None])

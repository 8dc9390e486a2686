"""What a problem is."""

import hashlib
import json
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from instances.errors import InputError, InputWarning
from instances.limits import check_site_count
from instances.options.kinds import check_distance, id_tuple
from instances.options.rules import RuleOptions
from instances.problem.array_rules import RuleKeywords, array_rules
from instances.problem.costs import Recipe, Tariff, class_factors
from instances.problem.distances import GEOGRAPHIC_RULES, distance_matrix
from instances.problem.rules import Rules
from instances.problem.validation import (
    check_ids,
    cost_matrix,
    diagonal_warning,
    float_array,
    point_array,
    weight_fault,
)


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Sites and costs. Matrices run over the depots and then the customers; row i, column j assigns i to j.

    The arrays are read-only copies, and the matrices' diagonals, which no solution pays, are zero.
    Geographic coordinates are longitude and then latitude, in degrees.
    """

    name: str
    depot_ids: tuple[str, ...]
    customer_ids: tuple[str, ...]
    routing_cost: NDArray[np.float64]
    assignment_cost: NDArray[np.float64]
    coordinates: NDArray[np.float64] | None = None
    geographic: bool = False
    forbids_links: bool = False
    """Whether an infinite cost is a forbidden link. Otherwise it is refused, as a likely fault."""
    rules: Rules | None = None
    """Hub and ring costs, and what a solution may not do. The matrices hold none of that."""
    # Not an argument, so that `dataclasses.replace` cannot carry it over to other costs.
    _recipe: Recipe | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        def store(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        if not isinstance(self.name, str):
            raise InputError(f"name must be a string, not {self.name!r}")
        store("depot_ids", id_tuple("depot_ids", self.depot_ids))
        store("customer_ids", id_tuple("customer_ids", self.customer_ids))
        ids = self.ids
        check_site_count(len(ids))
        check_ids(self.depot_ids, self.customer_ids)
        store("geographic", bool(self.geographic))
        if self.coordinates is not None:
            store("coordinates", point_array(self.coordinates, ids, geographic=self.geographic))
        elif self.geographic:
            raise InputError("a geographic instance needs coordinates")
        for name in ("routing_cost", "assignment_cost"):
            symmetric, may_forbid = name == "routing_cost", bool(self.forbids_links)
            store(
                name, cost_matrix(name, getattr(self, name), ids, symmetric=symmetric, may_forbid=may_forbid)
            )
        store("rules", self.rules and self.rules.for_sites(len(self.depot_ids), len(ids)))

    @staticmethod
    def from_costs(
        routing: ArrayLike,
        assignment: ArrayLike,
        depots: int,
        *,
        name: str = "instance",
        depot_ids: Sequence[str] | None = None,
        customer_ids: Sequence[str] | None = None,
        coordinates: ArrayLike | None = None,
        geographic: bool = False,
        **rules: Unpack[RuleKeywords],
    ) -> "Instance":
        """An instance from two square matrices whose first `depots` rows and columns are the depots.

        Ids default to D1, D2, … and 1, 2, …. Coordinates serve only for drawing. The rules are those of
        `load`, and `max_spoke` limits the entries of `assignment`.
        """
        routing = float_array("routing", routing)
        if routing.ndim != 2:
            raise InputError(f"routing must be a square matrix, not of shape {routing.shape}")
        if isinstance(depots, bool) or not isinstance(depots, Integral) or not 0 < depots < len(routing):
            raise InputError(
                f"depots must be a whole number that leaves a depot and a customer among "
                f"{len(routing)} sites, not {depots!r}"
            )
        instance = Instance(
            name,
            _ids_or_numbers("depot_ids", depot_ids, depots, prefix="D"),
            _ids_or_numbers("customer_ids", customer_ids, len(routing) - depots, prefix=""),
            routing,
            float_array("assignment", assignment),
            None if coordinates is None else float_array("coordinates", coordinates),
            geographic,
        )
        for what, matrix in (("routing", routing), ("assignment", float_array("assignment", assignment))):
            if warning := diagonal_warning(what, matrix):
                warnings.warn(warning, InputWarning, stacklevel=2)
        own = array_rules(instance.depot_ids, instance.customer_ids, lambda: instance.assignment_cost, rules)
        return instance if own is None else replace(instance, rules=own)

    @staticmethod
    def from_coordinates(
        depots_xy: ArrayLike,
        customers_xy: ArrayLike,
        *,
        name: str = "instance",
        depot_ids: Sequence[str] | None = None,
        customer_ids: Sequence[str] | None = None,
        alpha: float | None = None,
        distance: str = "euclidean",
        weights: ArrayLike | None = None,
        ring_price: float | None = None,
        spoke_price: float | None = None,
        **rules: Unpack[RuleKeywords],
    ) -> "Instance":
        """An instance from rows of x and y, or of longitude and latitude if `distance` is haversine.

        With `alpha`, a unit of distance costs α on a ring and 10 − α as an assignment; without, 1 and 1.
        `weights` multiply each customer's assignment cost. Ids default to D1, D2, … and 1, 2, ….
        The prices, in place of `alpha`, and the rules are those of `load`.
        """
        check_distance(distance)
        if distance == "tsplib":
            raise InputError("distance 'tsplib' means a TSPLIB file's own rule, and arrays have none")
        depots, customers = _pairs("depots_xy", depots_xy), _pairs("customers_xy", customers_xy)
        check_site_count(len(depots) + len(customers))
        depot_ids = _ids_or_numbers("depot_ids", depot_ids, len(depots), prefix="D")
        customer_ids = _ids_or_numbers("customer_ids", customer_ids, len(customers), prefix="")
        site_weights = np.concatenate([np.ones(len(depots)), _customer_weights(weights, customer_ids)])
        prices = RuleOptions.checked({"ring_price": ring_price, "spoke_price": spoke_price})
        if alpha is not None and prices.has_prices:
            raise InputError("give either alpha, or ring_price and spoke_price, not both")
        points = np.vstack([depots, customers])
        tariff = Tariff(*prices.prices_or(class_factors(alpha)), site_weights)
        instance = from_recipe(name, depot_ids, customer_ids, recipe := Recipe(distance, points, tariff))
        own = array_rules(depot_ids, customer_ids, lambda: distance_matrix(distance, points), rules)
        return instance if own is None else from_recipe(name, depot_ids, customer_ids, recipe, own)

    @property
    def ids(self) -> tuple[str, ...]:
        """Every site's id, in the order of the matrices."""
        return self.depot_ids + self.customer_ids

    @cached_property
    def content_hash(self) -> str:
        """SHA-256, in hex, of the ids, costs, coordinates and rules. The name is not part of it."""
        # Stored sweeps are keyed on this value: a change here makes every finished cell run again.
        header = [self.depot_ids, self.customer_ids, self.geographic, self.coordinates is not None]
        digest = hashlib.sha256(json.dumps(header).encode())
        for array in (self.routing_cost, self.assignment_cost, self.coordinates):
            if array is not None:
                digest.update(array.astype("<f8", copy=False).data)
        if self.rules:
            arrays = self.rules.arrays
            digest.update(
                json.dumps([self.rules.lone_rings, {k: a.shape for k, a in arrays.items()}]).encode()
            )
            for array in arrays.values():
                digest.update(array.astype("<f8", copy=False).tobytes())
        return digest.hexdigest()

    def __reduce__(self) -> tuple[Any, ...]:
        """Rebuild on unpickling, which keeps the arrays read-only, and send a recipe in place of matrices."""
        labels = (self.name, self.depot_ids, self.customer_ids)
        if self._recipe is not None:
            return from_recipe, (
                *labels,
                self._recipe,
                self.rules and replace(self.rules, spoke_lengths=None),
            )
        costs = self.routing_cost, self.assignment_cost
        return Instance, (*labels, *costs, self.coordinates, self.geographic, self.forbids_links, self.rules)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.depot_ids)} depot(s), {len(self.customer_ids)} customer(s)>"
        )


def from_recipe(
    name: str,
    depot_ids: Sequence[str],
    customer_ids: Sequence[str],
    recipe: Recipe,
    rules: Rules | None = None,
) -> Instance:
    """The instance with the recipe's costs. It keeps the recipe, which is far smaller to store."""
    geographic = recipe.rule in GEOGRAPHIC_RULES
    coordinates = point_array(recipe.points[:, :2], [*depot_ids, *customer_ids], geographic=geographic)
    if rules and rules.limit_spokes and rules.spoke_lengths is None:
        rules = replace(rules, spoke_lengths=distance_matrix(recipe.rule, recipe.points))
    instance = Instance(
        name, tuple(depot_ids), tuple(customer_ids), *recipe.costs(), coordinates, geographic, rules=rules
    )
    object.__setattr__(instance, "_recipe", recipe)
    return instance


def _ids_or_numbers(what: str, ids: Sequence[str] | None, count: int, *, prefix: str) -> tuple[str, ...]:
    if ids is None:
        return tuple(f"{prefix}{number}" for number in range(1, count + 1))
    listed = id_tuple(what, ids)
    if len(listed) != count:
        raise InputError(f"{what} has {len(listed)} id(s) for {count} site(s)")
    return listed


def _pairs(what: str, values: ArrayLike) -> NDArray[np.float64]:
    points = float_array(what, values)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points):
        raise InputError(f"{what} must have one or more rows of two coordinates, not shape {points.shape}")
    return points


def _customer_weights(values: ArrayLike | None, ids: Sequence[str]) -> NDArray[np.float64]:
    weights = np.ones(len(ids)) if values is None else float_array("weights", values)
    if weights.shape != (len(ids),):
        raise InputError(f"weights must hold one number for each of {len(ids)} customer(s)")
    for site, weight in zip(ids, weights.tolist(), strict=True):
        if fault := weight_fault(weight):
            raise InputError(f"customer {site!r}: {fault}")
    return weights

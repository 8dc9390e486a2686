"""What a problem is."""

import hashlib
import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from instances.errors import InputError, InputWarning
from instances.limits import check_site_count
from instances.options.kinds import check_distance, id_tuple
from instances.options.rules import RuleOptions
from instances.problem.array_rules import RuleKeywords, array_rules
from instances.problem.array_sites import customer_count, customer_weights, ids_or_numbers, point_rows
from instances.problem.costs import Recipe, Tariff, class_factors
from instances.problem.distances import GEOGRAPHIC_RULES, distance_matrix
from instances.problem.ring_limits import RingLimits
from instances.problem.rules import Rules
from instances.problem.streets import Streets
from instances.problem.validation import (
    check_ids,
    cost_matrix,
    diagonal_warning,
    float_array,
    point_array,
    without_last_rows,
)


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Sites and costs. Matrices run over depots, customers and candidates; row i, column j assigns i to j.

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
    candidate_ids: tuple[str, ...] = ()
    """Sites that need no service, but may be on a ring. Their rows of `assignment_cost` are zero."""
    limits: RingLimits | None = None
    """Demands, and the limits on rings, depots and ports. Without them a depot has at most one ring."""
    streets: Streets | None = None
    """The lines along which the links run, if they are not straight."""
    # Not an argument, so that `dataclasses.replace` cannot carry it over to other costs.
    _recipe: Recipe | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        def store(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        if not isinstance(self.name, str):
            raise InputError(f"name must be a string, not {self.name!r}")
        for name in ("depot_ids", "customer_ids", "candidate_ids"):
            store(name, id_tuple(name, getattr(self, name)))
        ids = self.ids
        check_site_count(len(ids))
        check_ids(self.depot_ids, self.customer_ids, self.candidate_ids)
        store("geographic", bool(self.geographic))
        if self.coordinates is not None:
            store("coordinates", point_array(self.coordinates, ids, geographic=self.geographic))
        elif self.geographic:
            raise InputError("a geographic instance needs coordinates")
        store(
            "assignment_cost",
            without_last_rows("assignment_cost", self.assignment_cost, len(self.candidate_ids)),
        )
        for name in ("routing_cost", "assignment_cost"):
            symmetric, may_forbid = name == "routing_cost", bool(self.forbids_links)
            store(
                name, cost_matrix(name, getattr(self, name), ids, symmetric=symmetric, may_forbid=may_forbid)
            )
        counts = len(self.depot_ids), len(self.customer_ids)
        store("rules", self.rules and self.rules.for_sites(*counts, len(ids)))
        store("limits", self.limits and self.limits.for_sites(*counts, ids))
        if self.streets:
            self.streets.check(len(ids))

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
        candidates: int = 0,
        candidate_ids: Sequence[str] | None = None,
        **rules: Unpack[RuleKeywords],
    ) -> "Instance":
        """An instance from two square matrices whose first `depots` rows and columns are the depots.

        The last `candidates` are candidates. Ids default to D1, D2, …, then 1, 2, …, then C1, C2, ….
        Coordinates serve only for drawing. The rules and limits are those of `load`: `max_spoke` limits the
        entries of `assignment`, and `max_ring_length` those of `routing`.
        """
        routing = float_array("routing", routing)
        if routing.ndim != 2:
            raise InputError(f"routing must be a square matrix, not of shape {routing.shape}")
        customers = customer_count(len(routing), depots, candidates)
        instance = Instance(
            name,
            ids_or_numbers("depot_ids", depot_ids, depots, prefix="D"),
            ids_or_numbers("customer_ids", customer_ids, customers, prefix=""),
            routing,
            assignment := without_last_rows("assignment", assignment, candidates),
            None if coordinates is None else float_array("coordinates", coordinates),
            geographic,
            candidate_ids=ids_or_numbers("candidate_ids", candidate_ids, candidates, prefix="C"),
        )
        for what, matrix in (("routing", routing), ("assignment", assignment)):
            if warning := diagonal_warning(what, matrix):
                warnings.warn(warning, InputWarning, stacklevel=2)
        own, limits = array_rules(
            instance.ids, depots, customers, lambda: (instance.routing_cost, instance.assignment_cost), rules
        )
        return replace(instance, rules=own, limits=limits) if own or limits else instance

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
        candidates_xy: ArrayLike | None = None,
        candidate_ids: Sequence[str] | None = None,
        **rules: Unpack[RuleKeywords],
    ) -> "Instance":
        """An instance from rows of x and y, or of longitude and latitude if `distance` is haversine.

        With `alpha`, a unit of distance costs α on a ring and 10 − α as an assignment; without, 1 and 1.
        `weights` multiply each customer's assignment cost. Ids default to D1, D2, …, then 1, 2, …, then
        C1, C2, …. The prices, in place of `alpha`, the rules and the limits are those of `load`.
        """
        check_distance(distance)
        if distance == "tsplib":
            raise InputError("distance 'tsplib' means a TSPLIB file's own rule, and arrays have none")
        depots, customers = point_rows("depots_xy", depots_xy), point_rows("customers_xy", customers_xy)
        candidates = point_rows(
            "candidates_xy", () if candidates_xy is None else candidates_xy, may_be_empty=True
        )
        points = np.vstack([depots, customers, candidates])
        check_site_count(len(points))
        depot_ids = ids_or_numbers("depot_ids", depot_ids, len(depots), prefix="D")
        customer_ids = ids_or_numbers("customer_ids", customer_ids, len(customers), prefix="")
        candidate_ids = ids_or_numbers("candidate_ids", candidate_ids, len(candidates), prefix="C")
        site_weights = np.concatenate(
            [np.ones(len(depots)), customer_weights(weights, customer_ids), np.ones(len(candidates))]
        )
        prices = RuleOptions.checked({"ring_price": ring_price, "spoke_price": spoke_price})
        if alpha is not None and prices.has_prices:
            raise InputError("give either alpha, or ring_price and spoke_price, not both")
        recipe = Recipe(distance, points, Tariff(*prices.prices_or(class_factors(alpha)), site_weights))
        instance = from_recipe(name, depot_ids, customer_ids, recipe, None, candidate_ids)
        own, limits = array_rules(
            instance.ids, len(depots), len(customers), lambda: 2 * (distance_matrix(distance, points),), rules
        )
        if own or limits:
            return from_recipe(name, depot_ids, customer_ids, recipe, own, candidate_ids, limits)
        return instance

    @property
    def ids(self) -> tuple[str, ...]:
        """Every site's id, in the order of the matrices."""
        return self.depot_ids + self.customer_ids + self.candidate_ids

    @property
    def is_limited(self) -> bool:
        """Whether it has ring limits or candidates, and so is not the paper's problem."""
        return self.limits is not None or bool(self.candidate_ids)

    @property
    def is_protected(self) -> bool:
        """Whether each ring must be a cycle of streets."""
        return bool(self.streets and self.streets.is_protected)

    @cached_property
    def content_hash(self) -> str:
        """SHA-256, in hex, of the ids, costs, coordinates, rules, limits and streets, but not the name."""
        # Stored sweeps are keyed on this value: a change here makes every finished cell run again.
        header = [self.depot_ids, self.customer_ids, self.geographic, self.coordinates is not None]
        digest = hashlib.sha256(json.dumps(header).encode())
        for array in (self.routing_cost, self.assignment_cost, self.coordinates):
            if array is not None:
                digest.update(array.astype("<f8", copy=False).data)

        def add(head: object, arrays: Mapping[str, NDArray[np.float64]]) -> None:
            digest.update(json.dumps(head).encode())
            for array in arrays.values():
                digest.update(array.astype("<f8", copy=False).tobytes())

        if self.rules:
            arrays = self.rules.arrays
            add([self.rules.lone_rings, {k: a.shape for k, a in arrays.items()}], arrays)
        if self.candidate_ids or self.limits:
            arrays = self.limits.arrays if self.limits else {}
            add([self.candidate_ids, list(arrays)], arrays)
        if self.streets:
            add([len(self.streets.points), len(self.streets.segments)], self.streets.arrays)
        return digest.hexdigest()

    def __reduce__(self) -> tuple[Any, ...]:
        """Rebuild on unpickling, which keeps the arrays read-only, and send a recipe in place of matrices."""
        labels = (self.name, self.depot_ids, self.customer_ids)
        rules, limits = stored_rules(self)
        last = (rules, self.candidate_ids, limits)
        if self._recipe is not None:
            return from_recipe, (*labels, self._recipe, *last)
        costs = self.routing_cost, self.assignment_cost
        place = self.coordinates, self.geographic
        return Instance, (*labels, *costs, *place, self.forbids_links, *last, self.streets)

    def __repr__(self) -> str:
        sizes = f"{len(self.depot_ids)} depot(s), {len(self.customer_ids)} customer(s)"
        candidates = f", {len(self.candidate_ids)} candidate(s)" if self.candidate_ids else ""
        return f"<Instance {self.name!r}: {sizes}{candidates}>"


def from_recipe(
    name: str,
    depot_ids: Sequence[str],
    customer_ids: Sequence[str],
    recipe: Recipe,
    rules: Rules | None = None,
    candidate_ids: Sequence[str] = (),
    limits: RingLimits | None = None,
) -> Instance:
    """The instance with the recipe's costs and lengths. It keeps the recipe, which is small to store."""
    geographic = recipe.rule in GEOGRAPHIC_RULES
    ids = [*depot_ids, *customer_ids, *candidate_ids]
    coordinates = point_array(recipe.points[:, :2], ids, geographic=geographic)
    if rules and rules.limit_spokes and rules.spoke_lengths is None:
        rules = replace(rules, spoke_lengths=distance_matrix(recipe.rule, recipe.points))
    if limits and limits.max_ring_length < np.inf and limits.ring_lengths is None:
        limits = replace(limits, ring_lengths=distance_matrix(recipe.rule, recipe.points))
    instance = Instance(
        name,
        tuple(depot_ids),
        tuple(customer_ids),
        *recipe.costs(),
        coordinates,
        geographic,
        rules=rules,
        candidate_ids=tuple(candidate_ids),
        limits=limits,
    )
    object.__setattr__(instance, "_recipe", recipe)
    return instance


def stored_rules(instance: Instance) -> tuple[Rules | None, RingLimits | None]:
    """Its rules and limits, without the matrices that `from_recipe` would rebuild."""
    rules, limits = instance.rules, instance.limits
    if instance._recipe is None:
        return rules, limits
    return rules and replace(rules, spoke_lengths=None), limits and replace(limits, ring_lengths=None)

"""Replay the certificate of an instance with protected rings, in whole numbers.

The variables and the rows come from `instances/protection`, which the solver takes too. So this checks the
search, and not that model.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from instances.checking.checker import check
from instances.checking.verifier.witness import Refusal, checking, listed, reading, require, whole
from instances.errors import InputError
from instances.problem.model import Instance
from instances.protection.cuts import ARGUMENTS, cut_row
from instances.protection.model import ProtectedModel
from instances.protection.rows import SHARE_BITS, Row
from instances.readers.formats.certificate_json import PROTECTED_CERTIFICATE_FORMAT, Certificate
from instances.readers.raw.json_lists import parse_item

_ROUNDING = Fraction(1, 2**48)
"""The share by which a cost of the model, or the checker's sum, may be off. Each is rounded a few times."""
_WEIGHT_BITS = 80
"""Weights are rounded to so many bits below the claimed bound."""
_KEPT_ENTRIES = 5_000_000


def replay_protected(
    instance: Instance, certificate: Certificate, on_progress: Callable[[str], None]
) -> tuple[Fraction | None, Fraction | None]:
    """The proven bound, or None if there is no solution, and the solution's cost. Raises Refusal."""
    require(instance.is_protected, "it is for protected rings. Was it made with --protected?")
    require(certificate.format == PROTECTED_CERTIFICATE_FORMAT, "it was made without --protected")
    require(tuple(certificate.sites) == instance.ids, "the sites: they are not those of this instance")
    lower = max(Fraction(certificate.lower), Fraction())
    with checking("the solution"):
        upper = _cost(instance, certificate)
        require(upper is None or lower <= upper, "it costs less than the claimed bound")
    model = ProtectedModel(instance)
    if lower:
        _Replay(model, certificate, lower).follow(on_progress)
    has_no_solution = lower > model.ceiling or not len(model.costs)
    return (None, None) if upper is None and has_no_solution else (lower, upper)


def _cost(instance: Instance, certificate: Certificate) -> Fraction | None:
    if certificate.solution is None or certificate.upper is None:
        return None
    verdict = check(instance, certificate.solution)
    for fault in verdict.faults:
        raise Refusal(fault)
    is_as_claimed = math.isclose(verdict.cost, certificate.upper, rel_tol=_ROUNDING)
    require(
        is_as_claimed,
        f"it costs {verdict.cost!r} on this instance, and not the claimed {certificate.upper!r}",
    )
    return Fraction(verdict.cost) * (1 + _ROUNDING)


class _Replay:
    """Costs are rounded down, and the claim up, to whole numbers of a unit that keeps products exact."""

    def __init__(self, model: ProtectedModel, certificate: Certificate, lower: Fraction) -> None:
        self._model, self._certificate = model, certificate
        self._per_weight = Fraction(2) ** (_WEIGHT_BITS - math.frexp(lower)[1])
        per_cost = self._per_weight * 2**SHARE_BITS
        self._costs = np.array([int(Fraction(cost) * per_cost) for cost in model.costs.tolist()], object)
        self._claim = math.ceil(lower * per_cost / (1 - _ROUNDING))
        self._kept: dict[int, tuple[Row, Any]] = {}
        self._entries = 0

    def follow(self, on_progress: Callable[[str], None]) -> None:
        """Depth first. A case has the variables that are 1 in it, and flags for those that may be."""
        count, steps = len(self._costs), self._certificate.steps
        cases = [(list[int](), np.ones(count, np.bool_))]
        for number, text in enumerate(steps):
            on_progress(f"checking step {number + 1:,} of {len(steps):,}")
            require(cases, f"step {number}: no case is open")
            ones, may_use = cases.pop()
            with reading(f"step {number}"):
                step = parse_item(text)
                require(isinstance(step, dict) and len(step) == 1, "it must be an object with one key")
                ((action, given),) = step.items()
                if action == "branch":
                    variable = whole(given, 0, count - 1, "a variable")
                    require(variable not in ones and len(cases) < count, "its variable is fixed already")
                    cases += [([*ones, variable], may_use), (ones, may_use & (np.arange(count) != variable))]
                    continue
                require(action in ("eliminate", "close"), "it is none of branch, eliminate, close")
                bound, reduced = self._priced(given, ones, may_use)
                if action == "close":
                    require(bound >= self._claim or not may_use[ones].all(), "its bound is below the claim")
                else:
                    is_dear = np.asarray(bound + reduced >= self._claim, np.bool_)
                    is_dear[ones] = False
                    cases.append((ones, may_use & ~is_dear))
        require(not cases, f"the steps end with {len(cases):,} case(s) still open")

    def _priced(self, given: Any, ones: list[int], may_use: Any) -> tuple[int, Any]:
        """The least that the costs plus the weighted rows can sum to, and each variable's part in that."""
        require(isinstance(given, dict), "its weights must be an object")
        rows = listed(given.get("rows"), "'rows'")
        reduced, bound = self._costs.copy(), 0
        for number, amount in zip(rows, listed(given.get("weights"), "'weights'", len(rows)), strict=True):
            require(type(amount) in (int, float) and abs(amount) < 1e300, "a weight is no finite number")
            row, coefficients = self._row(number)
            require(row.is_equation or amount >= 0, "an inequality has a negative weight")
            weight = int(Fraction(amount) * self._per_weight)
            reduced[row.variables] += weight * coefficients
            bound -= weight * int(math.ldexp(row.rhs, SHARE_BITS))
        is_counted = may_use & np.asarray(reduced < 0, np.bool_)
        is_counted[ones] = True
        return bound + reduced[is_counted].sum(), reduced

    def _row(self, number: Any) -> tuple[Row, Any]:
        """With its coefficients as whole numbers. The cuts' numbers follow those of the fixed rows."""
        fixed, cuts = self._model.rows, self._certificate.cuts
        if whole(number, 0, len(fixed) + len(cuts) - 1, "a row") not in self._kept:
            row = fixed[number] if number < len(fixed) else self._cut(number - len(fixed))
            if self._entries > _KEPT_ENTRIES:
                self._kept, self._entries = {}, 0
            self._entries += len(row.variables)
            self._kept[number] = row, np.ldexp(row.coefficients, SHARE_BITS).astype(np.int64).astype(object)
        return self._kept[number]

    def _cut(self, number: int) -> Row:
        with reading(f"cut {number}"):
            name, *arguments = witness = listed(parse_item(self._certificate.cuts[number]), "it") or [None]
            require(isinstance(name, str) and name in ARGUMENTS, f"it is none of {', '.join(ARGUMENTS)}")
            listed(arguments, "its witness", ARGUMENTS[name])
            try:
                return cut_row(self._model, witness)
            except InputError as error:
                raise Refusal(str(error)) from None

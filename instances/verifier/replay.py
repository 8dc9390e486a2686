"""Check a certificate's solution and its cuts, and follow its steps until every case is closed."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from instances.checker import check
from instances.limits import MAX_BRANCH_DEPTH
from instances.model import Instance
from instances.readers.formats.certificate_json import Certificate
from instances.readers.raw.json_values import shown
from instances.verifier.branches import BRANCHES
from instances.verifier.cuts import FAMILIES
from instances.verifier.pricing import Prices
from instances.verifier.reductions import REDUCTIONS, Rivals
from instances.verifier.rows import ARC, Row, degree
from instances.verifier.variables import Costs, Tables, ceiling
from instances.verifier.witness import Numbering, Refusal, checking, listed, require, runs, whole

_MOST_WEIGHT, _MOST_EXPONENT, _MOST_TERMS = 2**128, 1200, 20_000_000
_DOUBLES_ERROR = Fraction(1, 2**50)
"""How far the claimed cost, which is a double, may be from the exact one."""

_Built = TypeVar("_Built")


@dataclass(frozen=True)
class _Case:
    """The rivals that meet these rows. They set only these variables."""

    rows: tuple[Row, ...]
    variables: Tables


def replay(instance: Instance, certificate: Certificate) -> tuple[Fraction | None, Fraction | None]:
    """The proven bound, or None if there is no solution, and the solution's cost. Raises Refusal."""
    v, sites = Numbering(len(instance.depot_ids), len(instance.ids)), certificate.sites
    with checking("the sites"):
        require(sorted(sites) == sorted(instance.ids), "they are not those of this instance")
        require(set(sites[: v.m]) == set(instance.depot_ids), "they do not start with this instance's depots")
    costs = Costs(instance, sites, (amount for _, amounts in certificate.reductions for amount in amounts))
    lower = Fraction(certificate.lower)
    with checking("the solution"):
        upper = _cost(instance, costs, certificate)
        require(upper is None or lower <= upper, "it costs less than the claimed bound")
    rivals = Rivals(costs.tables(), math.ceil(lower * costs.scale) - 1)
    is_infeasible = upper is None and rivals.most >= ceiling(rivals.costs)
    rivals = rivals.narrowed()
    for number, (name, amounts) in enumerate(certificate.reductions):
        with checking(f"reduction {number}"):
            require(name in REDUCTIONS, f"it is none of {', '.join(REDUCTIONS)}")
            require(min(amounts, default=0) >= 0, "an amount is negative")
            rivals = REDUCTIONS[name](rivals, v, list(map(costs.whole, amounts)))
    cuts, terms = [], 0
    for number, cut in enumerate(certificate.cuts):
        with checking(f"cut {number}"):
            cuts.append(_build(FAMILIES, v, cut))
            terms += len(cuts[-1].terms)
            require(terms <= _MOST_TERMS, f"the cuts have more terms than the limit of {_MOST_TERMS:,}")
    _follow(certificate.steps, v, cuts, rivals, costs.scale)
    return (None, None) if is_infeasible else (max(lower, Fraction()), upper)


def _cost(instance: Instance, costs: Costs, certificate: Certificate) -> Fraction | None:
    if certificate.solution is None or certificate.upper is None:
        return None
    for fault in check(instance, certificate.solution).faults:
        raise Refusal(fault)
    cost = costs.of_solution(certificate.solution)
    if abs(Fraction(certificate.upper) - cost) > _DOUBLES_ERROR * cost:
        raise Refusal(f"it costs {float(cost)!r} on this instance, and not the claimed {certificate.upper!r}")
    return cost


def _build(kinds: Mapping[str, Callable[..., _Built]], v: Numbering, value: Any) -> _Built:
    """What a list of a name and a witness stands for."""
    name, *witness = listed(value, "it") or [None]
    if not isinstance(name, str) or name not in kinds:
        raise Refusal(f"{shown(name)} is none of {', '.join(kinds)}")
    with checking(name):
        return kinds[name](v, *listed(witness, "its witness", kinds[name].__code__.co_argcount - 1))


def _follow(steps: list[Any], v: Numbering, cuts: list[Row], rivals: Rivals, scale: int) -> None:
    """Each step works on the last of the open cases."""
    cases, degrees = [_Case((), rivals.costs)], [degree(v, site) for site in range(v.n)]
    for number, step in enumerate(steps):
        with checking(f"step {number}"):
            require(cases, "no case is open")
            require(isinstance(step, dict) and len(step) == 1, "it must be an object with one key")
            case, ((action, given),) = cases.pop(), step.items()
            if action == "branch":
                require(len(case.rows) < MAX_BRANCH_DEPTH, f"branches nest deeper than {MAX_BRANCH_DEPTH:,}")
                cases += [replace(case, rows=(*case.rows, row)) for row in _build(BRANCHES, v, given)[::-1]]
                continue
            require(action in ("eliminate", "close"), "it is none of branch, eliminate, close")
            unit, weighted = _weighted(given, degrees, cuts, case.rows)
            finer = max(scale, unit.denominator)
            factor = int(unit * finer)
            prices = Prices(case.variables, finer // scale, [(w * factor, row) for w, row in weighted if w])
            room = rivals.most * (finer // scale) + 1 - prices.bound
            if action == "eliminate":
                cases.append(replace(case, variables=prices.survivors(v.m, room)))
            elif room > 0 and all(case.variables[ARC][v.m :]):  # a customer without an arc closes it too
                raise Refusal(f"its bound falls {Decimal(room) / finer:.3g} short of the claim")
    require(not cases, f"the steps end with {len(cases):,} case(s) still open")


def _weighted(
    given: Any, degrees: list[Row], cuts: list[Row], decisions: tuple[Row, ...]
) -> tuple[Fraction, list[tuple[int, Row]]]:
    """The unit of a step's weights, and each with its row. Only an equation's may be negative."""
    require(isinstance(given, dict), "its weights must be an object")
    exponent = whole(given.get("exponent"), -_MOST_EXPONENT, _MOST_EXPONENT, "an exponent within ±1,200")
    used = [cuts[k] for run in runs(given.get("cuts"), len(cuts)) for k in run]
    weighted = []
    for key, rows in {"degrees": degrees, "weights": used, "cases": decisions}.items():
        lowest = -_MOST_WEIGHT if key == "degrees" else 0
        for weight, row in zip(listed(given.get(key), repr(key), len(rows)), rows, strict=True):
            weighted.append(
                (whole(weight, lowest, _MOST_WEIGHT, "a weight of its row's sign, within 2¹²⁸"), row)
            )
    return Fraction(2) ** exponent, weighted

"""Check a certificate's solution, its cuts and its steps, the quick tests first."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

from instances.checking.checker import check
from instances.checking.verifier.limits import Limits
from instances.checking.verifier.reductions import REDUCTIONS, Rivals
from instances.checking.verifier.screening import check_claim, check_outline
from instances.checking.verifier.steps import CutRows
from instances.checking.verifier.tree import follow
from instances.checking.verifier.twins import merged
from instances.checking.verifier.variables import Costs, ceiling
from instances.checking.verifier.witness import Numbering, Refusal, checking, require
from instances.problem.model import Instance
from instances.readers.formats.certificate_json import Certificate

_DOUBLES_ERROR = Fraction(1, 2**50)
"""How far the claimed cost, which is a double, may be from the exact one."""

# A step that fails on a few links at each site fails on all of them, which take seconds to list and to price.
# So a large instance's first cases are tried on those. Later cases would only be checked twice.
_TRIAL_ABOVE_SITES, _TRIAL_LINKS, _TRIAL_CASES = 110, 3, 10


def replay(
    instance: Instance, certificate: Certificate, on_progress: Callable[[str], None]
) -> tuple[Fraction | None, Fraction | None]:
    """The proven bound, or None if there is no solution, and the solution's cost. Raises Refusal."""
    with checking("the twins"):
        fewer = merged(instance, certificate.twins) if certificate.twins else None
    problem, sites = fewer or instance, certificate.sites
    v = Numbering(len(problem.depot_ids), len(problem.ids))
    limits = _limits(instance, certificate)
    steps, rings = certificate.steps, limits.most_rings if limits else ()

    def take(what: str, numbers: Iterable[int]) -> None:
        for number in numbers:
            on_progress(f"{what} {number + 1:,} of {len(steps):,}")

    with checking("the sites"):
        require(sorted(sites) == sorted(problem.ids), "they are not those of this instance")
        require(set(sites[: v.m]) == set(problem.depot_ids), "they do not start with this instance's depots")
    costs = Costs(
        problem, sites, (amount for _, amounts in certificate.reductions for amount in amounts), limits
    )
    cuts = CutRows(v, certificate.cuts, costs.built.families() | (limits.families() if limits else {}))
    lower = Fraction(certificate.lower)
    most = math.ceil(lower * costs.scale * (fewer.growth if fewer else 1)) - 1
    with checking("the solution"):
        upper = _cost(instance, Costs(instance, instance.ids, ()) if fewer else costs, certificate)
        require(upper is None or lower <= upper, "it costs less than the claimed bound")
    take("reading step", check_outline(certificate, v))
    check_claim(instance, certificate.lower)
    if v.n > _TRIAL_ABOVE_SITES:
        few = _reduced(Rivals(costs.tables(_TRIAL_LINKS), most, rings), certificate, v, costs)
        take("trying step", follow(steps, v, cuts, few, costs.scale, _TRIAL_CASES))
    for number in range(len(cuts)):
        on_progress(f"checking cut {number + 1:,} of {len(cuts):,}")
        cuts.row(number)

    on_progress("listing the variables")
    rivals = Rivals(costs.tables(), most, rings)
    # Under limits, a ring's first site also pays for the edge from its depot.
    is_infeasible = upper is None and most >= ceiling(rivals.costs) * (2 if limits else 1)
    rivals = _reduced(rivals, certificate, v, costs)
    take("checking step", follow(steps, v, cuts, rivals, costs.scale))
    return (None, None) if is_infeasible else (max(lower, Fraction()), upper)


def _limits(instance: Instance, certificate: Certificate) -> Limits | None:
    if not instance.is_limited:
        return None
    with checking("under ring limits"):
        require(certificate.scales, "a certificate needs format 2. Was this one made without them?")
        require(
            tuple(certificate.sites) == instance.ids, "the sites must be those of this instance, in its order"
        )
        require(not certificate.reductions, "there can be no reductions")
    return Limits(instance, certificate.scales)


def _reduced(rivals: Rivals, certificate: Certificate, v: Numbering, costs: Costs) -> Rivals:
    rivals = rivals.narrowed()
    for number, (name, amounts) in enumerate(certificate.reductions):
        with checking(f"reduction {number}"):
            require(name in REDUCTIONS, f"it is none of {', '.join(REDUCTIONS)}")
            require(min(amounts, default=0) >= 0, "an amount is negative")
            rivals = REDUCTIONS[name](rivals, v, list(map(costs.whole, amounts)))
    return rivals


def _cost(instance: Instance, costs: Costs, certificate: Certificate) -> Fraction | None:
    if certificate.solution is None or certificate.upper is None:
        return None
    for fault in check(instance, certificate.solution).faults:
        raise Refusal(fault)
    cost = costs.of_solution(certificate.solution)
    if abs(Fraction(certificate.upper) - cost) > _DOUBLES_ERROR * cost:
        raise Refusal(f"it costs {float(cost)!r} on this instance, and not the claimed {certificate.upper!r}")
    return cost

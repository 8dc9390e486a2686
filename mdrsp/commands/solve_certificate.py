"""What `solve` says of a certificate that proves less than the solve did."""

import json
import math

import instances
from flows.display import one_line
from instances import InputError
from instances.internal import CLOSED_GAP
from reports.exports import Plan
from reports.findings.verifying import WHY_WEAKER


def weakness(certificate: bytes, plan: Plan) -> str | None:
    """The words that follow the file's name, or None if it proves all that the result says."""
    if not (plan.instance.is_limited or plan.instance.is_protected):
        return None
    costs, status = plan.costs, plan.outcome["status"]
    lower = json.loads(certificate)["lower"]
    if status == "infeasible":
        if _proves_infeasibility(certificate, plan):
            return None
        claim = "that there is no solution"
    elif lower >= (bound := plan.outcome["bound"]) * (1 - CLOSED_GAP):
        return None
    elif status == "optimal":
        claim = "that the solution is optimal"
    else:
        claim = f"the solver's bound of {costs.with_currency(costs.bound(bound))}"
    proven = f"no solution costs less than {costs.with_currency(costs.bound(max(lower, 0.0)))}"
    why = "The proof outgrew what a file can hold." if plan.instance.is_protected else WHY_WEAKER
    return one_line(f"proves only a weaker bound: that {proven}, and not {claim}. {why}")


def _proves_infeasibility(certificate: bytes, plan: Plan) -> bool:
    """Such a file claims a finite bound too, and only the verifier knows if that rules everything out."""
    try:
        return instances.verify(plan.instance, certificate).lower == math.inf
    except InputError:  # it is beyond the verifier's limits
        return False

"""What is said of a plan's trenches, in the summary and on the map."""

from collections.abc import Iterator

from reports.exports.plan import Plan
from reports.findings.links import total_length


def trench_text(plan: Plan) -> str | None:
    """None without streets."""
    if (trenches := plan.trenches) is None:
        return None
    new = f" ({length_text(trenches.new, plan)} at the full price)" if trenches.new != trenches.total else ""
    cable = length_text(total_length(plan.links), plan)
    return f"{length_text(trenches.total, plan)} of trench{new}, for {cable} of cable"


def sharing_warnings(plan: Plan) -> Iterator[str]:
    """One for each ring that a single dig could cut on both sides."""
    for number, shared in enumerate(plan.trenches.shared if plan.trenches else (), 1):
        if shared and not plan.instance.is_protected:  # there it is a fault
            yield (
                f"ring {number} shares {length_text(shared, plan)} of trench with itself, where one dig "
                "would cut both of its sides; --protected rules that out"
            )


def length_text(length: float, plan: Plan) -> str:
    """With its unit, and about three digits."""
    decimals = 0 if length >= 1000 else 2 if length >= 1 else 3
    return f"{length:,.{decimals}f} {plan.draft.reading.unit or 'units'}"

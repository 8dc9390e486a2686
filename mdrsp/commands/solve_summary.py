"""What `solve` and `check` print. It is plain text, so no id is ever taken for markup."""

import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import instances
from instances import InputError, Instance, Solution, Verdict
from instances.internal import Draft
from reports.findings.terms import Terms
from reports.presentation.amounts import CostFormat, counted, percentage

if TYPE_CHECKING:
    from solver import Result

_WIDTH = 100
_STATUS_NOTES = {
    "optimal": "proven",
    "gap_limit": "within the gap that was asked for",
    "time_limit": "the best solution found in the time",
    "interrupted": "the best solution found so far",
    "failed": "the best solution found before the error",
}


def show(text: str) -> None:
    """Print to standard output, escaping what its encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:
        raise  # the reader has seen enough, and Typer ends quietly
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def cost_split(verdict: Verdict, currency: str | None = None, *, has_prices: bool = False) -> str:
    """The cost and its parts."""
    costs = CostFormat(currency, has_prices)
    routing, assignment, equipment = costs.parts(
        [verdict.routing_cost, verdict.assignment_cost, verdict.equipment_cost]
    )
    split = f"{_printable(costs.text(verdict.cost))} = routing {routing} + assignment {assignment}"
    return f"{split} + equipment {equipment}" if verdict.equipment_cost else split


def summary(instance: Instance, result: "Result", draft: Draft) -> str:
    """The result for a person to read. It holds the whole solution, with any labels beside the ids."""
    sizes = f"{counted(len(instance.depot_ids), 'depot')}, {counted(len(instance.customer_ids), 'customer')}"
    title = f"{_printable(instance.name)}: {sizes}"
    costs = Terms.of(draft).costs
    bound = costs.with_currency(costs.bound(result.bound, result.objective))
    effort = f"Time    {result.seconds:.2f} s, {counted(result.nodes, 'node')}"
    if result.cause:
        return "\n".join([title, f"Status  infeasible (proven): {_printable(result.cause)}", effort])
    if result.solution is None or result.gap is None:
        status = f"Status  {result.status} (no solution was found, though one may exist)"
        return "\n".join([title, status, f"Bound   {_printable(bound)}", effort])
    given = draft.reading.listed.sites
    names = {site: site for site in instance.ids} | {s.id: f"{s.id} ({s.label})" for s in given if s.label}
    verdict = instances.check(instance, result.solution)
    lines = [
        title,
        f"Status  {result.status} ({_STATUS_NOTES[result.status]})",
        f"Cost    {cost_split(verdict, costs.currency, has_prices=costs.has_prices)}",
        f"Bound   {_printable(bound)}, gap {percentage(result.gap)}",
        effort,
        "",
        *_rings(instance, result.solution, names, costs),
        *_assignments(instance, result.solution, names),
    ]
    return "\n".join(lines)


def _rings(instance: Instance, solution: Solution, names: Mapping[str, str], costs: CostFormat) -> list[str]:
    lines = [] if solution.rings else ["No ring: every customer is assigned to a depot."]
    for number, ring in enumerate(solution.rings, 1):
        cost = _printable(costs.text(instances.check(instance, Solution((ring,), {})).routing_cost))
        lines.append(f"Ring {number}: {counted(len(ring) - 1, 'customer')}, routing {cost}")
        lines += _wrapped("  ", [names[site] for site in (*ring, ring[0])], " ->")
    return lines


def _assignments(instance: Instance, solution: Solution, names: Mapping[str, str]) -> list[str]:
    served = defaultdict(list)
    for customer in instance.customer_ids:
        if customer in solution.assignments:
            served[solution.assignments[customer]].append(names[customer])
    lines = [f"Assigned: {counted(len(solution.assignments), 'customer')}"] if served else []
    for server in instance.ids:
        if server in served:
            lines += _wrapped(f"  to {_printable(names[server])}: ", served[server], ",")
    return lines


def _wrapped(opening: str, ids: Sequence[str], separator: str) -> list[str]:
    """Lines that break between ids and never inside one."""
    lines = [opening + _printable(ids[0])]
    for site in map(_printable, ids[1:]):
        lines[-1] += separator
        if len(lines[-1]) + 1 + len(site) + len(separator) > _WIDTH:
            lines.append("   ")
        lines[-1] += " " + site
    return lines


def _printable(text: str) -> str:
    """Control characters as escapes: a terminal would obey them."""
    return "".join(repr(c)[1:-1] if c < " " or "\x7f" <= c <= "\x9f" else c for c in text)

"""What `solve` and `check` print. It is plain text, so no id is ever taken for markup."""

import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import instances
from instances import InputError, Instance, Verdict
from instances.internal import Draft
from reports.exports import Plan
from reports.exports.trench_text import trench_text
from reports.findings.load_text import depot_text, ports_text, ring_text
from reports.findings.loads import Loads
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
    if instance.candidate_ids:
        sizes += f", {counted(len(instance.candidate_ids), 'candidate')}"
    title = f"{_printable(instance.name)}: {sizes}"
    costs = Terms.of(draft).costs
    bound = costs.with_currency(costs.bound(result.bound, result.objective))
    effort = f"Time    {result.seconds:.2f} s, {counted(result.nodes, 'node')}"
    if result.cpu_seconds is not None:
        effort += f", {result.cpu_seconds:.2f} s of processor time on all workers"
    if result.status == "infeasible":
        cause = f": {_printable(result.cause)}" if result.cause else ""
        return "\n".join([title, f"Status  infeasible (proven){cause}", effort])
    if result.solution is None or result.gap is None:
        status = f"Status  {result.status} (no solution was found, though one may exist)"
        return "\n".join([title, status, f"Bound   {_printable(bound)}", effort])
    plan = Plan(instance, result.solution, result.to_dict(), draft)
    labels = {site.id: f"{site.id} ({site.label})" for site in plan.given if site.label}
    names = {site: site for site in instance.ids} | labels
    verdict = instances.check(instance, result.solution)
    lines = [
        title,
        f"Status  {result.status} ({_STATUS_NOTES[result.status]})",
        f"Cost    {cost_split(verdict, costs.currency, has_prices=costs.has_prices)}",
        f"Bound   {_printable(bound)}, gap {percentage(result.gap)}",
        effort,
        *([f"Trench  {trench}"] if (trench := trench_text(plan)) else []),
        "",
        *_rings(plan, names),
        *_assignments(plan, names),
        *(_depots_and_candidates(plan.loads, names) if plan.loads else ()),
    ]
    return "\n".join(lines)


def _rings(plan: Plan, names: Mapping[str, str]) -> list[str]:
    instance, rings, loads = plan.instance, plan.solution.rings, plan.loads
    lines = [] if rings else ["No ring: every customer is assigned to a depot."]
    for number, ring in enumerate(rings, 1):
        cost = _printable(plan.costs.text(plan.ring_verdict(number).routing_cost))
        candidates = len(set(ring).intersection(instance.candidate_ids))
        sites = counted(len(ring) - 1 - candidates, "customer")
        sites += f", {counted(candidates, 'candidate')}" if candidates else ""
        lines.append(f"Ring {number}: {sites}, routing {cost}")
        if loads:
            lines.append(f"  {_printable(ring_text(loads.rings[number - 1], loads.unit))}")
        lines += _wrapped("  ", [names[site] for site in (*ring, ring[0])], " ->")
    return lines


def _assignments(plan: Plan, names: Mapping[str, str]) -> list[str]:
    instance, assignments = plan.instance, plan.solution.assignments
    served = defaultdict(list)
    for customer in instance.customer_ids:
        if customer in assignments:
            served[assignments[customer]].append(names[customer])
    ports = {site["id"]: site["ports"] for site in plan.sites} if plan.loads else {}
    lines = [f"Assigned: {counted(len(assignments), 'customer')}"] if served else []
    for server in instance.ids:
        if server in served:
            taken = "" if ports.get(server) is None else f", {ports_text(len(served[server]), ports[server])}"
            lines += _wrapped(f"  to {_printable(names[server])}{taken}: ", served[server], ",")
    return lines


def _depots_and_candidates(loads: Loads, names: Mapping[str, str]) -> list[str]:
    lines = [f"Depot {_printable(names[depot.depot])}: {depot_text(depot)}" for depot in loads.depots]
    for words, sites in (("on rings", loads.used_candidates), ("unused", loads.unused_candidates)):
        if sites:
            lines += _wrapped(f"Candidates {words}: ", [names[site] for site in sites], ",")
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

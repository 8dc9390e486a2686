"""`mdrsp check`: a plan's faults and its true cost."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import instances
from flows.display import one_line, say
from instances import Instance, Solution
from instances.internal import Draft, InstanceOptions, PlanFile, read_plan
from mdrsp.commands.instance_options import files_read, show_warnings, with_instance_options
from mdrsp.commands.solve_outputs import Outs, Plots, plan_outputs, write_outputs
from mdrsp.commands.solve_progress import note
from mdrsp.commands.solve_summary import cost_split, show
from reports.exports import Plan
from reports.exports.trench_text import trench_text
from reports.presentation.amounts import CostFormat, counted, percentage

_INVALID = 1
_TOLERANCE = 1e-6  # relative; that of a typical MIP solver's objective
_ROUNDINGS = range(2, 10)  # numbers of decimals to which a file may have rounded its figures
_REMOVE = 'If you edited the plan, remove "objective" and "bound" from the file'


@with_instance_options
def check(
    options: InstanceOptions,
    solution: Annotated[
        Path,
        typer.Argument(
            metavar="PLAN", help="A solution in JSON, or a sheet or layer that --out wrote, edited or not."
        ),
    ],
    out: Outs = None,
    plot: Plots = None,
) -> None:
    """Name each fault of a plan, and recompute its cost."""
    draft = Draft.of(options)
    show_warnings(draft)
    instance = draft.build()
    stated = read_plan(solution, draft, instance)
    outputs = plan_outputs(instance, [*files_read(options, draft), solution], out or (), plot or (), None)
    for warning in stated.warnings:
        say(f"Warning: {one_line(warning)}")
    verdict = instances.check(instance, stated.solution)
    faults = [stated.located(fault) for fault in (*stated.faults, *verdict.faults)]
    document = {"format": 1, "status": "invalid" if faults else "valid", "objective": verdict.cost}
    given = stated.solution if instance.is_protected else replace(stated.solution, routes=())
    plan = Plan(instance, given, document | given.to_dict(), draft)
    cost = cost_split(verdict, draft.rules.currency, has_prices=draft.rules.has_prices)
    figures = [f"Cost{' as listed' if faults else ''}  {cost}"]
    if stated.places is not None:
        figures += _difference(stated.objective, verdict.cost, plan.costs)
    elif not faults:  # an infeasible solution has no cost to hold its claims against
        faults += _false_claims(stated, verdict.cost)
    is_whole = not stated.faults and _can_be_drawn(instance, given)
    figures += [f"Trench  {trench}"] if is_whole and (trench := trench_text(plan)) else []
    heading = f"Invalid: {counted(len(faults), 'fault')}" if faults else "Valid"
    try:
        show("\n".join([heading, *(f"  {one_line(fault)}" for fault in faults), *figures]))
    finally:
        if is_whole:
            write_outputs(outputs, plan)
        for output in () if is_whole else outputs:
            note(f"{output.path} is not written, as these rows do not make whole rings and spokes")
    if faults:
        raise typer.Exit(_INVALID)


def _can_be_drawn(instance: Instance, solution: Solution) -> bool:
    """Whether each site has one place at most, and every link exists. Rules and limits may be broken."""
    number, depots = {site: k for k, site in enumerate(instance.ids)}, set(instance.depot_ids)
    others, hubs = number.keys() - depots, [site for ring in solution.rings for site in ring[1:]]
    placed = Counter([*hubs, *solution.assignments])
    return (
        all(ring[1:] and ring[0] in depots for ring in solution.rings)
        and all(count == 1 and site in others for site, count in placed.items())
        and solution.assignments.keys() <= set(instance.customer_ids)
        and set(solution.assignments.values()) <= depots.union(hubs)
        and all(
            instance.assignment_cost[number[a], number[b]] < math.inf for a, b in solution.assignments.items()
        )
        and all(
            instance.routing_cost[number[ring[k - 1]], number[site]] < math.inf
            for ring in solution.rings
            for k, site in enumerate(ring)
        )
    )


def _difference(stated: float | None, cost: float, costs: CostFormat) -> Iterator[str]:
    if stated is not None and _agrees(stated, cost):
        yield "That is the cost that the file states."
    elif stated is not None:
        share = f" ({percentage(abs(cost - stated) / stated)})" if stated > 0 else ""
        change = f"{costs.text(abs(cost - stated))}{share} {'more' if cost > stated else 'less'}"
        yield one_line(f"That is {change} than the {costs.text(stated)} that the file states.")


def _false_claims(stated: PlanFile, cost: float) -> Iterator[str]:
    if stated.objective is not None and not _agrees(stated.objective, cost):
        yield (
            f"the file states objective {stated.objective:.10g}, but the solution costs {cost:.10g} "
            f"(was it solved with other options, such as --alpha?). {_REMOVE}"
        )
    elif stated.bound is not None and stated.bound > cost and not _agrees(stated.bound, cost):
        claim = f"a lower bound of {stated.bound:.10g}"
        yield f"the file states {claim}, above the solution's cost {cost:.10g}. {_REMOVE}"


def _agrees(figure: float, cost: float) -> bool:
    rounded = figure != 0 and any(figure == round(cost, decimals) for decimals in _ROUNDINGS)
    return rounded or math.isclose(figure, cost, rel_tol=_TOLERANCE)

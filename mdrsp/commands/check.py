"""`mdrsp check`: a solution's faults and its true cost."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

import instances
from instances import SolutionFile
from instances.internal import Draft, InstanceOptions
from mdrsp.commands.instance_options import show_warnings, with_instance_options
from mdrsp.commands.solve_summary import cost_split, show

_INVALID = 1
_TOLERANCE = 1e-6  # relative; that of a typical MIP solver's objective
_ROUNDINGS = range(2, 10)  # numbers of decimals to which a file may have rounded its figures


@with_instance_options
def check(
    options: InstanceOptions,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution in JSON.")],
) -> None:
    """Name each fault of a solution, and recompute its cost."""
    draft = Draft.of(options)
    show_warnings(draft)
    instance = draft.build()
    stated = instances.load_solution(solution)
    verdict = instances.check(instance, stated.solution)
    # An infeasible solution has no cost to hold its claims against.
    faults = verdict.faults or tuple(_false_claims(stated, verdict.cost))
    cost = cost_split(verdict, draft.rules.currency, has_prices=draft.rules.has_prices)
    if not faults:
        show(f"Valid\nCost  {cost}")
        return
    lines = [f"Invalid: {len(faults)} fault{'s' if faults[1:] else ''}", *(f"  {fault}" for fault in faults)]
    show("\n".join([*lines, f"Cost{'' if verdict.feasible else ' as listed'}  {cost}"]))
    raise typer.Exit(_INVALID)


def _false_claims(stated: SolutionFile, cost: float) -> Iterator[str]:
    if stated.objective is not None and not _agrees(stated.objective, cost):
        yield (
            f"the file states objective {stated.objective:.10g}, but the solution costs {cost:.10g} "
            "(was it solved with other options, such as --alpha?)"
        )
    elif stated.bound is not None and stated.bound > cost and not _agrees(stated.bound, cost):
        yield f"the file states a lower bound of {stated.bound:.10g}, above the solution's cost {cost:.10g}"


def _agrees(figure: float, cost: float) -> bool:
    rounded = figure != 0 and any(figure == round(cost, decimals) for decimals in _ROUNDINGS)
    return rounded or math.isclose(figure, cost, rel_tol=_TOLERANCE)

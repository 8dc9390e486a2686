"""`mdrsp solve`: one instance."""

import gc
import json
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.display import one_line, say
from instances import InputError, Instance, Solution
from instances.internal import Draft, InstanceOptions, as_lines
from mdrsp.commands.instance_options import built, files_read, show_warnings, with_instance_options
from mdrsp.commands.signals import stop_on_signals
from mdrsp.commands.solve_long import Attempt, LongOptions
from mdrsp.commands.solve_outputs import (
    Output,
    Outs,
    Plots,
    certificate_output,
    check_certificate_path,
    plan_outputs,
    write_outputs,
)
from mdrsp.commands.solve_progress import compilation_notice, live_line, note
from mdrsp.commands.solve_start import Start
from mdrsp.commands.solve_summary import show, summary
from reports.exports import Plan
from reports.findings.terms import Terms

if TYPE_CHECKING:
    from solver import Result


@with_instance_options
def solve(
    options: InstanceOptions,
    profile: Annotated[str, typer.Option(metavar="NAME", help="The algorithm: fast or paper.")] = "fast",
    heuristic: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="local_search (the default), lkh or none; or FILE.py:FUNCTION to add one.",
        ),
    ] = None,
    separator: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE.py:FUNCTION", help="Add cuts that every solution satisfies."),
    ] = None,
    constraint: Annotated[
        list[str] | None, typer.Option(metavar="FILE.py:FUNCTION", help="Add cuts that change the problem.")
    ] = None,
    solver_seed: Annotated[
        int, typer.Option(metavar="K", help="Search in another order, for the same optimum.")
    ] = 0,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Stop after this many seconds.")] = 7200.0,
    gap: Annotated[float, typer.Option(metavar="G", help="Stop at this relative gap: 0.01 is 1%.")] = 0.0,
    start: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", help="Start from a plan that --out wrote, repaired if it does not fit."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the summary.")] = False,
    out: Outs = None,
    plot: Plots = None,
    certificate: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write a proof of the bound for `mdrsp verify`. A .gz name packs it."
        ),
    ] = None,
    relaxation: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.json", help="Write the root's last point, bound and cuts. --plot then draws it."
        ),
    ] = None,
    keep: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Store the search here. The same command goes on from it."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Share a long search among so many local processes.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Share it on a Dask scheduler, as tcp://HOST:PORT.")
    ] = None,
    cluster: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Share it among the batch jobs that a TOML file describes."),
    ] = None,
) -> None:
    """Solve one instance. Ctrl-C, SIGTERM or an error in the solver gives the best solution so far."""
    draft, instance = built(options)
    first = None if start is None else Start(start, draft, instance)
    inputs = files_read(options, draft)
    outputs = plan_outputs(instance, inputs, out or (), plot or (), relaxation)
    if certificate is not None:
        check_certificate_path(certificate, [*inputs, *filter(None, [start])], outputs)
    _check_limits(time_limit, gap)
    long_options = LongOptions(keep, workers, scheduler, cluster)
    if relaxation and (keep or long_options.is_shared):
        raise InputError("--relaxation needs a solve of its own: leave out --keep and any workers")

    import solver
    from solver.api import warm_up_for
    from solver.profiles import check_certifiable, check_solves

    is_plugin = ":" in (heuristic or "")
    algorithm = replace(solver.Profile.named(profile), solver_seed=solver_seed).variant(
        profile,
        heuristic=None if is_plugin else heuristic,
        separators=separator,
        constraints=constraint,
        heuristics=[heuristic] if heuristic and is_plugin else None,
    )
    if certificate is not None:
        check_certifiable(algorithm)
    check_solves(algorithm, instance, relaxation is not None)
    say("\n".join(map(one_line, as_lines(draft))))
    show_warnings(draft)
    with ExitStack() as stack:
        attempt = Attempt(stack, long_options, instance, algorithm, time_limit)
        with compilation_notice():
            warm_up_for(instance)
        first_solution = first.solution(time_limit) if first else None
        gc.freeze()  # otherwise Python spends a quarter of a second at exit on numba's objects
        stop = stack.enter_context(stop_on_signals())
        with live_line(Terms.of(draft).costs) as on_progress:
            result = attempt.solve(
                gap, first_solution, certificate is not None, relaxation is not None, on_progress
            )
        stop.is_armed = False  # a late signal must not cost the files
        result = attempt.in_all(result)
        try:
            show(json.dumps(result.to_dict()) if as_json else summary(instance, result, draft))
        finally:  # and neither must a closed pipe
            if result.error and result.error.startswith("PluginError"):
                say(f"mdrsp: {result.error.partition(' ')[2]}")
            elif result.error:
                note(f"the solver failed: {' '.join(result.error.split())}")
            if result.cause:
                note(f"{options.source} is infeasible: {result.cause}")
            if certificate is not None and result.certificate is not None:
                outputs.append(certificate_output(certificate, result.certificate))
            elif certificate is not None:
                note(f"{certificate} is not written, as the solve ended before it had a certificate")
            _write_all(outputs, instance, result, draft)
    raise typer.Exit({"failed": 1, "infeasible": 1, "interrupted": stop.exit_status}.get(result.status, 0))


def _check_limits(time_limit: float, gap: float) -> None:
    """The solver checks these too, but by then the user may have waited for it to compile."""
    if not time_limit > 0:
        raise InputError(f"--time-limit must be above 0 seconds, not {time_limit:g}")
    if not 0 <= gap < 1:
        raise InputError(f"--gap must be at least 0 and below 1 (0.01 is 1%), not {gap:g}")


def _write_all(outputs: Sequence[Output], instance: Instance, result: "Result", draft: Draft) -> None:
    point = result.relaxation.to_dict() if result.relaxation else None
    plan = Plan(instance, result.solution or Solution((), {}), result.to_dict(), draft, point)
    for output in outputs:
        if output.needs and getattr(result, output.needs) is None:
            note(f"{output.path} is not written, as there is no {output.needs}")
    if result.relaxation and result.relaxation.point.is_whole:
        note("the root's last point is whole. For a fractional one, try --profile paper or another instance")
    write_outputs([own for own in outputs if not own.needs or getattr(result, own.needs) is not None], plan)

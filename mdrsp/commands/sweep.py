"""`mdrsp sweep`."""

from typing import TYPE_CHECKING, Annotated

import typer

from mdrsp.commands.signals import stop_on_signals

if TYPE_CHECKING:
    from flows.driver.sweep import Outcome, Request
    from flows.planning.plan import SweepPlan

# Every write is atomic and every child process is tethered, so it is safe to leave at any moment.
_CLEAN_STOP_SECONDS = 6.0


def sweep(
    spec: Annotated[str, typer.Argument(metavar="SPEC", help="paper, smoke, ablation or a TOML file.")],
    out: Annotated[
        str | None, typer.Option(metavar="DIR", help="Where the results go. Default: results/SPEC.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local workers. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="An outside Dask scheduler, as tcp://HOST:PORT.")
    ] = None,
    cluster: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A TOML file that describes batch jobs, such as SLURM's."),
    ] = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="fast, paper or a variant, in place of the spec's.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for each cell, in place of the spec's.")
    ] = None,
    certify: Annotated[
        bool, typer.Option("--certify", help="Store a certificate for each cell, finished ones too.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Solve finished cells again, from nothing.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List what would run and what is done, and change nothing.")
    ] = False,
) -> None:
    """Solve every cell of a spec and print the tables. Running it again resumes."""
    from flows.display import say
    from flows.driver.sweep import Request

    request = Request(spec, out, workers, scheduler, profile, time_limit, cluster, certify, force)
    if dry_run:
        _list_cells(request)
        return
    outcome = run_sweep(request)
    print(outcome.tables)
    say(outcome.summary)
    if outcome.failed:
        raise typer.Exit(1)


def run_sweep(request: "Request", plan: "SweepPlan | None" = None) -> "Outcome":
    """Solve what is left, and write the report. A signal ends it with typer.Exit."""
    from flows.display import say, terminal_display
    from flows.driver.sweep import SweepCancelled, open_sweep

    with stop_on_signals(within=_CLEAN_STOP_SECONDS) as stop:
        try:
            with terminal_display() as display, open_sweep(request, display, plan) as opened:
                if opened.ledger.total:
                    from mdrsp.commands.launch import launch

                    launch(opened)
                return opened.outcome or opened.conclude()
        except (KeyboardInterrupt, SweepCancelled) as reason:
            how = "Cancelled in Prefect" if isinstance(reason, SweepCancelled) else "Interrupted"
            say(f"{how}. The work so far is stored, and the same command resumes.")
            raise typer.Exit(stop.exit_status) from None


def _list_cells(request: "Request") -> None:
    from flows.display import Display, printable
    from flows.driver.sweep import overview, read_stored
    from flows.planning.resume import pending_jobs
    from reports import Store

    display = Display()
    plan = request.plan(display)
    request.cluster_file(plan, display)
    stored, checkpoints = read_stored(Store(request.directory), plan, display)
    pending = pending_jobs(plan, stored, checkpoints, request.force)
    position = {job.cell.key: index for index, job in enumerate(pending)}
    for job in sorted(plan.jobs, key=lambda job: position.get(job.cell.key, -1)):
        record = stored.get(job.cell.key)
        action = "run" if job.cell.key in position else "done"
        history = ""
        if record:
            limit = f" at {record.cell.time_limit:g} s" if record.status == "time_limit" else ""
            history = f" ({'' if action == 'done' else 'was '}{record.status}{limit})"
        if action == "run" and pending[position[job.cell.key]].only_proof:
            history = " (only its certificate)"
        elif action == "run" and not request.force and (checkpoint := checkpoints.get(job.cell.key)):
            history = f" (was interrupted after {checkpoint.seconds or 0:.0f} s)"
        print(f"{action:<5}{printable(job.cell)}{history}")
    print(overview(plan, {} if request.force else stored))

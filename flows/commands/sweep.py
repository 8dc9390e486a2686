"""`mdrsp sweep`."""

import os
import signal
import threading
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from flows.driver.sweep import Request

INTERRUPTED = 130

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
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="fast, paper or a variant, in place of the spec's.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for each cell, in place of the spec's.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List what would run and what is done, and change nothing.")
    ] = False,
) -> None:
    """Solve every cell of a spec and print the tables. Running it again resumes."""
    from flows.display import say, terminal_display
    from flows.driver.sweep import Request, open_sweep

    request = Request(spec, out, workers, scheduler, profile, time_limit)
    if dry_run:
        _list_cells(request)
        return
    _bound_interrupts()
    try:
        with terminal_display() as display, open_sweep(request, display) as opened:
            if opened.backlog.total:
                from flows.commands.launch import launch

                launch(opened)
            outcome = opened.outcome or opened.conclude()
    except KeyboardInterrupt:
        say("Interrupted. Finished cells are stored, and the same command resumes.")
        raise
    print(outcome.tables)
    say(outcome.summary)
    if outcome.failed:
        raise typer.Exit(1)


def _list_cells(request: "Request") -> None:
    from flows.display import Display, printable
    from flows.driver.sweep import overview, read_stored
    from flows.planning.resume import is_done, pending_jobs
    from reports import Store

    display = Display()
    plan = request.plan(display)
    stored = read_stored(Store(request.directory), display)
    position = {job.cell.key: index for index, job in enumerate(pending_jobs(plan, stored))}
    for job in sorted(plan.jobs, key=lambda job: position.get(job.cell.key, -1)):
        record = stored.get(job.cell.key)
        action = "done" if is_done(job.cell, record) else "run"
        history = ""
        if record:
            limit = f" at {record.cell.time_limit:g} s" if record.status == "time_limit" else ""
            history = f" ({'' if action == 'done' else 'was '}{record.status}{limit})"
        print(f"{action:<5}{printable(job.cell)}{history}")
    print(overview(plan, stored))


def _bound_interrupts() -> None:
    """Make Ctrl-C final, even if a library swallows it or waits for a server that does not answer."""

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second press must not cut the clean-up short
        timer = threading.Timer(_CLEAN_STOP_SECONDS, os._exit, [INTERRUPTED])
        timer.daemon = True
        timer.start()
        raise KeyboardInterrupt

    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, interrupt)

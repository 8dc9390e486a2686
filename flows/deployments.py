"""The Prefect flows. prefect.yaml deploys them, and `mdrsp sweep` runs the first."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import asdict
from pathlib import Path

from prefect import flow, get_client, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.settings import get_current_settings
from prefect.states import Crashed
from prefect_dask import DaskTaskRunner

import reports
from flows.display import Display
from flows.driver.dispatch import Dispatcher
from flows.driver.sweep import Request, Sweep, open_sweep
from flows.services.cluster import Cluster
from flows.services.process import ServiceError
from flows.services.scheduler import CONNECT_SECONDS, check_scheduler, quieten_dask
from instances import InputError

_ARTIFACT_CHARACTERS = 500_000  # the UI stalls on more, and a proxy may refuse it

# The command has opened its sweep before any server exists. It cannot pass that as a parameter, because
# Prefect sends a flow's parameters to its server, and along with every task.
_OPENED: ContextVar[tuple[Sweep, str] | None] = ContextVar("opened", default=None)


class CellsFailed(Exception):
    """The sweep is over, and some of its cells failed."""


@flow(name="sweep", persist_result=False)
def sweep(
    spec: str = "paper",
    out: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    profile: str | None = None,
    time_limit: float | None = None,
) -> None:
    """Solve the cells of a spec that are not done yet, store them, and write the report.

    Args:
        spec: A bundled spec (paper, smoke or ablation), or the path of a TOML file.
        out: The directory for the results. The default is results/ and the spec's name.
        workers: How many local Dask workers to start. The default is one for each core.
        scheduler: The address of an outside Dask scheduler, in place of local workers.
        profile: A profile or variant to use in place of the spec's.
        time_limit: Seconds for each cell, in place of the spec's.
    """
    # A flow's own code is pickled with every task, and the functions that it calls are not.
    _run(Request(spec, out, workers, scheduler, profile, time_limit))


@flow(name="report", persist_result=False)
def report(spec: str = "paper", out: str | None = None) -> None:
    """Write the tables, the figures and the page again, for the sweep that ran with these parameters.

    Args:
        spec: The sweep's spec. It only serves to find the default directory.
        out: The sweep's directory. The default is results/ and the spec's name.
    """
    directory = Request(spec, out).directory
    written = reports.write_report([directory])
    _publish(str(written), directory)
    for line in (*written.warnings, written.summary, f"Report: {written.directory / 'index.html'}"):
        get_run_logger().info("%s", line)


def run_opened(opened: Sweep, address: str) -> None:
    """Run the flow on a sweep that is open already, with the cluster at this address."""
    token = _OPENED.set((opened, address))
    try:
        sweep(**asdict(opened.request))
    except Exception as error:
        if opened.outcome is None:
            raise
        if not isinstance(error, CellsFailed):
            opened.display.note(f"The results are complete, but Prefect could not be told: {error}")
    finally:
        _OPENED.reset(token)


def _run(request: Request) -> None:
    with ExitStack() as stack:
        opened, address = _OPENED.get() or stack.enter_context(_open(request))
        if opened.backlog.total:
            _solve_cells(opened, address)
        outcome = opened.conclude()
    _publish(outcome.tables, request.directory)
    if outcome.failed:
        raise CellsFailed(outcome.summary)
    get_run_logger().info("%s", outcome.summary)


@contextmanager
def _open(request: Request) -> Iterator[tuple[Sweep, str]]:
    logger = get_run_logger()
    with open_sweep(request, Display(lambda text: logger.info("%s", text))) as opened:
        if not opened.backlog.total:
            yield opened, ""
        elif request.scheduler:
            check_scheduler(request.scheduler)
            yield opened, request.scheduler
        else:
            with Cluster(opened.local_workers, opened.logs / "dask.log") as cluster:
                yield opened, cluster.wait_for_address()


def _solve_cells(opened: Sweep, address: str) -> None:
    api_url = get_current_settings().api.url
    if not api_url:  # each worker would start a server of its own
        raise InputError("PREFECT_API_URL is not set: run this flow as a deployment, or use `mdrsp sweep`")
    quieten_dask()
    with DaskTaskRunner(address=address, client_kwargs={"timeout": CONNECT_SECONDS}) as runner:
        try:
            _ = runner.client
        except OSError as error:
            raise ServiceError(f"cannot reach the Dask scheduler at {address}: {error}") from error
        outside = opened.request.scheduler is not None
        dispatcher = Dispatcher(runner, opened.backlog, opened.display, api_url=api_url, outside=outside)
        dispatcher.run(lambda: opened.lock.publish(opened.backlog.running))
    for task_run_id, cause in dispatcher.lost_runs:
        # It would show as running for ever. If it died before the server heard of it, there is none to mend.
        with suppress(Exception), get_client(sync_client=True) as client:
            client.set_task_run_state(task_run_id, Crashed(message=cause), force=True)


def _publish(tables: str, directory: Path) -> None:
    if len(tables) > _ARTIFACT_CHARACTERS:
        tables = tables[:_ARTIFACT_CHARACTERS].rpartition("\n")[0] + "\n\nThe rest is in the report's folder."
    # Indented, the path is a code block, whatever characters it has.
    place = " ".join(str(directory).splitlines())
    create_markdown_artifact(
        f"{tables}\n\nFrom:\n\n    {place}\n", key="tables", description="Tables 1 and 2"
    )

"""The Prefect flows. prefect.yaml deploys them, and `mdrsp sweep` runs the first."""

import os
import signal
from collections.abc import Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from distributed import Client
from prefect import State, flow, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.exceptions import CancelledRun
from prefect.settings import get_current_settings
from prefect.states import Cancelled

import reports
from flows.display import Display
from flows.driver.cancellation import watch_for_cancel
from flows.driver.lock import Running
from flows.driver.sweep import Request, Sweep, SweepCancelled, open_sweep
from flows.driver.window import Window
from flows.services.cluster import Cluster
from instances import InputError

_ARTIFACT_CHARACTERS = 500_000  # the UI stalls on more, and a proxy may refuse it


@dataclass(frozen=True)
class _Opened:
    sweep: Sweep
    cluster: Cluster
    client: Client
    on_sigterm: Any
    """The command's handler, which Prefect replaces with its own as a flow starts."""


# The command has opened its sweep before any server exists. It cannot pass that as a parameter, because
# Prefect sends a flow's parameters to its server, and to every worker.
_OPENED: ContextVar[_Opened | None] = ContextVar("opened", default=None)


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
    cluster: str | None = None,
    certify: bool = False,
    force: bool = False,
) -> State[Any] | None:
    """Solve the cells of a spec that are not done yet, store them, and write the report.

    Args:
        spec: A bundled spec (paper, smoke or ablation), or the path of a TOML file.
        out: The directory for the results. The default is results/ and the spec's name.
        workers: How many local Dask workers to start. The default is one for each core.
        scheduler: The address of an outside Dask scheduler, in place of local workers.
        profile: A profile or variant to use in place of the spec's.
        time_limit: Seconds for each cell, in place of the spec's.
        cluster: The path of a TOML file that describes batch jobs, in place of local workers.
        certify: Whether to store a certificate for each cell, whatever the spec says.
        force: Whether to solve finished cells again.
    """
    # A flow's own code is pickled for the workers, and the functions that it calls are not.
    return _run(Request(spec, out, workers, scheduler, profile, time_limit, cluster, certify, force))


@flow(name="report", persist_result=False)
def report(spec: str = "paper", out: str | None = None) -> None:
    """Write the tables, the figures and the page again, for the sweep that ran with these parameters.

    Args:
        spec: The sweep's spec. It only serves to find the default directory.
        out: The sweep's directory. The default is results/ and the spec's name.
    """
    directory = _in_users_folder(Request(spec, out)).directory
    written = reports.write_report([directory])
    _publish(str(written), directory)
    for line in (*written.warnings, written.summary, f"Report: {written.directory / 'index.html'}"):
        get_run_logger().info("%s", line)


def run_opened(opened: Sweep, cluster: Cluster, client: Client) -> None:
    """Run the flow on a sweep that is open already. Raises SweepCancelled."""
    token = _OPENED.set(_Opened(opened, cluster, client, signal.getsignal(signal.SIGTERM)))
    try:
        sweep(**asdict(opened.request))
    except CancelledRun:
        if opened.outcome is None:
            raise SweepCancelled from None
    except Exception as error:
        if opened.outcome is None:
            raise
        if not isinstance(error, CellsFailed):
            opened.display.note(f"The results are complete, but Prefect could not be told: {error}")
    finally:
        _OPENED.reset(token)


def _run(request: Request) -> State[Any] | None:
    try:
        with _solved(request) as opened:
            outcome = opened.conclude()
    except SweepCancelled:
        return Cancelled(message="The work so far is stored, and the same parameters resume.")
    _publish(outcome.tables, opened.request.directory)
    if outcome.failed:
        raise CellsFailed(outcome.summary)
    get_run_logger().info("%s", outcome.summary)
    return None


@contextmanager
def _solved(request: Request) -> Iterator[Sweep]:
    """The sweep, still holding its directory, once every cell is stored."""
    if given := _OPENED.get():
        signal.signal(signal.SIGTERM, given.on_sigterm)
        _solve_cells(given.sweep, given.cluster, given.client)
        yield given.sweep
        return
    logger = get_run_logger()
    with open_sweep(_in_users_folder(request), Display(lambda text: logger.info("%s", text))) as opened:
        if opened.ledger.total:
            with closing(opened.start_cluster()) as cluster, cluster.connect() as client:
                _solve_cells(opened, cluster, client)
        yield opened


def _solve_cells(opened: Sweep, cluster: Cluster, client: Client) -> None:
    api_url = get_current_settings().api.url
    if not api_url:  # each worker would start a server of its own
        raise InputError("PREFECT_API_URL is not set: run this flow as a deployment, or use `mdrsp sweep`")
    with watch_for_cancel() as cancelled:

        def on_tick(running: list[Running]) -> None:
            opened.lock.publish(running)
            if cancelled.is_set():
                raise SweepCancelled

        Window(client, cluster, opened.ledger, opened.display, api_url).run(on_tick)
    client.close()
    cluster.close()  # the report can take minutes, and needs no job


def _in_users_folder(request: Request) -> Request:
    """A deployment runs in a temporary folder, and prefect.yaml names the one that its paths start from."""
    return request.within(os.environ.get("MDRSP_FOLDER", ""))


def _publish(tables: str, directory: Path) -> None:
    if len(tables) > _ARTIFACT_CHARACTERS:
        tables = tables[:_ARTIFACT_CHARACTERS].rpartition("\n")[0] + "\n\nThe rest is in the report's folder."
    # Indented, the path is a code block, whatever characters it has.
    place = " ".join(str(directory).splitlines())
    create_markdown_artifact(
        f"{tables}\n\nFrom:\n\n    {place}\n", key="tables", description="Tables 1 and 2"
    )

"""Starting what `mdrsp sweep` runs on, and stopping it again."""

import os
from contextlib import ExitStack

from flows.driver.sweep import Sweep
from flows.services.cluster import Cluster
from flows.services.environment import keep_private, keep_quiet
from flows.services.process import ServiceError
from flows.services.server import Server, server_fault

_FLUSH_SECONDS = 2.0


def launch(sweep: Sweep) -> None:
    """Solve the sweep's cells in a flow run, on the user's server and cluster or else on its own."""
    keep_private()
    keep_quiet()
    # Cells are solved and stored without the server. If it has gone by the end, five retries of each last
    # message would hold the tables back for minutes.
    os.environ.setdefault("PREFECT_CLIENT_MAX_RETRIES", "2")
    api_url, address = os.environ.get("PREFECT_API_URL"), sweep.request.scheduler
    if api_url and (fault := server_fault(api_url)):
        raise ServiceError(
            f"cannot reach the Prefect API at {api_url}: {fault}. "
            "Start that server, or unset PREFECT_API_URL and the sweep starts its own."
        )
    with ExitStack() as stack:
        # Both start while this process imports Prefect.
        server = None if api_url else stack.enter_context(Server(sweep.logs / "prefect.log"))
        if server:
            os.environ["PREFECT_API_URL"] = server.api_url
            os.environ["PREFECT_LOGGING_TO_API_ENABLED"] = "false"  # nobody could read them there
        if address is None:
            cluster = stack.enter_context(Cluster(sweep.local_workers, sweep.logs / "dask.log"))

        from flows.services.scheduler import check_scheduler, quieten_dask

        quieten_dask()
        if address is not None:
            check_scheduler(address)

        from prefect.events.worker import EventsWorker

        from flows.deployments import run_opened

        if server:
            server.wait_until_up()
            # Otherwise Python's exit would wait to deliver the last events to a server that is gone.
            stack.callback(EventsWorker.drain_all, timeout=_FLUSH_SECONDS)
        run_opened(sweep, address or cluster.wait_for_address())

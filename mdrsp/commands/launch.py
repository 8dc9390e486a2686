"""Starting what `mdrsp sweep` runs on, and stopping it again."""

import os
import warnings
from contextlib import ExitStack, closing
from typing import Any

from flows.driver.sweep import Sweep
from flows.network import keep_private
from flows.quick_imports import without_collecting
from flows.services.server import Server, check_server

_FLUSH_SECONDS = 2.0


def launch(sweep: Sweep) -> None:
    """Solve the sweep's cells in a flow run, on the user's server and cluster or else on its own."""
    keep_private()
    # The terminal is the progress bar's. A server still gets Prefect's logs.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    # Cells are solved and stored without the server. If it has gone by the end, five retries of each last
    # message would hold the tables back for minutes.
    os.environ.setdefault("PREFECT_CLIENT_MAX_RETRIES", "2")
    warnings.filterwarnings("ignore", "Failed to create the Prefect home")  # a sweep needs none
    with ExitStack() as stack:
        # Both start while this process imports Prefect, though its profile may then name another server.
        server = None
        if not os.environ.get("PREFECT_API_URL"):
            server = stack.enter_context(Server(sweep.logs / "prefect.log", host=sweep.host))
        cluster = stack.enter_context(closing(sweep.start_cluster()))
        with without_collecting():
            from prefect import settings

            from flows.deployments import run_opened
            from flows.worker.prefect_internals import flush

        if api_url := settings.get_current_settings().api.url:
            if server:
                server.close()
            check_server(api_url)
        client = stack.enter_context(cluster.connect())
        if server and not api_url:
            ours: dict[Any, Any] = {
                settings.PREFECT_API_URL: server.api_url,
                settings.PREFECT_API_AUTH_STRING: server.password,
                settings.PREFECT_LOGGING_TO_API_ENABLED: False,  # nobody could read them there
            }
            stack.enter_context(settings.temporary_settings(ours))
            server.wait_until_up()
            # Otherwise Python's exit would wait to deliver the last events to a server that is gone.
            stack.callback(flush, _FLUSH_SECONDS)
        run_opened(sweep, cluster, client)

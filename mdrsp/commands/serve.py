"""`mdrsp serve`."""

from typing import Annotated

import typer

from mdrsp.commands.signals import stop_on_signals


def serve(port: Annotated[int, typer.Option(metavar="N", help="The port, on loopback.")] = 4200) -> None:
    """Run Prefect's server, its UI and a worker, with the sweep's deployments, until Ctrl-C."""
    from flows.display import say
    from flows.services.serve import serve_deployments

    with stop_on_signals() as stop:
        try:
            serve_deployments(port)
        except KeyboardInterrupt:
            say("Stopped.")
            raise typer.Exit(stop.exit_status) from None

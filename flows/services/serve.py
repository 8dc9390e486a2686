"""A Prefect server and a worker, with the deployments of prefect.yaml."""

import os
import shlex
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx

from flows.display import say
from flows.network import keep_private
from flows.services.process import Service, ServiceError, python_module
from flows.services.server import Server, prefect_home

_DEPLOYMENTS = Path(__file__).with_name("prefect.yaml")  # in a clone, a link to the one at its top
_POOL = "mdrsp"  # as in prefect.yaml
_WORKER_GRACE_SECONDS = 4.0  # in which a running flow tells the server that it was stopped

_INSTRUCTIONS = """\
Prefect's UI is at {address}

In another terminal:

    export PREFECT_API_URL={api_url}
    {prefect} deployment run sweep/smoke --watch
    {prefect} deployment run sweep/paper -p workers=2 --watch
    {prefect} deployment run report/tables -p spec=smoke --watch

Results go to {results}, and the logs are in {logs}
Ctrl-C stops the server and the worker."""


def serve_deployments(port: int) -> None:
    """Run until interrupted. Raises ServiceError if the server or the worker stops."""
    keep_private()
    logs = prefect_home() / "mdrsp" / f"serve-{port}"
    with Server(logs / "server.log", port=port, lasting=True) as server:
        say("Starting a Prefect server and a worker.")
        # PWD is stale after `make -C`, and prefect.yaml takes the folder of relative paths from it.
        os.environ.update(PREFECT_API_URL=server.api_url, PWD=os.getcwd())
        os.environ.setdefault("PREFECT_WORKER_QUERY_SECONDS", "2")
        server.wait_until_up()
        # The worker creates its pool. `prefect work-pool create` would fetch a template from the internet.
        command = python_module("prefect", "worker", "start", "--pool", _POOL, "--type", "process")
        with Service(
            "the Prefect worker", command, logs / "worker.log", grace=_WORKER_GRACE_SECONDS
        ) as worker:
            worker.wait_for(lambda: _pool_exists(server.api_url))
            _deploy(worker.scratch)
            prefect = shlex.quote(os.path.relpath(Path(sys.executable).with_name("prefect")))
            places = {"results": Path("results").absolute(), "logs": logs, "prefect": prefect}
            print(_INSTRUCTIONS.format(address=server.address, api_url=server.api_url, **places), flush=True)
            while True:
                server.check_alive()
                worker.check_alive()
                time.sleep(0.5)


def _pool_exists(api_url: str) -> bool:
    user, _, password = os.environ.get("PREFECT_API_AUTH_STRING", "").partition(":")
    with suppress(httpx.HTTPError):
        return httpx.get(f"{api_url}/work_pools/{_POOL}", auth=(user, password) if user else None).is_success
    return False


def _deploy(folder: Path) -> None:
    """From a folder of ours, since Prefect imports from the one that it runs in, and writes to it."""
    (folder / _DEPLOYMENTS.name).write_bytes(_DEPLOYMENTS.read_bytes())
    command = python_module("prefect", "deploy", "--all", "--no-prompt")
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        raise ServiceError(f"cannot deploy prefect.yaml:\n{done.stdout}{done.stderr}")

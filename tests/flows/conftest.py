import os
import shutil
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import solver
from flows.services.server import Server
from tests.flows.harness import BIN, BRANCHING_OPTIONS, CALM_DASK, Command, Faults, OutsideCluster

# By the first of these fixtures that a test uses. Each group is one process's work, so none may be long.
GROUPS = {"shared_cluster": "cluster", "slurm": "server", "shared_server": "server", "served": "served"}

FORKING = Path(__file__).with_name("forking.py")


@pytest.hookimpl(tryfirst=True)  # xdist reads the marks in the same hook
def pytest_collection_modifyitems(items):
    """Send the tests that share a service to one process, so that it starts only there."""
    for item in items:
        if group := next((GROUPS[name] for name in GROUPS if name in item.fixturenames), None):
            item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def compiled():
    """Compile once here, and not in a worker while a test waits for it."""
    solver.warm_up(limits=True)


@pytest.fixture(scope="session")
def prefect_home(tmp_path_factory, pytestconfig):
    """Making Prefect's empty database takes longer than most tests, so pytest's cache keeps it."""
    home, kept = tmp_path_factory.mktemp("prefect"), pytestconfig.cache.mkdir("prefect")
    shutil.copytree(kept, home / "mdrsp")
    yield home
    for database in home.glob("mdrsp/empty-*.db"):
        shutil.copy(database, kept)


@pytest.fixture(scope="session")
def shared_faults(tmp_path_factory):
    return Faults(tmp_path_factory.mktemp("faults"))


@pytest.fixture
def faults(shared_faults, compiled):
    shared_faults.reset()
    return shared_faults


@pytest.fixture(scope="session")
def sweep_environment(prefect_home, shared_faults):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    private = {"PREFECT_HOME": str(prefect_home), "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}
    return inherited | private | CALM_DASK | shared_faults.environment


@pytest.fixture(scope="session")
def shared_server(prefect_home):
    """The environment that leads to it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_HOME", str(prefect_home))
        server = Server(prefect_home / "shared.log")
    with server:
        server.wait_until_up()
        yield {"PREFECT_API_URL": server.api_url, "PREFECT_API_AUTH_STRING": server.password}


@pytest.fixture(scope="session")
def shared_cluster(tmp_path_factory, shared_faults, compiled):
    with ExitStack() as stack:
        cluster = OutsideCluster(tmp_path_factory.mktemp("cluster"), stack, shared_faults.environment)
        for _ in range(2):
            cluster.add_worker("--memory-limit", "1GB", "--preload-nanny", FORKING)
        yield cluster


@pytest.fixture
def launch(tmp_path, sweep_environment):
    """Starts `mdrsp` in the test's folder."""
    with ExitStack() as stack:

        def start(*arguments, prefix=(), program=BIN / "mdrsp", **environment):
            command = Command([*prefix, program, *arguments], tmp_path, sweep_environment | environment)
            stack.callback(command.close)
            return command

        yield start


@pytest.fixture
def long_solve(launch):
    """Starts a solve of the file that `write_branching` has made, which stalls like a worker's."""

    def start(*options, **environment):
        arguments = "solve", "long.csv", *BRANCHING_OPTIONS, "--json", *options
        return launch(
            *arguments, prefix=[sys.executable, "-P"], program=FORKING.with_name("faults.py"), **environment
        )

    return start


@pytest.fixture
def new_cluster(tmp_path, faults):
    with ExitStack() as stack:
        yield lambda **environment: OutsideCluster(tmp_path, stack, faults.environment | environment)


@pytest.fixture
def shared_sweep(launch, shared_cluster, shared_server):
    """Starts a sweep into `out`, on the server and the outside cluster that the tests share."""

    def start(spec, *options, **environment):
        arguments = ["sweep", spec, "--out", "out", "--scheduler", shared_cluster.address, *options]
        return launch(*arguments, **shared_server | environment)

    return start

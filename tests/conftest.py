import os
import signal
from pathlib import Path

import certifi
import pytest

os.environ.setdefault("DO_NOT_TRACK", "1")
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
# The tests fill the cores already, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(Path(__file__).with_name("startup")), os.environ.get("PYTHONPATH")])
)
# A shell starts background jobs with Ctrl-C ignored, and the processes that tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

SLOW_FIXTURES = {"slurm", "browser", "served", "new_cluster", "shared_cluster"}
"""A test that uses one of these is slow without being marked."""


@pytest.hookimpl(tryfirst=True)  # `-m` chooses in the same hook
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    return (os.cpu_count() or 1) + 1


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Fill numba's cache before the test processes start, or each would compile the kernels for itself."""
    import solver
    from solver.search.compilation import compile_kernels

    solver.warm_up(limits=True)
    compile_kernels(protected=True)


@pytest.fixture(scope="session", autouse=True)
def one_certificate(tmp_path_factory):
    """Each of Prefect's clients reads every trusted certificate, and no test speaks to an outside host."""
    end, file = "-----END CERTIFICATE-----\n", tmp_path_factory.mktemp("trust") / "one.pem"
    file.write_text(certifi.contents().partition(end)[0] + end)
    os.environ["SSL_CERT_FILE"] = str(file)


@pytest.fixture(scope="session")
def outside_data():
    """The folder of TSPLIB and multi-depot TSP files, which are not ours to ship."""
    folder = os.environ.get("MDRSP_DATA")
    if not folder:
        pytest.skip("MDRSP_DATA is unset: it names the folder of outside instances")
    return Path(folder).resolve()

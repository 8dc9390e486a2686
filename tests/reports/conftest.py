import pytest

from reports.findings.merge import merge
from reports.store.directory import read_sweep
from tests.reports.browser import launch
from tests.reports.sweeps import write_sweep


@pytest.fixture
def merged(tmp_path):
    """Stores each list of results in a directory of its own, and merges them."""

    def build(*sweeps, missing=()):
        paths = [write_sweep(tmp_path / f"run{k}", results, missing) for k, results in enumerate(sweeps)]
        return merge({path: read_sweep(path) for path in paths})

    return build


@pytest.fixture(scope="session")
def browser():
    """One window for all the tests, since each new one starts several processes."""
    with launch() as running:
        window = running.new_context()
        window.new_page()  # keeps it open
        yield window

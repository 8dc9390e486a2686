import pytest

import solver


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Otherwise the first solve would say that it compiles."""
    solver.warm_up()

import json
from pathlib import Path

import pytest

from tests.streets.grids import grid_lines, layer

EXAMPLES = Path(__file__).parents[2] / "examples"
SITES = """id,role,x,y,note
base,depot,5,-1,
007,customer,21,5,=1+1
=mill,customer,15,21,
farm,customer,-2,15,
shed,customer,34,10,
"""


@pytest.fixture
def village(tmp_path, monkeypatch):
    """The arguments for four blocks of streets, with a dead end that leads to the shed."""
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_text(SITES)
    Path("streets.geojson").write_text(json.dumps(layer([*grid_lines(3, 3), ((20, 10), (30, 10))])))
    return "sites.csv", "--network", "streets.geojson", "--ring-price", 1, "--spoke-price", 10


@pytest.fixture
def monaco():
    return {"source": EXAMPLES / "monaco.csv", "network": EXAMPLES / "monaco-streets.geojson"}

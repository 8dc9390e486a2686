"""A sweep along streets, on a real server and a cluster."""

import shutil

import mdrsp
from tests.streets.test_stored import STORED

SPEC = """instances = ["sites.csv"]
network = "streets.geojson"
price_factor = "duct"
ring_price = 1
spoke_price = 10
protected = [false, true]
require_links = ["", "built.csv"]
"""


def test_protection_and_built_links_are_axes(shared_sweep, tmp_path):
    for name in ("sites.csv", "streets.geojson"):
        shutil.copy(STORED / name, tmp_path)
    (tmp_path / "built.csv").write_text("from,to,kind\nshed,base,spoke\n")
    (tmp_path / "spec.toml").write_text(SPEC)
    shared_sweep("spec.toml").finish()
    rows = mdrsp.load_results(tmp_path / "out").to_pylist()
    assert sorted(row["objective"] for row in rows) == [108, 280, 405, 405]

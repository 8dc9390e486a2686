"""The map and a sweep's page draw each link along its streets, in headless Chromium."""

import shutil

import pytest

from reports import write_report
from tests.command_line import mdrsp
from tests.reports.test_map import MODEL, opened
from tests.streets.test_stored import STORED

pytestmark = [
    pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed"),
    pytest.mark.xdist_group("browser"),
]


def test_the_map(browser, tmp_path):
    assert (
        mdrsp("check", STORED / "village.json", STORED / "plan.csv", "--plot", tmp_path / "p.html").status
        == 0
    )
    with opened(browser, (tmp_path / "p.html").as_uri()) as page:
        assert page.evaluate(f"{MODEL}('spokes').data_source.data.x") == [[34, 30, 20, 20, 21]]
        assert "99.00 units of trench (79.00 units at the full price), for 110.00" in page.inner_text(
            "#trench"
        )
        assert "20.00 units" in page.evaluate(f"{MODEL}('sites').data_source.data['length']")
        assert "keeps every rule" in page.inner_text("#outcome")


def test_the_page_of_a_stored_sweep(browser, tmp_path):
    write_report(STORED / "sweep", tmp_path)
    page = browser.new_page()
    page.goto((tmp_path / "index.html").as_uri())
    page.locator("tr", has_text="280.00").first.click()
    ring = page.locator("svg.solution polygon").last.get_attribute("points")
    assert len(ring.split()) == 2 * 21
    page.close()

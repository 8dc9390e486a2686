"""index.html in headless Chromium."""

import shutil
from dataclasses import replace

import pytest

from instances import Solution
from reports import write_report
from tests.reports.sweeps import bundled, cell_of, failed, failed_midway, grid, record_of, solved, write_sweep

pytestmark = [
    pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed"),
    pytest.mark.xdist_group("browser"),
]

HOSTILE = '</script><script>window.ran=1</script><img src=x id="injected">_&%|'


@pytest.fixture(scope="module")
def page_file(tmp_path_factory):
    """112 rows in Table 2, and in Table 1 one cell of each awkward kind."""
    ids = (HOSTILE, "b", "c")
    bare = replace(bundled("eil51"), name=HOSTILE, depot_ids=ids, coordinates=None)
    results = [
        *grid(["bays29"], ("paper", "1", "2"), ("fast", "paper", HOSTILE)),
        *(solved("eil51", 3, alpha, gap=0.1) for alpha in (3, 5, 7)),
        failed("eil51", 3, 9),
        (bare, record_of(bare, cell_of(bare), host=HOSTILE, stage_seconds={HOSTILE: 1.0}, trace_points=1)),
        failed("eil76", error=HOSTILE),
        solved("eil76", 4, solution=Solution((("D1", "nowhere"), ()), {}), trace=(), cuts={}, cut_seconds={}),
    ]
    directory = write_sweep(tmp_path_factory.mktemp("sweep"), results, missing=[solved("eil101")])
    return write_report(directory).directory / "index.html"


@pytest.fixture
def page(browser, page_file):
    """The open page. Each test also fails on a console message, an exception or a request."""
    tab = browser.new_page()
    problems, requests = [], []
    tab.on("console", lambda message: problems.append(message.text))
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(page_file.as_uri())
    yield tab
    tab.close()
    assert (problems, requests) == ([], [page_file.as_uri()])


def column(page, table, heading):
    position = page.locator(f"#{table} .headings th").all_inner_texts().index(heading) + 1
    return page.locator(f"#{table} tbody td:nth-child({position})").all_inner_texts()


def test_the_verdict_and_its_alarms_come_first(page):
    counts = [
        page.inner_text(f"#count-{name} b") for name in ("optimal", "limited", "failed", "invalid", "missing")
    ]
    assert counts == ["136", "3", "2", "1", "1"]
    assert "'nowhere', which is not a site" in page.inner_text("#verdict .notice.error")
    assert page.locator("figure svg").count() == 4
    assert page.locator("#opening figure svg").count() == 2


def test_sorting_is_numeric_covers_every_page_and_leaves_averages_alone(page):
    averages = page.inner_text("#table2 tfoot")
    for descending in (False, True):
        page.click("#table2 th >> text='opt'")
        costs = column(page, "table2", "opt")
        page.click("#table2 .next")
        costs += column(page, "table2", "opt")
        assert (len(costs), costs.pop()) == (112, "")
        numbers = [float(cost.rstrip("*")) for cost in costs]
        assert numbers == sorted(numbers, reverse=descending)
    assert page.inner_text("#table2 tfoot") == averages


def test_the_filter_finds_rows_beyond_the_first_page(page):
    page.fill("#table2 input", "EIL51 limit")
    assert column(page, "table2", "α") == ["3", "5", "7"]


def test_every_column_is_explained(page):
    for table in page.locator(".table").all():
        assert table.locator(".headings th").count() == table.locator(".meanings dd:not(:empty)").count() > 0


def test_a_cell_shows_its_solution_progress_times_and_provenance(page):
    link = page.locator("#table1 a", has_text="bays29").first
    link.click()
    page.wait_for_selector("svg.solution")
    drawn = [page.locator(f".solution {tag}").count() for tag in ("rect", "circle", "polygon", "polyline")]
    assert drawn == [3, 29, 1, 14]
    assert page.locator(".progress path").count() == 2
    for words in ("root", "7 cuts", "Test CPU", "10.0.0", bundled().content_hash):
        assert words in page.inner_text("#cell")
    page.keyboard.press("Escape")
    page.wait_for_selector("#cell", state="hidden")
    link.click()
    assert page.wait_for_selector("#cell").is_visible()


def test_a_failed_cell_shows_its_error_and_any_solution_that_it_reached(browser, tmp_path):
    report = write_report(write_sweep(tmp_path, [failed_midway(), failed("eil51")]), cell_figures=True)
    assert report.failed and report.summary.startswith("0 of 2 cells optimal, 2 failed")
    for cell, error, drawings in ((0, "HiGHS broke", 1), (1, "out of memory", 0)):
        with browser.new_page() as tab:
            tab.goto(f"{(report.directory / 'index.html').as_uri()}#cell-{cell}")
            assert error in tab.inner_text("#cell .notice.error")
            assert tab.locator("svg.solution").count() == drawings


def test_every_cell_opens_and_names_stay_text(page):
    texts = page.evaluate(
        """() => Array.from({length: 143}, (_, k) => {
            history.replaceState(null, "", `#cell-${k}`);
            dispatchEvent(new HashChangeEvent("hashchange"));
            if (document.getElementById("injected") || window.ran) throw new Error("markup was injected");
            return document.getElementById("cell").textContent;
        })"""
    )
    assert len(set(texts)) == 143
    assert sum(f"ring of {HOSTILE}" in text and "no coordinates" in text for text in texts) == 1
    assert f"{HOSTILE} †" in column(page, "table1", "Name")
    assert HOSTILE in column(page, "ablation", "Profile")


def test_a_phone_needs_no_sideways_scrolling_outside_the_tables(page):
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#table1 a").first.click()
    page.wait_for_selector("svg.solution")
    assert page.eval_on_selector("#cell", "dialog => dialog.scrollWidth <= dialog.clientWidth")

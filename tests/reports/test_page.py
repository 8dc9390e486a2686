"""index.html in headless Chromium."""

import re
import shutil
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from instances import Solution
from reports import Store, write_report
from tests.reports.sweeps import (
    bundled,
    cell_of,
    failed,
    failed_midway,
    grid,
    impossible,
    plan_of,
    record_of,
    solved,
    write_sweep,
)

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
    assert (problems, {address.partition("#")[0] for address in requests}) == ([], {page_file.as_uri()})


def column(page, table, heading):
    position = page.locator(f"#{table} .headings th").all_inner_texts().index(heading) + 1
    return page.locator(f"#{table} tbody td:nth-child({position})").all_inner_texts()


def test_the_verdict_and_its_alarms_come_first(page):
    counts = [
        page.inner_text(f"#count-{name} b") for name in ("optimal", "limited", "failed", "invalid", "missing")
    ]
    assert counts == ["136", "3", "2", "1", "1"]
    assert "'nowhere', which is not a site" in page.inner_text("#headline .notice.error")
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


@pytest.mark.parametrize(
    ("query", "alphas"),
    [("51 9", ["9"]), ("il51 alpha>=5 gap > 9.9", ["5", "7"]), ("status=fail", ["9"]), ("EÏL-51 α<5", ["3"])],
)
def test_the_filter_takes_parts_of_names_and_conditions(page, query, alphas):
    page.fill("#table2 input", f"name=eil {query}")
    assert column(page, "table2", "α") == alphas


def test_the_filter_takes_any_part_of_a_number(page):
    cost = column(page, "table2", "opt")[0]
    for part in (cost, cost[:-2], cost.split(".")[0], cost[-5:], f"{int(float(cost)):,}"):
        page.fill("#table2 input", part)
        assert cost in column(page, "table2", "opt") and "of 112" not in page.inner_text("#table2 output")


def test_closing_going_back_and_reloading_keep_the_sort_the_filter_and_the_scroll(page):
    def arrangement():
        page.wait_for_function("() => !location.hash && !document.querySelector('dialog').open")
        return column(page, "table2", "opt"), page.input_value("#table2 input"), page.evaluate("scrollY")

    page.fill("#table2 input", "bays")
    page.dblclick("#table2 th >> text='opt'")
    page.click("#table2 .next")
    link = page.locator("#table2 tbody a").nth(2)
    link.scroll_into_view_if_needed()
    before, steps = arrangement(), page.evaluate("history.length")
    assert len(before[0]) == 8 and before[2] > 1000
    for close in (lambda: page.click("#cell-close"), lambda: page.keyboard.press("Escape"), page.go_back):
        link.click()
        page.click("#cell-next")
        assert page.url.endswith(page.locator("#table2 tbody a").nth(3).get_attribute("href"))
        page.mouse.move(2, 300)
        page.mouse.wheel(0, 2000)
        close()
        assert arrangement() == before
    assert page.evaluate("history.length") == steps + 1
    page.reload()
    assert arrangement() == before
    page.goto("about:blank")
    page.go_back()
    assert arrangement() == before


def test_every_table_and_figure_downloads_from_a_page_that_was_sent_on_alone(browser, page_file, tmp_path):
    folder = page_file.parent
    wanted = [*folder.glob("*.csv"), *folder.glob("figures/*"), *folder.glob("*.tex")]
    wanted.remove(folder / "tables.tex")
    with browser.new_page() as tab:
        tab.goto(Path(shutil.copy(page_file, tmp_path)).as_uri())
        for file in wanted:
            with tab.expect_download() as download:
                tab.click(f"a[download='{file.name}']")
            assert download.value.suggested_filename == file.name
            assert download.value.path().read_bytes() == file.read_bytes()
            tab.wait_for_timeout(110)  # Chromium drops downloads beyond ten a second
        tab.locator("#table1 tbody a", has_text="bays29").first.click()
        with tab.expect_download() as download:
            tab.click("a[download^='solution-']")
        assert len(ElementTree.parse(download.value.path()).findall("{*}circle")) == 29
    assert len(wanted) == 20


def test_a_link_holds_the_key_and_outlives_new_rows(browser, tmp_path):
    wanted, twin = solved("eil51"), solved("eil51", label="twin")
    key = wanted[1].cell.key
    page_file = write_report(write_sweep(tmp_path, [wanted])).directory / "index.html"
    assert re.findall('href="(#cell-[^"]*)">eil', page_file.read_text(encoding="utf-8"))[0] == f"#cell-{key}"
    write_report(write_sweep(tmp_path, [solved(), wanted, twin]))
    with browser.new_page() as tab:
        tab.goto(f"{page_file.as_uri()}#cell-{key}")
        assert tab.inner_text("#cell-title") == str(wanted[1].cell) and not tab.is_visible("#cell .warning")
        tab.click("#cell-close")
        tab.click("#table1 >> text=twin")
        tab.reload()
        assert tab.inner_text("#cell-title") == str(twin[1].cell)
        tab.goto(f"{page_file.as_uri()}#cell-0")
        tab.wait_for_url(re.compile(f"#cell-{solved()[1].cell.key}$"))
        assert "held a position" in tab.inner_text("#cell .warning")
        tab.goto(f"{page_file.as_uri()}#cell-{key[::-1]}")
        assert tab.wait_for_selector("#no-such-cell") and not tab.is_visible("#cell")


def test_an_interrupted_cell_shows_its_checkpoint(browser, tmp_path):
    instance, record = solved(gap=0.25, status="interrupted")
    store = Store(write_sweep(tmp_path, [], missing=[(instance, record)]))
    store.put_instance(instance)
    store.put_checkpoint(record)
    with browser.new_page() as tab:
        tab.goto((write_report(tmp_path).directory / "index.html").as_uri())
        assert [tab.inner_text(f"#count-{name} b") for name in ("interrupted", "missing")] == ["1", "0"]
        tab.click("#table1 tbody a")
        assert f"{record.objective:.4f}" in tab.inner_text("#cell") and tab.is_visible("svg.solution")


def test_a_study_speaks_of_money_and_sets_two_plans_side_by_side(browser, tmp_path):
    prices = {"ring_price": 90, "spoke_price": 60, "currency": HOSTILE}
    results = [plan_of(**prices, hub_cost=cost, every=every) for cost, every in ((5, 2), (900, 4), (1e6, 2))]
    results.append(impossible(plan_of(**prices, hub_cost=7)))
    costs = [round(record.objective) for _, record in results[:3]]
    with browser.new_page() as tab:
        tab.goto((write_report(write_sweep(tmp_path, results)).directory / "index.html").as_uri())
        assert not re.search(r"\bopt\b|%-LB|hub_cost", tab.inner_text("body"))
        tab.dblclick("#plans th[data-name=cost]")
        shown = column(tab, "plans", f"Cost ({HOSTILE})")
        assert shown == [*(f"{cost:,}" for cost in sorted(costs, reverse=True)), ""]

        difference = f"{costs[1] - costs[0]:+,}".replace("-", "−")
        assert tab.locator("#difference-cost td").all_inner_texts() == [
            *(f"{c:,}" for c in costs[:2]),
            difference,
        ]
        assert tab.locator("#difference-ring_sites td").all_inner_texts() == ["15", "8", "−7"]
        assert "On a ring in A, and on a spoke in B (7)" in tab.inner_text("#differences")
        assert tab.locator("#drawing-A .changed").count() and tab.locator("#drawing-B polygon").count() == 1
        tab.select_option("#plan-B", index=2)
        tab.reload()
        assert (
            "same rings and spokes" in tab.inner_text("#differences") and not tab.locator(".changed").count()
        )
        tab.set_viewport_size({"width": 360, "height": 740})
        assert tab.eval_on_selector("#differences .scroll", "box => box.scrollWidth <= box.clientWidth")
        assert tab.locator("#injected").count() == 0


def test_every_column_is_explained(page):
    tables = page.locator(".table").all()
    assert len(tables) == page.locator("table:has(.headings)").count() > 2
    for table in tables:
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
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.locator("#table1 tbody a").first.click()
    page.wait_for_selector("svg.solution")
    assert page.eval_on_selector("#cell", "dialog => dialog.scrollWidth <= dialog.clientWidth")

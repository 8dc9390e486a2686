"""`mdrsp solve --plot plan.html`, in headless Chromium."""

import csv
import io
import json
import shutil
from pathlib import Path

import pytest
from PIL import Image

from tests.command_line import mdrsp

pytestmark = [
    pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed"),
    pytest.mark.xdist_group("browser"),
]

HOSTILE = '</script><img src=x id="injected" onerror="ran=1"> @x $y {safe} <!--'
SHEET = Path(__file__).parents[2] / "examples" / "sites.csv"
MODEL = "Bokeh.documents[0].get_model_by_name"


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """The page and the solution of the example, with awkward text in a name, a heading and the currency."""
    folder = tmp_path_factory.mktemp("map")
    header, *rows = csv.reader(SHEET.read_text().splitlines())
    names = {"West Hub": f"Hüb {HOSTILE}"}
    with (folder / "<b>&.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(
            [[*header, HOSTILE], *([names.get(r[0], r[0]), *r[1:], HOSTILE] for r in rows)]
        )
    rules = ["--ring-price", 100, "--spoke-price", 100, "--hub-cost", 7, "--ring-cost", 20]
    run = mdrsp(
        "solve", folder / "<b>&.csv", "--json", "--plot", folder / "p.html", "--currency", HOSTILE, *rules
    )
    assert run.status == 0, run.err
    return folder / "p.html", json.loads(run.out)


@pytest.fixture
def page(browser, plan):
    """Each test also fails on an error, or a request that it has not taken. None leaves the browser."""
    tab, tile = browser.new_page(), io.BytesIO()
    Image.new("RGB", (256, 256), "green").save(tile, "png")
    problems, tab.tiles = [], []

    def answer(route):
        tab.tiles.append(route.request.url)
        route.fulfill(
            body=tile.getvalue(), content_type="image/png", headers={"Access-Control-Allow-Origin": "*"}
        )

    tab.route(lambda url: not url.startswith("file:"), answer)
    tab.on("console", lambda message: message.type in ("error", "warning") and problems.append(message.text))
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.goto(plan[0].as_uri())
    tab.wait_for_selector("body[data-ready]")
    yield tab
    assert tab.locator("#injected").count() == 0 and not tab.evaluate("window.ran")
    tab.close()
    assert (problems, tab.tiles) == ([], [])


def middle(page):
    box = page.locator("#map").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def view(page):
    return page.evaluate(f"(({{start, end}}) => [start, end])({MODEL}('map').x_range)")


def drawn(page, layer):
    return page.evaluate(f"{MODEL}('{layer}').data_source.data.item.length")


def test_the_bill_adds_up_to_the_solution(page, plan):
    solution = plan[1]
    *rows, total = (
        [float(text.replace(",", "")) for text in row.locator("td").all_inner_texts()]
        for row in page.locator("#bill :is(tbody, tfoot) tr").all()
    )
    assert [row[0] for row in rows] == [len(ring) - 1 for ring in solution["rings"]] and len(rows) > 1
    for sites, ring_km, _, spoke_km, cost in rows:
        assert cost > 100 * (ring_km + spoke_km) + 7 * sites + 20 - 1  # weights are 1 or more
    assert total[2] == len(solution["assignments"])
    assert total[4] == pytest.approx(solution["objective"], abs=0.5)
    assert "proven optimal" in page.inner_text("#outcome") and HOSTILE in page.inner_text("#outcome")
    assert page.title().startswith("<b>&")


def test_a_search_leads_to_the_site_and_its_details_stay_text(page):
    page.fill("#search", "nowhere")
    assert page.inner_text("#matches") == "No site has that name."
    page.fill("#search", "HUB </")
    page.press("#search", "Enter")
    page.mouse.move(*middle(page), steps=3)
    tooltip = page.locator(".bk-tooltip-content", has_text="depot of ring")
    tooltip.wait_for()
    assert tooltip.evaluate("node => node.textContent").count(HOSTILE) == 4


def test_a_ring_can_be_hidden_with_its_spokes(page, plan):
    before = [drawn(page, layer) for layer in ("rings", "spokes", "sites")]
    ring = plan[1]["rings"][0]
    spokes = sum(server in ring for server in plan[1]["assignments"].values())
    page.locator("#bill input").first.uncheck()
    after = [drawn(page, layer) for layer in ("rings", "spokes", "sites")]
    assert [a - b for a, b in zip(before, after, strict=True)] == [1, spokes, spokes + len(ring) - 1]


def test_the_scale_bar_is_true_after_panning_and_zooming(page):
    start, end = view(page)
    x, y = middle(page)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 80, y, steps=4)
    page.mouse.up()
    page.wait_for_function(f"() => {MODEL}('map').x_range.start < {start}")
    page.mouse.wheel(0, -300)
    page.wait_for_function(f"() => (r => r.end - r.start)({MODEL}('map').x_range) < {0.9 * (end - start)}")
    start, end = view(page)
    length, unit = page.inner_text("#scale").split()
    share = page.locator("#scale").bounding_box()["width"] / page.locator("#map").bounding_box()["width"]
    cosine = 0.583  # of the sites' latitude, 54.35°
    assert float(length) * {"km": 1000, "m": 1}[unit] == pytest.approx(
        share * (end - start) * cosine, rel=0.01
    )


def test_tiles_are_fetched_only_after_the_switch(page):
    page.click("#zoom-in")
    page.wait_for_timeout(400)
    assert page.tiles == [] and not page.is_visible("#credit")
    with page.expect_response("https://tile.openstreetmap.org/**"):
        page.check("#base-map")
    assert page.is_visible("#credit")
    page.uncheck("#base-map")
    page.wait_for_timeout(300)
    page.tiles.clear()
    page.click("#zoom-in")
    page.wait_for_timeout(700)  # Bokeh fetches ahead after half a second

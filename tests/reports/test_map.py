"""`mdrsp solve --plot plan.html`, in headless Chromium."""

import csv
import io
import json
import re
import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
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
NAMES = [
    "Sant’Antioco",
    "Łódź",
    "Tromsø",
    "Gießen",
    "Đakovo",
    "Baden–Baden",
    "Hawaiʻi",
    "Þórshöfn",
    "İzmir",
    "Αθήνα",
]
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


@pytest.fixture(scope="module")
def crowd(tmp_path_factory):
    """Sites so close that their labels collide, with awkward names, weights and prices of many digits."""
    folder = tmp_path_factory.mktemp("crowd")
    names = [*NAMES, *(f"Mast {k}" for k in range(30))]
    rows = [f"{name},customer,{k % 8},{k // 8},{1 + k % 3}" for k, name in enumerate(names)]
    far = ["hub,depot,-1,0,", "far,depot,900,0,", "farm,customer,901,0,1"]
    (folder / "s.csv").write_text("\n".join(["id,role,x,y,weight", *far, *rows]), encoding="utf-8")
    prices = ["--ring-price", 150_000_000, "--spoke-price", 70_000_000, "--currency", "IDR"]
    assert mdrsp("solve", folder / "s.csv", *prices, "--gap", 0.2, "--plot", folder / "p.html").status == 0
    return folder / "p.html"


@contextmanager
def opened(window, address):
    """Each test also fails on an error, or a request that it has not taken. No tile's leaves the browser."""
    tab, tile = window.new_page(), io.BytesIO()
    Image.new("RGB", (256, 256), "green").save(tile, "png")
    problems, tab.tiles = [], []

    def answer(route):
        tab.tiles.append(route.request.headers.get("referer"))
        route.fulfill(
            body=tile.getvalue(), content_type="image/png", headers={"Access-Control-Allow-Origin": "*"}
        )

    tab.route(lambda url: url != address, answer)
    tab.on("console", lambda message: message.type in ("error", "warning") and problems.append(message.text))
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.goto(address)
    tab.wait_for_selector("body[data-ready]")
    yield tab
    assert tab.locator("#injected").count() == 0 and not tab.evaluate("window.ran")
    tab.close()
    assert (problems, tab.tiles) == ([], [])


@pytest.fixture
def page(browser, plan):
    with opened(browser, plan[0].as_uri()) as tab:
        yield tab


@pytest.fixture
def crowded(browser, crowd):
    with opened(browser, crowd.as_uri()) as tab:
        yield tab


@pytest.fixture
def served(browser, plan):
    """The page from a server on loopback, which tells browsers to send no Referer."""

    class Handler(SimpleHTTPRequestHandler):
        def end_headers(self):
            self.send_header("Referrer-Policy", "no-referrer")
            super().end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=plan[0].parent)) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        with opened(browser, f"http://127.0.0.1:{server.server_port}/p.html") as tab:
            yield tab
        server.shutdown()


def middle(page):
    box = page.locator("#map").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def view(page):
    return page.evaluate(f"(({{start, end}}) => [start, end])({MODEL}('map').x_range)")


def drawn(page, layer):
    return page.evaluate(f"{MODEL}('{layer}').data_source.data.item.length")


def number(text):
    return float(re.match(r"[\d,.]+", text)[0].replace(",", ""))


def details(page):
    return dict(zip(*(page.locator(f"#site {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True))


def test_the_bill_multiplies_out_and_adds_up_to_the_solution(page, plan):
    quantities, prices, costs = (
        list(map(number, page.locator(f".line .{kind}").all_inner_texts()))
        for kind in ("quantity", "price", "cost")
    )
    assert [q * p for q, p in zip(quantities, prices, strict=True)] == pytest.approx(costs, abs=1.5)
    total = number(page.inner_text("tfoot .cost"))
    assert sum(costs) == total == round(plan[1]["objective"])
    assert set(prices) == {100, 7, 20} and f"{len(plan[1]['assignments'])} spokes" in page.inner_text(
        "#totals"
    )
    assert "proven optimal" in page.inner_text("#outcome") and HOSTILE in page.inner_text("#outcome")
    assert page.title().startswith("<b>&")


def test_the_whole_bill_is_in_view_at_every_width(crowded):
    for width in (320, 737, 740, 860, 1000, 1400):
        crowded.set_viewport_size({"width": width, "height": 700})
        crowded.wait_for_function(
            """() => {
                const aside = document.querySelector("aside"), edge = aside.getBoundingClientRect().right;
                const fits = (cell) => cell.getBoundingClientRect().right <= edge;
                const cells = [...aside.querySelectorAll("td")];
                return aside.scrollWidth <= aside.clientWidth && cells.length > 0 && cells.every(fits);
            }""",
            timeout=5000,
        )


def test_the_search_lists_every_match_and_labels_the_one_chosen(crowded):
    crowded.fill("#search", "mast")
    assert (
        crowded.locator("#matches button").count() == 30 and crowded.inner_text("#match-count") == "30 sites"
    )
    for key in ("ArrowDown", "ArrowDown", "ArrowDown", "Enter"):
        crowded.keyboard.press(key)
    labels = crowded.evaluate(f"{MODEL}('labels').data_source.data.name")
    assert [name for name in labels if name.startswith("Mast")] == ["Mast 2"] == [details(crowded)["Site"]]


def test_the_search_ignores_accents_special_letters_apostrophes_and_dashes(crowded):
    typed = ["sant'antioco", "lodz", "TROMSO", "giessen", "dakovo", "baden-baden", "hawai'i", "thorshofn"]
    others = {
        "izmir": "İzmir",
        "αθηνα": "Αθήνα",
        "antioco sant": NAMES[0],
        "tromsoe": "Tromsø",
        "ŁÓD": "Łódź",
    }
    for text, name in (dict(zip(typed, NAMES, strict=False)) | others | {"’": NAMES[0]}).items():
        crowded.fill("#search", text)
        assert [match.split(":")[0] for match in crowded.locator("#matches button").all_text_contents()] == [
            name
        ]


def test_the_keyboard_pans_zooms_and_shows_each_site_s_cost(page, plan):
    start, end = view(page)
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    assert view(page)[0] > start and page.is_visible("#keys")
    page.keyboard.press("+")
    assert view(page)[1] - view(page)[0] == pytest.approx((end - start) / 2)
    page.keyboard.press("Enter")
    costs = {}
    for _ in range(28):
        shown = details(page)
        costs[shown["Site"]] = number(shown["Cost"])
        page.keyboard.press("n")
    assert len(costs) == 28 and sum(costs.values()) == pytest.approx(plan[1]["objective"], abs=0.14)
    page.keyboard.press("Escape")
    page.keyboard.press("0")
    assert not page.is_visible("#site") and view(page) == [start, end]


def test_a_tap_near_a_site_shows_it_and_one_elsewhere_hides_it(browser, crowd):
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
    with browser.browser.new_context(**phone) as window, opened(window, crowd.as_uri()) as page:
        page.fill("#search", "farm")
        page.press("#search", "Enter")
        page.tap("#site-close")
        x, y = middle(page)
        page.touchscreen.tap(x + 15, y)
        assert details(page) == {
            "Site": "farm",
            "Part": "spoke to far",
            "Cost": "70,000,000.00 IDR",
            "For": "its spoke",
            "weight": "1",
        }
        page.touchscreen.tap(x, y + 100)
        assert not page.is_visible("#site")


def test_a_ring_can_be_zoomed_to_even_if_it_was_hidden(crowded):
    crowded.locator("#bill input").first.uncheck()
    crowded.get_by_label("Zoom to hub").click()
    start, end = view(crowded)
    assert -5 < start < -1 and 7 < end < 11 and drawn(crowded, "rings") == 1


def test_a_search_leads_to_the_site_and_its_details_stay_text(page):
    page.fill("#search", "nowhere")
    assert page.inner_text("#match-count") == "No site has that name."
    page.fill("#search", "HUB </")
    page.press("#search", "Enter")
    page.mouse.move(*middle(page), steps=3)
    tooltip = page.locator(".bk-tooltip-content", has_text="depot of ring")
    tooltip.wait_for()
    assert tooltip.evaluate("node => node.textContent").count(HOSTILE) == 4
    assert page.text_content("#site").count(HOSTILE) == 4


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


def test_a_local_file_asks_for_no_tile_and_says_how_to_get_them(page):
    assert page.is_disabled("#base-map") and "http.server" in page.inner_text("#needs-server")
    assert page.get_attribute("#served", "href") == "http://127.0.0.1:8000/p.html"


def test_tiles_are_fetched_only_after_the_switch_and_with_a_referer(served):
    page = served
    assert not page.is_visible("#needs-server")
    page.click("#zoom-in")
    page.wait_for_timeout(400)
    assert page.tiles == [] and not page.is_visible("#credit")
    with page.expect_response("https://tile.openstreetmap.org/**"):
        page.check("#base-map")
    assert page.is_visible("#credit") and set(page.tiles) == {page.url.removesuffix("p.html")}
    page.uncheck("#base-map")
    page.wait_for_timeout(300)
    page.tiles.clear()
    page.click("#zoom-in")
    page.wait_for_timeout(700)  # Bokeh fetches ahead after half a second

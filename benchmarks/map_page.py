"""How the map of the most sites behaves in Chromium without a GPU: python -m benchmarks.map_page"""

import tempfile
import time
from pathlib import Path

import numpy as np

from instances.limits import MAX_SITES
from tests.command_line import mdrsp
from tests.reports.browser import launch

# Moves the view in every frame, and gives the time between frames.
PAN = """async () => {
    const range = Bokeh.documents[0].get_model_by_name("map").x_range, step = (range.end - range.start) / 600;
    const times = [];
    for (let k = 0; k < 120; k++) {
        range.setv({start: range.start + step, end: range.end + step});
        times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, k) => time - times[k]);
}"""


def main():
    with tempfile.TemporaryDirectory() as folder, launch() as chromium:
        sheet, file = Path(folder, "s.csv"), Path(folder, "s.html")
        points = np.random.default_rng(1).uniform((48, 8), (50, 11), (MAX_SITES, 2))
        rows = (f"site {k},{'depot' if k < 10 else 'customer'},{a},{b}" for k, (a, b) in enumerate(points))
        sheet.write_text("\n".join(["id,role,lat,lon", *rows]))
        assert mdrsp("solve", sheet, "--alpha", 7, "--time-limit", 10, "--plot", file).status == 0
        page, started = chromium.new_page(viewport={"width": 1280, "height": 800}), time.perf_counter()
        page.goto(file.as_uri())
        page.wait_for_selector("body[data-ready]")
        seconds = time.perf_counter() - started
        print(f"{MAX_SITES:,} sites: {file.stat().st_size / 1e6:.1f} MB, open in {seconds:.2f} s")
        for view in ("all sites", "around one"):
            frames = page.evaluate(PAN)
            print(f"{view}: {1000 / np.mean(frames):.0f} frames a second, {max(frames):.0f} ms at worst")
            page.fill("#search", "site 1234")
            page.press("#search", "Enter")
        started = time.perf_counter()
        page.fill("#search", "s")
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        print(f"a search that finds every site: {time.perf_counter() - started:.2f} s")


if __name__ == "__main__":
    main()

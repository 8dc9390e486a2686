"""Time `mdrsp report` on 60 and on 6,000 cells, and the page in Chromium.

    .venv/bin/python -m benchmarks.report

The instances and solutions are real, so each is loaded and checked. The solver's statistics are made up, with
a trace of 200 points a cell, since the report's work does not depend on their values.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from reports import Store
from tests.reports.browser import launch
from tests.reports.sweeps import bundled, grid, write_sweep

REPEATS = 3
SEEDS = ("paper", *map(str, range(1, 100)))
CASES = {
    "60 cells": {},
    "6,000 cells: 100 seeds": {"seeds": SEEDS},
    "6,000 cells: 20 seeds, 5 profiles": {"seeds": SEEDS[:20], "profiles": tuple("abcde")},
}


def timed(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def report_seconds(directory):
    """Each run's wall time, and the mean processor time, which other load disturbs less."""
    command = [Path(sys.executable).with_name("mdrsp"), "report", directory]
    before = os.times()
    runs = [timed(lambda: subprocess.run(command, check=True, capture_output=True)) for _ in range(REPEATS)]
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return runs, used / REPEATS


def page_seconds(file):
    """Until the page has loaded, a sort is painted, and a cell is drawn."""
    with launch() as browser:
        page = browser.new_page()

        def click(selector, result):
            page.locator(selector).first.dispatch_event("click")
            page.wait_for_selector(result)
            page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")

        return (
            timed(lambda: page.goto(file.as_uri())),
            timed(lambda: click("#table2 th:has-text('Time')", "#table2 th[aria-sort]")),
            timed(lambda: click("#table2 tbody a", "svg.solution")),
        )


def uncached(results):
    for result in results:
        yield result
        bundled.cache_clear()


def main():
    print("| Sweep | Report, median of 3 (range) | Processor | Page | Load | Sort | Open a cell |")
    print("|---|---|---|---|---|---|---|")
    for name, axes in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            write_sweep(folder, uncached(grid(**axes, trace_points=200)))
            Store(folder).consolidate()
            runs, processor = report_seconds(folder)
            file = Path(folder, "report", "index.html")
            browser = [f"{s:.2f} s" for s in page_seconds(file)] if shutil.which("chromium") else ["n/a"] * 3
            spread = f"{statistics.median(runs):.1f} s ({min(runs):.1f}–{max(runs):.1f})"
            size = f"{file.stat().st_size / 1e6:.1f} MB"
            print("|", " | ".join([name, spread, f"{processor:.1f} s", size, *browser]), "|", flush=True)


if __name__ == "__main__":
    main()

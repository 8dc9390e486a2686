"""Headless Chromium, from the PATH. As a script, it takes the picture of a report that the docs show:

.venv/bin/python -m tests.reports.browser results/paper/report/index.html docs/images/report.png
"""

import shutil
import sys
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def launch():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu", "--disable-quic"]
        )
        try:
            yield browser
        finally:
            browser.close()


if __name__ == "__main__":
    with launch() as chromium:
        page = chromium.new_page(viewport={"width": 1200, "height": 780})
        page.goto(Path(sys.argv[1]).resolve().as_uri())
        page.screenshot(path=sys.argv[2])

"""Driving Chromium, for the tests, the benchmarks and the README's picture."""

import contextlib
import os
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

QUIET = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
# Without a graphics card, 3-D charts need the software renderer.
FLAGS = [*QUIET, "--disable-sync", "--enable-unsafe-swiftshader"]
PATIENCE_MS = 90_000


class NoBrowser(Exception):
    pass


@contextlib.contextmanager
def chromium():
    """The browser named by PROBDOM_BROWSER, or one on PATH, or Playwright's own."""
    with sync_playwright() as playwright:
        on_path = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        candidates = [os.environ.get("PROBDOM_BROWSER"), *on_path, playwright.chromium.executable_path]
        found = next((path for path in candidates if path and Path(path).exists()), None)
        if found is None:
            raise NoBrowser("no Chromium found; install it, or set PROBDOM_BROWSER to its path")
        with contextlib.closing(playwright.chromium.launch(executable_path=found, args=FLAGS)) as browser:
            yield browser


def new_page(browser, width=1280, height=720, **options):
    page = browser.new_page(viewport={"width": width, "height": height}, **options)
    page.set_default_timeout(PATIENCE_MS)
    return page


def settle(page):
    """Wait until the page's script has ended, and stays so."""
    page.wait_for_selector(".st-key-navigation")
    page.evaluate("window.idleSince = null")
    page.wait_for_function(
        """() => {
            const idle = document.querySelector("[data-test-script-state=notRunning]")
                && !document.querySelector("[data-testid=stSkeleton], .chart:empty, .player-front:empty");
            window.idleSince = idle ? window.idleSince ?? performance.now() : null;
            return idle && performance.now() - window.idleSince > 500;
        }""",
        polling=50,
    )


def drawn(page):
    """What the charts hold, as text that changes when any of them does."""
    return page.evaluate(DRAWN)


DRAWN = """() => JSON.stringify([...document.querySelectorAll(".js-plotly-plot")].map(
    (chart) => chart.data?.map((trace) => [trace.x, trace.y])))"""

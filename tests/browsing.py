"""Driving Chromium, for the tests, the benchmarks and the README's picture."""

import contextlib
import os
import re
import shutil
import time
from pathlib import Path
from urllib.parse import parse_qs, urlparse

import psutil
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
# Without a graphics card, 3-D charts need the software renderer.
FLAGS = [*QUIET, "--disable-sync", "--enable-unsafe-swiftshader"]
PATIENCE_MS = 90_000


class NoBrowser(Exception):
    pass


@contextlib.contextmanager
def chromium(*more_flags):
    """The browser named by PROBDOM_BROWSER, or one on PATH, or Playwright's own."""
    with sync_playwright() as playwright:
        on_path = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        candidates = [os.environ.get("PROBDOM_BROWSER"), *on_path, playwright.chromium.executable_path]
        found = next((path for path in candidates if path and Path(path).exists()), None)
        if found is None:
            raise NoBrowser("no Chromium found; install it, or set PROBDOM_BROWSER to its path")
        launched = playwright.chromium.launch(executable_path=found, args=[*FLAGS, *more_flags])
        with contextlib.closing(launched) as browser:
            yield browser


def new_page(browser, width=1280, height=720, **options):
    page = browser.new_page(viewport={"width": width, "height": height}, **options)
    page.set_default_timeout(PATIENCE_MS)
    return page


def settle(page):
    """Wait until the page's script has ended, and stays so."""
    page.wait_for_selector(".st-key-navigation", state="attached")
    page.evaluate("window.idleSince = null")
    page.wait_for_function(
        """() => {
            const idle = document.querySelector("[data-test-script-state=notRunning]")
                && !document.querySelector("[data-testid=stSkeleton], .chart:empty, .player-front:empty")
                && !document.querySelector(".part:not([class*=-part]), [aria-busy=true].part");
            window.idleSince = idle ? window.idleSince ?? performance.now() : null;
            return idle && performance.now() - window.idleSince > 300;
        }""",
        polling=50,
    )


def drawn(page):
    """What the charts show, painted or drawn by Plotly, as text that changes when any of them does."""
    return page.evaluate(DRAWN)


DRAWN = """() => JSON.stringify([...document.querySelectorAll(".js-plotly-plot")].map((chart) => {
    const traces = (chart.parentElement.controller?.plot.painted ?? chart).data;
    return traces?.map((trace) => [trace.x, trace.y].map((values) => Array.from(values ?? [])));
}))"""


expect.set_options(timeout=PATIENCE_MS)


def query(page):
    return {key: values[0] for key, values in parse_qs(urlparse(page.url).query).items()}


def slider(page, name):
    """A slider or a handle, by its accessible name."""
    return page.get_by_role("slider", name=name, exact=True)


def nudge(page, name, key="ArrowLeft"):
    """Move a slider or a handle from the keyboard, and wait until a chart and the address have followed."""
    before, address = drawn(page), page.url
    slider(page, name).press(key)
    page.wait_for_function(f"before => ({DRAWN})() !== before", arg=before)
    page.wait_for_function("address => location.href !== address", arg=address)
    settle(page)


def grab(page, handle, mouse=None):
    """Press on a handle, and give a function that moves it by some pixels from where it was."""
    handle.scroll_into_view_if_needed()
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return lambda right, down=0, steps=1: (mouse or page.mouse).move(x + right, y + down, steps=steps)


def take(page, slider, mouse=None):
    """Press on a live slider's thumb, and give a function that moves it to a fraction of its track."""
    slider.scroll_into_view_if_needed()
    track, share = slider.bounding_box(), slider.evaluate("input => input.value / input.max")
    thumb_radius, y = 8, track["y"] + track["height"] / 2

    def move(to, steps=1, mouse=mouse):
        (mouse or page.mouse).move(
            track["x"] + thumb_radius + to * (track["width"] - 2 * thumb_radius), y, steps=steps
        )

    move(share, mouse=None)
    page.mouse.down()
    return move


def drag(page, slider, to, steps=3):
    """Take a slider's thumb to a fraction of its track, and keep holding it."""
    take(page, slider)(to, steps)


def watch_shifts(page):
    """A function that gives the layout shift since the page was loaded."""
    page.add_init_script(
        """window.shift = 0;
        new PerformanceObserver((list) => list.getEntries().forEach(({ value }) => (window.shift += value)))
            .observe({ type: "layout-shift", buffered: true });"""
    )
    return lambda: page.evaluate("window.shift")


def click(page, name):
    page.get_by_role("button", name=re.compile(f"{name}$")).first.click()


def follow(page, name):
    page.get_by_role("link", name=re.compile(f"{name}$")).first.click()
    page.wait_for_timeout(300)
    settle(page)


def is_idle(process):
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    try:
        before = sum(member.cpu_times().user for member in family)
        time.sleep(1)
        return sum(member.cpu_times().user for member in family) - before < 0.05
    except psutil.NoSuchProcess:
        return False

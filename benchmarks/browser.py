"""Drags in Chromium, which shares the machine's cores with the server. Nothing is computed ahead."""

import time
from collections.abc import Callable, Iterator
from statistics import median
from typing import NamedTuple

from playwright.sync_api import Locator, Page

from benchmarks.measuring import Row
from probdom.app.learn.chapters import TOPICS
from probdom.distributions.families import FAMILIES
from tests.browsing import chromium, grab, new_page, settle, take
from tests.processes import dashboard

COLUMNS = ("dragging", "controls", "pictures a second: median", "slowest", "release to address and page")
_DRAG_SECONDS = 1.5
#: A picture changes only when a slider reaches another stop, so the hand must pass enough of them.
_STOPS_A_SECOND = 70
#: A handle is swept over this many pixels, and back, once a second.
_SWEEP_PIXELS = 110
_LIVE_CONTROLS = ".handle, .slider-part input"
# In each of the browser's frames, look whether a chart shows another picture than in the frame before.
_COUNT_PICTURES = """() => {
    const charts = [...document.querySelectorAll(".chart-part")];
    const shown = () => charts.map((chart) => chart.controller.paintedJson);
    let before = shown();
    window.pictures = 0;
    cancelAnimationFrame(window.counting);
    (function look() {
        const now = shown();
        window.pictures += now.some((picture, i) => picture !== before[i]);
        before = now;
        window.counting = requestAnimationFrame(look);
    })();
}"""
_TIME_RELEASE = """() => { window.agreed = new Promise((resolve) => addEventListener("pointerup", (up) => {
    (function look() {
        const behind = [...document.querySelectorAll(".part")].some(({ controller }) =>
            controller?.isBehind || controller?.paintedJson);
        if (behind || document.querySelector("[data-stale=true]")) requestAnimationFrame(look);
        else resolve((performance.now() - up.timeStamp) / 1000);
    })();
}, { once: true })) }"""


class Drag(NamedTuple):
    """One control's first drag."""

    rate: float
    release_seconds: float
    name: str


def rows() -> Iterator[Row]:
    pages = {
        "Home": [""],
        "Compare": ["compare", "compare?steps=10"],
        "Compare, A of each family": [f"compare?a={family}&b={_rival(family)}" for family in FAMILIES],
        "Learn": [f"learn?topic={key}&guess=1" for key in TOPICS],
        "Accuracy": [f"accuracy?show={view}" for view in ("error", "time", "verdicts", "map&color=verdicts")],
    }
    with chromium() as browser, dashboard() as (address, _):
        page = new_page(browser, 1440, 900)
        for title, routes in pages.items():
            only = "[aria-label$=' A'].handle" if "family" in title else _LIVE_CONTROLS
            drags = [drag for route in routes for drag in _drags(page, address, route, only)]
            slowest, releases = min(drags), [drag.release_seconds for drag in drags]
            yield (
                title,
                str(len(drags)),
                f"{median(drag.rate for drag in drags):.0f}",
                f"{slowest.rate:.0f} ({slowest.name})",
                f"{median(releases):.2f} s, at most {max(releases):.2f} s",
            )


def _rival(family: str) -> str:
    return "poisson,3" if family in ("binomial", "poisson") else "normal,0.45,0.15"


def _drags(page: Page, address: str, route: str, selector: str) -> Iterator[Drag]:
    page.goto(f"{address}/{route}")
    settle(page)
    for name in page.locator(selector).evaluate_all("all => all.map((control) => control.ariaLabel)"):
        control = page.get_by_role("slider", name=name, exact=True)
        if not control.count():
            continue
        move = _sweep(page, control.first)
        page.evaluate(_COUNT_PICTURES)
        started = time.perf_counter()
        while (seconds := time.perf_counter() - started) < _DRAG_SECONDS:
            move(seconds)
        rate = page.evaluate("window.pictures") / seconds
        page.evaluate(_TIME_RELEASE)
        page.mouse.up()
        yield Drag(rate, page.evaluate("window.agreed"), f"{name}, on /{route}")
        settle(page)


def _sweep(page: Page, control: Locator) -> Callable[[float], None]:
    """Press on a control, and give a function that moves it to and fro as the seconds pass."""

    def to_and_fro(phase: float) -> float:
        return abs(phase % 2 - 1)

    if stops := int(control.get_attribute("max") or 0):
        slide = take(page, control)
        return lambda seconds: slide(to_and_fro(seconds * min(_STOPS_A_SECOND / stops, 6)))
    pull, upright = grab(page, control), control.get_attribute("aria-orientation") == "vertical"

    def move(seconds: float) -> None:
        pixels = _SWEEP_PIXELS * (to_and_fro(2 * seconds + 0.5) - 0.5)
        pull(*((0, pixels) if upright else (pixels, 0)))

    return move

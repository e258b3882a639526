"""Drags in Chromium, which shares the machine's cores with the server. Nothing is computed ahead."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from statistics import median
from typing import NamedTuple

from playwright.sync_api import Locator, Page
from websockets.sync.client import ClientConnection, connect

from benchmarks.measuring import Row
from probdom.app.learn.chapters import TOPICS
from probdom.distributions.families import FAMILIES
from tests.browsing import chromium, grab, new_page, settle, take
from tests.processes import dashboard, free_port

COLUMNS = (
    "dragging",
    "controls",
    "pictures a second: median",
    "the slowest three",
    "release to address and page",
)
_DRAG_SECONDS = 1.2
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
    Object.assign(window, { pictures: 0, countingSince: performance.now() });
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


class Mouse:
    """A mouse that reports 60 times a second, as a real one does, whether or not the page keeps up.

    Playwright's own mouse waits for the page after each move, and so makes only 30 to 50 moves a second.
    """

    def __init__(self, devtools: ClientConnection) -> None:
        self._devtools, self._moves = devtools, 0

    def move(self, x: float, y: float, steps: int = 1) -> None:
        self._moves += 1
        event = {"type": "mouseMoved", "x": x, "y": y, "button": "left", "buttons": 1}
        self._devtools.send(
            json.dumps({"id": self._moves, "method": "Input.dispatchMouseEvent", "params": event})
        )
        time.sleep(1 / 60 - time.perf_counter() % (1 / 60))


def rows() -> Iterator[Row]:
    pages = {
        "Home": [""],
        "Compare": ["compare", "compare?steps=10"],
        "Compare, A of each family": [f"compare?a={family}&b={_rival(family)}" for family in FAMILIES],
        "Learn": [f"learn?topic={key}&guess=1" for key in TOPICS],
        "Accuracy": [f"accuracy?show={view}" for view in ("error", "time", "verdicts", "map&color=verdicts")],
    }
    port = free_port()
    with (
        chromium(f"--remote-debugging-port={port}") as browser,
        dashboard() as (address, _),
        ExitStack() as stack,
    ):
        page = new_page(browser, 1440, 900)
        tab = page.context.new_cdp_session(page).send("Target.getTargetInfo")["targetInfo"]["targetId"]
        devtools = connect(
            f"ws://127.0.0.1:{port}/devtools/page/{tab}", max_queue=None, ping_interval=None, proxy=None
        )
        mouse = Mouse(stack.enter_context(devtools))
        for title, routes in pages.items():
            only = "[aria-label$=' A'].handle" if "family" in title else _LIVE_CONTROLS
            drags = [drag for route in routes for drag in _drags(page, mouse, address, route, only)]
            slowest, releases = sorted(drags)[:3], [drag.release_seconds for drag in drags]
            yield (
                title,
                str(len(drags)),
                f"{median(drag.rate for drag in drags):.0f}",
                "; ".join(f"{drag.rate:.0f} ({drag.name})" for drag in slowest),
                f"{median(releases):.2f} s, at most {max(releases):.2f} s",
            )


def _rival(family: str) -> str:
    return "poisson,3" if family in ("binomial", "poisson") else "normal,0.45,0.15"


def _drags(page: Page, mouse: Mouse, address: str, route: str, selector: str) -> Iterator[Drag]:
    page.goto(f"{address}/{route}")
    settle(page)
    for name in page.locator(selector).evaluate_all("all => all.map((control) => control.ariaLabel)"):
        control = page.get_by_role("slider", name=name, exact=True)
        if not control.count():
            continue
        move = _sweep(page, mouse, control.first)
        page.evaluate(_COUNT_PICTURES)
        started = time.perf_counter()
        while (seconds := time.perf_counter() - started) < _DRAG_SECONDS:
            move(seconds)
        rate = page.evaluate("window.pictures / (performance.now() - window.countingSince) * 1000")
        page.evaluate(_TIME_RELEASE)
        page.mouse.up()
        yield Drag(rate, page.evaluate("window.agreed"), f"{name}, on /{route}")
        settle(page)


def _sweep(page: Page, mouse: Mouse, control: Locator) -> Callable[[float], None]:
    """Press on a control, and give a function that moves it to and fro as the seconds pass."""

    def to_and_fro(phase: float) -> float:
        return abs(phase % 2 - 1)

    if stops := int(control.get_attribute("max") or 0):
        slide = take(page, control, mouse)
        return lambda seconds: slide(to_and_fro(seconds * min(_STOPS_A_SECOND / stops, 6)))
    pull, upright = grab(page, control, mouse), control.get_attribute("aria-orientation") == "vertical"

    # A spread is swept outward only. Inward it soon meets its limit, where no new picture is due.
    inward = 0 if control.get_attribute("aria-label").startswith("Spread") else 0.5

    def move(seconds: float) -> None:
        pixels = _SWEEP_PIXELS * (to_and_fro(2 * seconds + 1 - inward) - inward)
        pull(*((0, pixels) if upright else (pixels, 0)))

    return move

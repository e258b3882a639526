"""The dashboard in Chromium, which shares the machine's cores with the server."""

import subprocess
import time
from collections.abc import Iterator
from statistics import median

from playwright.sync_api import Locator, Page

from benchmarks.measuring import Row, verdict
from probdom.app.learn.chapters import TOPICS
from tests.browsing import chromium, is_idle, new_page, settle, take
from tests.processes import dashboard, wait_until

COLUMNS = ("in the browser", "measured", "required", "")
_PLAYABLE = ".player-play:enabled"
_DRAG_SECONDS = 2.0
# A picture changes only when the thumb reaches another stop, so the hand must pass enough of them.
_STOPS_A_SECOND = 60
_COUNT_REDRAWS = """() => {
    window.redraws = [...document.querySelectorAll(".js-plotly-plot")].map((chart, i) => {
        chart.removeListener("plotly_afterplot", chart.count ?? (() => {}));
        chart.on("plotly_afterplot", (chart.count = () => window.redraws[i]++));
        return 0;
    });
}"""


def rows() -> Iterator[Row]:
    routes = {"Compare": ["compare"], "Learn": [f"learn?topic={key}&guess=1" for key in TOPICS]}
    with chromium() as browser:
        page = new_page(browser, 1440, 900)
        for warm, frames in ((True, "made ahead"), (False, "made during the drag")):
            with dashboard(warm=warm) as (address, server):
                for name, own in routes.items():
                    yield _drags(
                        page, f"{name}, frames {frames}", [f"{address}/{one}" for one in own], server
                    )
                if not warm:
                    yield from _run(page, address)


def _drags(page: Page, title: str, addresses: list[str], server: subprocess.Popen) -> Row:
    """Each slider's first drag, once the server has come to rest."""
    rates = []
    for address in addresses:
        page.goto(address)
        settle(page)
        for slider in page.locator("[role=slider]").all():
            time.sleep(1)
            wait_until(lambda: is_idle(server), 300)
            rates.append((_redraws_a_second(page, slider), slider.get_attribute("aria-label")))
            settle(page)
    least, slowest = min(rates)
    measured = f"{median(rate for rate, _ in rates):.0f}; at least {least:.0f} ({slowest})"
    return f"{title}: redraws a second", measured, "10, aim: 30", verdict(least >= 10)


def _redraws_a_second(page: Page, slider: Locator) -> float:
    """Sweep to and fro."""
    stops = slider.evaluate("({ min, max, step }) => (max - min) / step")
    page.evaluate(_COUNT_REDRAWS)
    move, started = take(page, slider), time.perf_counter()
    while (seconds := time.perf_counter() - started) < _DRAG_SECONDS:
        move(abs(seconds * _STOPS_A_SECOND / stops % 2 - 1))
    redraws = max(page.evaluate("window.redraws"))
    page.mouse.up()
    return redraws / seconds


def _row(title: str, seconds: float, allowed: float, required: str = "") -> Row:
    return (
        title,
        f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s",
        required or f"{allowed:g} s",
        verdict(seconds <= allowed),
    )


def _since(started: float, page: Page, selector: str, text: str = "") -> float:
    found = "([s, t]) => [...document.querySelectorAll(s)].some((e) => e.textContent.includes(t))"
    page.wait_for_function(found, arg=[selector, text], polling=50, timeout=300_000)
    return time.perf_counter() - started


def _run(page: Page, address: str) -> Iterator[Row]:
    for title, query in (("2-D", ""), ("3-D", "?problem=UDTLZ2")):
        page.goto(f"{address}/run{query}")
        page.wait_for_selector(_PLAYABLE)
        settle(page)
        page.evaluate(
            "window.n = 0; document.querySelector('.player-front').on('plotly_update', () => window.n++); 0"
        )
        started = time.perf_counter()
        page.locator(_PLAYABLE).click()
        seconds = _since(started, page, ".player-play", "Play")
        yield _row(
            f"Run: 400 generations in {title}, {page.evaluate('window.n')} drawn", seconds, 16.5, "about 15 s"
        )

"""The dashboard in Chromium, which shares the machine's cores with the server."""

import contextlib
import time
from collections.abc import Iterator
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.measuring import Row, verdict, watching_memory
from probdom.lesson.contents import TOPICS
from tests.browsing import chromium, new_page, settle
from tests.processes import dashboard

COLUMNS = ("in the browser", "measured", "required", "")
_ERROR_POINTS = ".st-key-chart-errors .scatterlayer .js-line"
_PLAYABLE = ".player-play:enabled"
# From the key press to the frame after Plotly has redrawn.
_REDRAW = """([slider, chart]) => { window.redrawn = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("the chart was not redrawn")), 20000);
    slider.addEventListener("keydown", () => {
        const began = performance.now();
        chart.once("plotly_afterplot", () => requestAnimationFrame(() => resolve(performance.now() - began)));
    }, { once: true });
}) }"""


def rows() -> Iterator[Row]:
    with chromium() as browser:
        with dashboard() as (address, process):
            page = new_page(browser, 1440, 900)
            page.goto(f"{address}/compare")
            yield _row("Compare: slider to redrawn chart", max(_slider(page, 0), _slider(page, 1)), 0.4)
            yield _row("Learn: the same, on the slowest step", _slowest_step(page, address), 0.4)
            yield from _accuracy(page, process.pid)
            yield from _run(page, address)
            page.close()
        yield from _ten_visitors(browser)


def _row(title: str, seconds: float, allowed: float, required: str = "") -> Row:
    return (
        title,
        f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s",
        required or f"{allowed:g} s",
        verdict(seconds <= allowed),
    )


def _slider(page: Page, index: int, keys: tuple[str, str] = ("ArrowLeft", "ArrowRight")) -> float:
    times = []
    for key in keys * 3:
        settle(page)
        slider = page.get_by_test_id("stMain").get_by_role("slider").nth(index)
        page.evaluate(
            _REDRAW, [slider.element_handle(), page.locator(".js-plotly-plot").nth(index).element_handle()]
        )
        slider.press(key)
        times.append(page.evaluate("window.redrawn") / 1000)
    return median(times)


def _slowest_step(page: Page, address: str) -> float:
    times = []
    for key, topic in TOPICS.items():
        page.goto(f"{address}/learn?topic={key}&guess=1")
        at_start = topic.sliders[0].default == topic.sliders[0].stops[0]
        times.append(_slider(page, 0, ("End", "Home") if at_start else ("ArrowLeft", "ArrowRight")))
    return max(times)


def _open(page: Page, name: str) -> float:
    """Follow a link of the navigation, as a visitor who is already on the site."""
    settle(page)
    link = page.locator(".st-key-navigation").get_by_role("link", name=name)
    link.hover()
    started = time.perf_counter()
    link.click()
    return started


def _since(started: float, page: Page, selector: str, text: str = "") -> float:
    found = "([s, t]) => [...document.querySelectorAll(s)].some((e) => e.textContent.includes(t))"
    page.wait_for_function(found, arg=[selector, text], polling=50, timeout=300_000)
    return time.perf_counter() - started


def _accuracy(page: Page, pid: int) -> Iterator[Row]:
    with watching_memory(pid) as memory:
        started = _open(page, "Accuracy")
        yield _row("Accuracy: the first points", _since(started, page, _ERROR_POINTS), 1.5)
        default = _since(started, page, "p", "Complete: 9")
        yield _row("Accuracy: the default curves", default, 10)
        settle(page)
        started = time.perf_counter()
        page.get_by_text("10⁶", exact=True).first.click()
        yield _row("Accuracy: all of N up to 10⁶", default + _since(started, page, "p", "Complete: 13"), 60)
    yield (
        "Accuracy: the server's peak memory",
        f"{max(memory) / 1e9:.2f} GB",
        "under 1 GB",
        verdict(max(memory) < 1e9),
    )


def _run(page: Page, address: str) -> Iterator[Row]:
    yield _row("Run: the default race, ready to play", _since(_open(page, "Run"), page, _PLAYABLE), 4)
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


def _ten_visitors(browser: Browser) -> Iterator[Row]:
    """If a shared result were computed twice, visitors would see different run times."""
    routes = ["run"] * 3 + ["accuracy"] * 2 + ["study?view=table"] * 2 + ["", "compare", "data"]
    with dashboard() as (address, _), contextlib.ExitStack() as stack:
        pages = [stack.enter_context(contextlib.closing(new_page(browser))) for _ in routes]
        started = time.perf_counter()
        for page, route in zip(pages, routes, strict=True):
            page.set_default_timeout(300_000)
            page.goto(f"{address}/{route}", wait_until="commit")
        for page in pages:
            settle(page)
        seconds = time.perf_counter() - started
        errors = sum(
            page.locator("[data-testid=stException], [data-testid=stAlertContentError]").count()
            for page in pages
        )
        tables = {
            (route, *page.get_by_test_id("stTable").all_inner_texts())
            for page, route in zip(pages, routes, strict=True)
        }
    yield (
        f"Ten visitors on a cold server, all done in {seconds:.0f} s: errors",
        str(errors),
        "0",
        verdict(errors == 0),
    )
    once = len(tables) == len(set(routes))
    yield "Ten visitors: the shared results", "computed once" if once else "differ", "once", verdict(once)

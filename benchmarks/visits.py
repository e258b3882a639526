"""Arriving at the dashboard: the start, the navigation, what moves meanwhile, and a whole class at once."""

import contextlib
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Browser, Page

from benchmarks.calling import call, drag_for
from benchmarks.measuring import Row, ratio, watching_memory
from probdom.app.learn.chapters import TOPICS
from probdom.app.shared.frame import PAGES
from tests.browsing import chromium, is_idle, new_page, settle, watch_shifts
from tests.processes import dashboard, free_port, is_listening, python, wait_until

COLUMNS = ("on arriving", "measured")
_ROUNDS = 5
_VISITORS = 30
_DRAG_SECONDS = 12
_ADDRESSES = 300
_BARE_APP = """import plotly.graph_objects as go
import streamlit as st

st.plotly_chart(go.Figure(go.Scatter(x=[1, 2, 3], y=[1, 3, 2])))
"""
_BARE_FLAGS = ("--server.headless=true", "--server.address=localhost", "--browser.gatherUsageStats=false")
_LINE = ".js-plotly-plot .js-line"
# From the click to the frame that shows the new page's answer, and to the one with a chart as well.
_ARRIVAL = """(link) => {
  window.arrival = new Promise((resolve) => link.addEventListener("click", (click) => {
    const title = document.title, times = [];
    const shown = (selector) => [...document.querySelectorAll(selector)].some((element) =>
        element.checkVisibility({ opacityProperty: true }) && !element.textContent.includes("Measuring"));
    const look = () => {
        const next = [".answer-part p", ".js-plotly-plot .main-svg"][times.length];
        const here = document.title !== title && !document.querySelector("[data-stale=true]");
        if (here && shown(next)) times.push((performance.now() - click.timeStamp) / 1000);
        times.length < 2 ? requestAnimationFrame(look) : resolve(times);
    };
    look();
})) }"""


def rows() -> Iterator[Row]:
    with chromium() as browser:
        yield _start(browser)
        with dashboard(warm=True) as (address, process):
            with contextlib.closing(new_page(browser)) as page:
                page.goto(address)
                settle(page)
                time.sleep(2)
                wait_until(lambda: is_idle(process), 300)
                yield from (_click(page, name) for name in [*list(PAGES)[1:], "Home"])
            yield from (_shift(browser, address, width) for width in (1280, 390))
    yield from _class()
    yield from _class_dragging()
    yield _many_addresses()


def _start(browser: Browser) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder) / "bare.py").write_text(_BARE_APP)
        commands = (
            ("probdom", "--no-browser", "--port"),
            ("streamlit", "run", script, *_BARE_FLAGS, "--server.port"),
        )
        rounds = [[_to_chart(browser, command, folder) for command in commands] for _ in range(_ROUNDS)]
    ours, bare = map(list, zip(*rounds, strict=True))
    times = ratio(ours, bare)
    measured = f"{times:.2f}× ({median(ours):.1f} s and {median(bare):.1f} s)"
    return "From the command to the first chart, against a bare app", measured


def _to_chart(browser: Browser, command: tuple[object, ...], folder: str) -> float:
    port, quiet = free_port(), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with contextlib.closing(new_page(browser)) as page:
        started = time.perf_counter()
        with python("-m", *command, port, warm=True, cwd=folder, **quiet):
            wait_until(lambda: is_listening(port))
            page.goto(f"http://localhost:{port}", wait_until="commit")
            page.wait_for_function("line => document.querySelector(line)", arg=_LINE)
            return time.perf_counter() - started


def _click(page: Page, name: str) -> Row:
    link = page.locator(".st-key-navigation a").nth(list(PAGES).index(name))
    link.evaluate(_ARRIVAL)
    link.click()
    answer, chart = page.evaluate("window.arrival")
    settle(page)
    measured = f"{chart:.2f} s (its answer: {answer:.2f} s)"
    return f"A first click on {name}, to its first chart", measured


def _shift(browser: Browser, address: str, width: int) -> Row:
    """Cumulative layout shift: the share of the window that moved, times how far, summed."""
    shifts = {}
    with contextlib.closing(new_page(browser, width)) as page:
        shift = watch_shifts(page)
        for name, target in PAGES.items():
            page.goto(f"{address}/{'' if name == 'Home' else Path(target.script).stem}")
            settle(page)
            shifts[name] = shift()
    worst = max(shifts, key=shifts.__getitem__)
    title = f"Layout shift while loading, {width} pixels wide, on the worst page"
    return title, f"{shifts[worst]:.3f} ({worst})"


def _class() -> Iterator[Row]:
    """Sixty real tabs would measure this machine's browser, so these visitors only talk to the server."""
    with (
        dashboard(warm=True) as (address, process),
        watching_memory(process.pid) as memory,
        ThreadPoolExecutor(2 * _VISITORS) as pool,
        contextlib.ExitStack() as open_tabs,
    ):
        visits = {
            name: [pool.submit(call, address, name, open_tabs) for _ in range(_VISITORS)]
            for name in ("learn", "run")
        }
        results = {name: [visit.result() for visit in each] for name, each in visits.items()}
    title = f"{_VISITORS} visitors open Learn and Run on a cold server"
    errors = sum(len(result.errors) for each in results.values() for result in each)
    yield f"{title}: errors", str(errors)
    for name, each in results.items():
        waits = [result.seconds for result in each]
        yield f"Their wait for {name.title()}", f"{median(waits):.1f} s, at most {max(waits):.1f} s"
    yield "The server's peak memory meanwhile", f"{max(memory) / 1e9:.2f} GB"


def _class_dragging() -> Iterator[Row]:
    """Each visitor drags a slider of Learn as fast as frames come, while a real browser opens a page."""
    topics = list(TOPICS)
    with (
        dashboard() as (address, _),
        chromium() as browser,
        ThreadPoolExecutor(_VISITORS) as pool,
        contextlib.ExitStack() as open_tabs,
    ):
        page = new_page(browser)
        page.goto(address)
        settle(page)
        queries = [f"topic={topics[i % len(topics)]}&seed={i}" for i in range(_VISITORS)]
        visits = [call(address, "learn", open_tabs, query) for query in queries]
        drags = [pool.submit(drag_for, _DRAG_SECONDS, address, visit.slider) for visit in visits]
        time.sleep(2)
        started = time.perf_counter()
        page.goto(f"{address}/compare", wait_until="commit")
        page.wait_for_function("line => document.querySelector(line)", arg=_LINE)
        opening = time.perf_counter() - started
        rates, refusals = zip(*(drag.result() for drag in drags), strict=True)
    title = f"{_VISITORS} visitors drag in Learn at once, in all topics and with different seeds"
    yield f"{title}: errors", str(sum(refusals) + sum(len(visit.errors) for visit in visits))
    yield "Frames a second for each", f"{median(rates):.1f}, at least {min(rates):.1f}"
    yield "A new visit to Compare meanwhile, to its first chart", f"{opening:.1f} s"


def _many_addresses() -> Row:
    """Every cache must level off, however many different addresses are opened."""
    kinds = (
        ("compare", "a=normal,0.{0},0.1&samples=1000"),
        ("learn", f"topic={list(TOPICS)[-1]}&seed={{0}}"),
        ("run", "generations=20&seed={0}"),
        ("run", "problem=UDTLZ2&generations=20&seed={0}"),
    )
    # Accuracy takes seconds, so it comes less often.
    kinds = (*kinds, *kinds, *kinds, ("accuracy", "show=verdicts&a=normal,0.{0},0.1&b=normal"))
    sizes = []
    with dashboard() as (address, process):
        for number in range(1, _ADDRESSES + 1):
            page, query = kinds[number % len(kinds)]
            with contextlib.ExitStack() as tab:
                call(address, page, tab, query.format(number))
            if number % (_ADDRESSES // 6) == 0:
                sizes.append(f"{psutil.Process(process.pid).memory_info().rss / 1e6:.0f}")
    return f"The server's memory after every {_ADDRESSES // 6} different addresses", f"{', '.join(sizes)} MB"

"""`samples_needed`, and the Accuracy page in Chromium, which shares the machine's cores with the server."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Iterator

import numpy as np
from playwright.sync_api import Page
from scipy import stats

from benchmarks.measuring import Row, watching_memory
from probdom import samples_needed, timing_curves
from probdom.arrays import Floats
from tests.browsing import chromium, new_page, settle
from tests.processes import dashboard

COLUMNS = ("accuracy", "measured")
_SAYS = "document.querySelector('.st-key-{}')?.textContent.includes('{}')".format
_TRACES = "document.querySelector('.st-key-chart-{} .js-plotly-plot')?.data".format
_FRESH_CURVE = f"{_TRACES('errors')}?.find((trace) => trace.name === 'pairwise').x.length < 13"


def rows() -> Iterator[Row]:
    yield from _library()
    yield _timing_under_load()
    with chromium() as browser, dashboard() as (address, process), watching_memory(process.pid) as memory:
        page = new_page(browser, 1440, 900)
        page.goto(f"{address}/accuracy")
        settle(page)
        yield from _page(page)
    yield "The server's peak memory", f"{max(memory) / 1e9:.2f} GB"


def _library() -> Iterator[Row]:
    a, b, levels = stats.beta(4, 2), stats.beta(20, 20), (np.arange(10**5) + 0.5) / 10**5
    started = time.perf_counter()
    samples_needed(a, b, seed=1)
    yield _row("`samples_needed`, every operator", time.perf_counter() - started)
    variance = b.cdf(a.ppf(levels)).var() + a.cdf(b.ppf(levels)).var()
    misses = []
    for seed, error in enumerate((0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)):
        n = samples_needed(a, b, error=error, operators=["empirical"], seed=seed).n[0]
        misses.append(abs(n / ((2.576 / error) ** 2 * variance) - 1))
    title = "`empirical` against the closed form, worst of 7 targets from 0.1 to 0.001"
    yield title, f"{max(misses):.0%}"


def _timing_under_load() -> Row:
    """How much two busy processes for each core change the timing curves."""

    def seconds() -> Floats:
        sizes = [1, 10, 100, 300, 1000, 3000, 10_000]
        table = timing_curves(stats.beta(4, 2), stats.beta(20, 20), sizes=sizes, seed=1)
        return np.asarray(2 * table.prepare_seconds + table.compare_seconds)

    quiet = seconds()
    with contextlib.ExitStack() as load:
        for _ in range(2 * (os.cpu_count() or 1)):
            process = load.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            load.callback(process.kill)
        ratios = seconds() / quiet
    spread = f"median {np.median(ratios):.2f}×, from {ratios.min():.2f}× to {ratios.max():.2f}×"
    return "`timing_curves` beside two busy processes for each core, against an idle machine", spread


def _page(page: Page) -> Iterator[Row]:
    def since(condition: str) -> float:
        page.wait_for_function(f"() => {condition}", polling=50, timeout=600_000)
        return time.perf_counter() - started

    started = time.perf_counter()
    page.get_by_text("10⁶", exact=True).first.click()
    yield _row("The default page, on to N = 10⁶", since(_SAYS("status", "Complete: 13")))

    settle(page)
    seed = page.get_by_role("spinbutton", name="Seed")
    seed.fill("2")
    started = time.perf_counter()
    seed.press("Enter")
    yield _row("Nothing cached: the first curve", since(_FRESH_CURVE))
    yield _row("Nothing cached: a first answer", since(_SAYS("answer-answer", "of A and of B")))
    yield _row("Nothing cached: the answer, and all to N = 10⁶", since(_SAYS("status", "Complete: 13")))

    settle(page)
    started = time.perf_counter()
    page.get_by_text("Where does it go wrong?").click()
    yield _row("The map, coarse", since(_TRACES("map")))
    yield _row("The map, sharp", since(_SAYS("status", "Complete: 33")))


def _row(title: str, seconds: float) -> Row:
    return title, f"{seconds:.1f} s"

"""How soon Stop answers on Run, in the middle of the slowest generations that the page allows."""

import time
from collections.abc import Iterator

from benchmarks.measuring import Row
from tests.browsing import chromium, new_page
from tests.processes import dashboard

COLUMNS = ("Stop at the limits", "measured")
_LIMITS = "problem=UDTLZ2&m=8&n=10&population=200&samples=2000&generations=500"


def rows() -> Iterator[Row]:
    with chromium() as browser, dashboard() as (address, _):
        page = new_page(browser)
        for operator in ("pairwise", "empirical"):
            page.goto(f"{address}/run?{_LIMITS}&operators={operator}")
            page.get_by_text("Generation 1 of 500").wait_for()
            started = time.perf_counter()
            page.get_by_test_id("stMain").get_by_role("button", name="Stop").dispatch_event("click")
            page.wait_for_function("document.body.textContent.includes('Stopped at')", polling=20)
            seconds = time.perf_counter() - started
            yield operator, f"{seconds:.2f} s"

"""Fixtures for the pages, without a browser and in one."""

import math
import os
from urllib.parse import urlparse

import pytest

from probdom.accuracy import timing
from probdom.app.accuracy import measuring as accuracy
from tests.browsing import NoBrowser, chromium, new_page, settle
from tests.processes import dashboard


@pytest.fixture(autouse=True)
def quick_pages(monkeypatch):
    """Keeps Accuracy short, for every test that visits it."""
    monkeypatch.setattr(accuracy, "SHARES", (2**-12,))
    monkeypatch.setattr(accuracy, "TRIALS", dict.fromkeys([1, 10, 1000], 3))
    monkeypatch.setattr(accuracy, "_REDRAW_SECONDS", math.inf)
    monkeypatch.setattr(timing, "_BATCH_ENTRIES", 16)
    monkeypatch.setattr(timing, "_ROUNDS", 1)


@pytest.fixture(scope="session")
def browser():
    try:
        with chromium() as browser:
            yield browser
    except NoBrowser as reason:
        (pytest.fail if os.environ.get("PROBDOM_REQUIRE_BROWSER") else pytest.skip)(str(reason))


@pytest.fixture(scope="session")
def server(browser):
    with dashboard() as server:
        yield server


@pytest.fixture(scope="session")
def tabs():
    """The tab that the last test left open. It has compiled Streamlit and Plotly, which is most of a load."""
    return []


@pytest.fixture
def page(browser, tabs):
    """A tab that must end without a script error, a traceback or an outside request."""
    page, faults = tabs.pop() if tabs else new_page(browser), []
    size = page.viewport_size

    def on_error(error):
        faults.append(str(error))

    def on_request(request):
        if request.url.startswith("http") and urlparse(request.url).hostname != "localhost":
            faults.append(request.url)

    page.on("pageerror", on_error)
    page.on("request", on_request)
    yield page
    if not page.is_closed():
        assert page.get_by_test_id("stException").count() == 0
        assert page.get_by_text("fault of probdom").count() == 0
        page.goto("about:blank")
        page.remove_listener("pageerror", on_error)
        page.remove_listener("request", on_request)
        page.context.set_offline(False)
        page.set_viewport_size(size)
        tabs.append(page)
    assert not faults


@pytest.fixture
def go(page, server):
    def go(route, wait=True):
        page.goto(f"{server[0]}/{route}")
        if wait:
            settle(page)

    return go

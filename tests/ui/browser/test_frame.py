import re
import shutil

import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from tests.browsing import settle
from tests.processes import ROOT, dashboard, proxy

# The first finds the server cold.
ROUTES = [
    "learn?step=2",
    "",
    "compare?scenario=3",
    "accuracy?scenario=3",
    "run?problem=UDTLZ2&seed=1&generations=10",
    "study",
    "data",
]


@pytest.fixture(scope="module")
def installed(tmp_path_factory, browser):
    """The wheel's dashboard, started in an empty folder, behind a proxy that strips a prefix."""
    folder = tmp_path_factory.mktemp("wheel")
    shutil.unpack_archive(next(WheelBuilder(str(ROOT)).build(directory=str(folder))), folder, "zip")
    with (
        dashboard(cwd=tmp_path_factory.mktemp("empty"), package=folder) as (address, _),
        proxy(address, "/user/ann/proxy/8501") as outside,
    ):
        yield outside


@pytest.mark.parametrize("route", ROUTES)
def test_a_deep_link_into_the_wheel_shows_a_result_behind_a_proxy(route, page, installed):
    page.goto(f"{installed}/{route}")
    settle(page)
    chart = page.locator(".js-plotly-plot").first
    expect(chart.locator(".main-svg").first).to_be_visible()
    assert page.locator(".st-key-navigation a").count() == 7
    assert page.get_by_test_id("stSidebarNav").count() == 0
    assert page.get_by_test_id("stAlert").filter(has_text=re.compile("Ignored|must")).count() == 0
    box = chart.bounding_box()
    assert box["y"] + box["height"] <= 720
    page.set_viewport_size({"width": 390, "height": 800})
    main = page.get_by_test_id("stMain").element_handle()
    page.wait_for_function("main => main.scrollWidth <= main.clientWidth", arg=main)

import re
import shutil

import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from tests.browsing import settle
from tests.processes import ROOT, dashboard

ROUTES = [
    "",
    "learn?step=2",
    "compare?scenario=3",
    "accuracy?scenario=3",
    "run?problem=UDTLZ2&seed=1&generations=100",
    "study",
    "data",
]


@pytest.fixture(scope="module")
def unpacked_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    shutil.unpack_archive(next(WheelBuilder(str(ROOT)).build(directory=str(folder))), folder, "zip")
    return folder


@pytest.mark.parametrize("route", ROUTES)
def test_a_cold_deep_link_into_the_wheel_shows_a_result(route, page, tmp_path, unpacked_wheel):
    with dashboard(cwd=tmp_path, package=unpacked_wheel) as (address, _):
        page.goto(f"{address}/{route}")
        settle(page)
        chart = page.locator(".js-plotly-plot").first
        expect(chart.locator(".legend")).to_be_visible()
        assert page.locator(".st-key-navigation a").count() == 7
        assert page.get_by_test_id("stSidebarNav").count() == 0
        assert page.get_by_test_id("stAlert").filter(has_text=re.compile("Ignored|must")).count() == 0
        box = chart.bounding_box()
        assert box["y"] + box["height"] <= 720
        page.set_viewport_size({"width": 390, "height": 800})
        main = page.get_by_test_id("stMain").element_handle()
        page.wait_for_function("main => main.scrollWidth <= main.clientWidth", arg=main)

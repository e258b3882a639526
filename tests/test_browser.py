"""The dashboard in a real browser."""

import io
import os
import re
import shutil
import time
from urllib.parse import parse_qs, urlparse

import pandas as pd
import psutil
import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from probdom import run_study
from probdom.report.html import html_report
from tests.browsing import DRAWN, PATIENCE_MS, NoBrowser, chromium, drawn, new_page, settle
from tests.processes import ROOT, dashboard, wait_until

ROUTES = [
    "",
    "learn?step=2",
    "compare?scenario=3",
    "accuracy?scenario=3",
    "run?problem=UDTLZ2&seed=1&generations=100",
    "study",
    "data",
]
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def browser():
    try:
        with chromium() as browser:
            yield browser
    except NoBrowser as reason:
        (pytest.fail if os.environ.get("PROBDOM_REQUIRE_BROWSER") else pytest.skip)(str(reason))


@pytest.fixture(scope="module")
def server(browser):
    with dashboard() as server:
        yield server


@pytest.fixture(scope="module")
def unpacked_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    shutil.unpack_archive(next(WheelBuilder(str(ROOT)).build(directory=str(folder))), folder, "zip")
    return folder


@pytest.fixture
def page(browser):
    """A tab that must end without a script error, a traceback or an outside request."""
    page, faults = new_page(browser), []
    page.on("pageerror", lambda error: faults.append(str(error)))

    def watch(request):
        if request.url.startswith("http") and urlparse(request.url).hostname != "localhost":
            faults.append(request.url)

    page.on("request", watch)
    yield page
    if not page.is_closed():
        assert page.get_by_test_id("stException").count() == 0
        assert page.get_by_text("fault of probdom").count() == 0
        page.close()
    assert not faults


@pytest.fixture
def go(page, server):
    def go(route, wait=True):
        page.goto(f"{server[0]}/{route}")
        if wait:
            settle(page)

    return go


def query(page):
    return {key: values[0] for key, values in parse_qs(urlparse(page.url).query).items()}


def nudge(page, key="ArrowLeft", slider=0):
    """Move a slider from the keyboard, and wait for a chart to change."""
    before = drawn(page)
    page.get_by_test_id("stMain").get_by_role("slider").nth(slider).press(key)
    page.wait_for_function(f"before => ({DRAWN})() !== before", arg=before)
    settle(page)


def click(page, name):
    page.get_by_role("button", name=re.compile(f"{name}$")).first.click()


def follow(page, name):
    page.get_by_role("link", name=re.compile(f"{name}$")).first.click()
    page.wait_for_timeout(300)
    settle(page)


def generation(page):
    return int(page.locator(".player-generation").inner_text().split()[-1])


def is_idle(process):
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    try:
        before = sum(member.cpu_times().user for member in family)
        time.sleep(1)
        return sum(member.cpu_times().user for member in family) - before < 0.05
    except psutil.NoSuchProcess:
        return False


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


def test_the_lesson_from_start_to_end(page, go):
    go("")
    nudge(page)
    follow(page, "Learn")
    for place, title in enumerate(["1", "2", "3", "4", "5", "6a", "6b", "7a", "7b"]):
        expect(page.get_by_role("heading", level=1)).to_contain_text(f"{title}. ")
        settle(page)
        assert query(page).get("step", "1") == title[0]
        if title == "6b":
            page.get_by_role("slider").press("End")
            expect(page.get_by_text("the cycle is gone")).to_be_visible()
        else:
            nudge(page, "ArrowRight" if title == "1" else "ArrowLeft")
        page.locator("[class*=st-key-Learn-guess] button").first.click()
        answer = page.get_by_text(re.compile(r"Right\.|The answer"))
        for part in (answer, page.locator(".js-plotly-plot")):
            expect(part).to_be_in_viewport(ratio=0.99)
        if place < 8:
            click(page, "Next")
    follow(page, "Open this on Run")
    assert query(page).items() >= {"problem": "UDTLZ6", "noise": "5", "gamma": "0.6"}.items()


def test_the_address_holds_the_page_through_reload_back_and_a_new_browser(page, go, browser):
    go("compare?scenario=3")
    first = drawn(page)
    nudge(page, slider=1)
    click(page, "Draw again")
    page.wait_for_url("**seed=2*")
    settle(page)
    assert query(page) == {"scenario": "3", "steps": "9", "seed": "2"}
    other = new_page(browser)
    other.goto(page.url)
    settle(other)
    assert drawn(other) == drawn(page) != first
    other.close()
    page.go_back()
    page.go_back()
    page.wait_for_function(f"first => ({DRAWN})() === first", arg=first)
    expect(page.locator(".st-key-Compare-steps-100")).to_contain_text("10")
    assert query(page) == {"scenario": "3"}


def test_a_chart_downloads_as_csv(page, go):
    go("compare?scenario=2")
    with page.expect_download() as download:
        page.locator(".st-key-download-steps-csv button").first.click()
    steps = pd.read_csv(download.value.path()).query("series == 'A steps'")
    assert steps.x.unique()[1:-1] == pytest.approx([0.325 + 0.05 * i for i in range(10)])


def test_the_pair_follows_to_accuracy_whose_curves_fill_in_and_stop_with_the_tab(page, go, server):
    go("compare?a=poisson,3&b=normal,2,1")
    page.get_by_role("link", name="Accuracy").click()
    points = (
        "() => document.querySelector('.st-key-chart-errors .js-plotly-plot')?.data?.[0]?.y?.bdata.length"
    )
    early = page.wait_for_function(points).json_value()
    assert query(page) == {"a": "poisson,3", "b": "normal,2,1"}
    page.get_by_text("10⁶", exact=True).first.click()
    page.wait_for_function(f"early => ({points})() > early", arg=early)
    expect(page.get_by_text(re.compile("Measuring: .* of 13"))).to_be_visible()
    page.close()
    wait_until(lambda: is_idle(server[1]), seconds=12)


def test_the_animation_advances_and_keeps_its_curves(page, go):
    go("run")
    expect(page.locator(".player-generation")).to_have_text("Generation 400")
    final, cursor = drawn(page), page.locator(".player-cursor")
    right = cursor.bounding_box()["x"]
    click(page, "Play")
    page.wait_for_function(
        "() => { const v = +document.querySelector('.player-slider').value; return v > 20 && v < 400 }"
    )
    click(page, "Pause")
    page.wait_for_timeout(300)
    paused = generation(page)
    assert drawn(page) != final
    assert cursor.bounding_box()["x"] < right
    assert page.locator(".player-curves .scatterlayer path.js-line").count() == 4
    assert page.locator(".player-front .point").count() > 500
    page.get_by_text("Noise-free", exact=True).click()
    expect(page.locator(".player-front .legend")).to_contain_text("reduced, noise-free")
    assert generation(page) == paused
    page.locator(".player-slider").press("ArrowRight")
    expect(page.locator(".player-generation")).to_have_text(f"Generation {paused + 1}")


def test_the_camera_stays_where_the_visitor_turned_it(page, go):
    go("run?problem=UDTLZ2&generations=30")
    expect(page.locator(".player-play")).to_be_enabled()
    eye = (
        "() => "
        "Object.values(document.querySelector('.player-front')._fullLayout.scene._scene.getCamera().eye)"
    )
    start, box = page.evaluate(eye), page.locator(".player-front").bounding_box()
    page.mouse.move(box["x"] + 250, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 350, box["y"] + 240, steps=4)
    page.mouse.up()
    page.wait_for_timeout(1000)
    turned = page.evaluate(eye)
    assert turned != pytest.approx(start, abs=0.1)
    click(page, "Play")
    expect(page.locator(".player-play")).to_have_text("Play")
    page.get_by_text("Noise-free", exact=True).click()
    expect(page.locator(".player-front .legend")).to_contain_text("noise-free")
    assert page.evaluate(eye) == pytest.approx(turned, abs=0.02)


def test_stop_keeps_the_generations_done(page, go):
    go("run?generations=4000&samples=900", wait=False)
    expect(page.locator(".player-front .legend")).to_be_visible()
    click(page, "Stop")
    expect(page.get_by_text(re.compile(r"Stopped at generation \d+ of 4000"))).to_be_visible()
    reached = int(query(page)["generations"])
    assert 0 < reached < 4000
    expect(page.locator(".player-generation")).to_have_text(f"Generation {reached}")
    expect(page.get_by_test_id("stTable")).to_contain_text(f"{(reached + 1) * 25 * 900:,}")


def test_a_study_outlives_other_pages_keeps_its_runs_and_ends_with_the_tab(page, go, server):
    go("study?seeds=100&generations=400")
    expect(page.get_by_text(re.compile("400 runs, about"))).to_be_visible()
    click(page, "Start")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    follow(page, "Compare")
    page.get_by_role("link", name="Study").click()
    page.get_by_text("Table", exact=True).click()
    expect(page.get_by_test_id("stTable")).to_contain_text("UZDT1")
    click(page, "Stop")
    expect(page.get_by_text(re.compile(r"Shown: [1-9]\d* of 400 runs"))).to_be_visible()
    settle(page)
    with page.expect_download() as download:
        click(page, "Summary as CSV")
    assert 0 < pd.read_csv(download.value.path()).runs.sum() < 400
    click(page, "Carry on")
    expect(page.get_by_text(re.compile("Running: "))).to_be_visible()
    page.close()
    wait_until(lambda: is_idle(server[1]), seconds=20)


def test_an_upload_stays_text_and_stays_private(page, go, browser):
    labels = [
        "<b>bold</b> **x** $y$",
        "![i](http://localhost:1/i.png) :red[r] :smile: a->b",
        "=007 www.a.example",
    ]
    rows = "".join(f"{label};{i},5;{9 - i}\n" for i, label in enumerate(labels) for _ in range(3))
    go("data")
    page.get_by_text("Upload", exact=True).click()
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": f"name;<i>x;y\n{rows}".encode("utf-16")}
    page.locator("input[type=file]").set_input_files(file)
    headline = page.locator(".st-key-headline")
    expect(headline).to_contain_text("none of the 3")
    settle(page)
    warning = page.get_by_test_id("stAlert")
    assert all(label in warning.inner_text().replace("\u2060", "") for label in labels)
    assert warning.locator("a, img, b, strong, .katex").count() == 0
    expect(page.locator(".st-key-chart-measurements .legend")).to_contain_text(labels[0])
    with page.expect_download() as download:
        page.locator(".st-key-download-ranks-csv button").first.click()
    assert "'=007" in pd.read_csv(io.BytesIO(download.value.path().read_bytes())).alternative[2]
    follow(page, "Compare")
    follow(page, "Your data")
    expect(headline).to_contain_text("none of the 3")
    assert not query(page)
    other = new_page(browser)
    other.goto(page.url)
    expect(other.locator(".st-key-headline")).to_contain_text("of 12 alternatives")
    other.close()


def test_a_problem_file_is_offered_on_run_and_study(page):
    with dashboard("--problem", ROOT / "examples" / "beam_design.py") as (address, _):
        page.goto(f"{address}/run?generations=10")
        expect(page.locator(".player-front")).to_contain_text("stiffness in N/mm (max)")
        page.goto(
            f"{address}/study?problems=beam&operators=reduced,empirical&seeds=2&generations=5&view=table"
        )
        click(page, "Start")
        expect(page.get_by_text("Shown: 4 of 4 runs")).to_be_visible()
        expect(page.get_by_test_id("stTable")).to_contain_text("beam")


def test_the_report_opens_offline(page, tmp_path):
    study = run_study(["UZDT1", "UDTLZ2"], ["reduced", "mean"], seeds=2, generations=4, n_jobs=1)
    (tmp_path / "report.html").write_text(html_report(study), "utf-8")
    page.context.set_offline(True)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot .legend")).to_have_count(10)

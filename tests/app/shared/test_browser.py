import contextlib
import re
import shutil

import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.static import PLOT_SCRIPTS, asset
from probdom.plot.style import NEUTRAL, chart, line
from tests.browsing import click, drag, drawn, follow, grab, new_page, nudge, query, settle, slider
from tests.processes import ROOT, dashboard, proxy

# The first finds the server cold.
ROUTES = [
    "learn?step=2",
    "",
    "compare?scenario=3",
    "accuracy?scenario=3&show=verdicts",
    "run?problem=UDTLZ2&seed=1&generations=10",
    "study",
    "data",
]


@pytest.fixture(scope="module")
def installed(tmp_path_factory, browser):
    """The wheel's dashboard, started in an empty folder, behind a proxy that strips a prefix."""
    folder = tmp_path_factory.mktemp("wheel")
    shutil.unpack_archive(next(WheelBuilder(str(ROOT)).build(directory=str(folder))), folder, "zip")
    own = "--problem", ROOT / "examples" / "beam_design.py"
    with (
        dashboard(*own, cwd=tmp_path_factory.mktemp("empty"), package=folder) as (address, _),
        proxy(address, "/user/ann/proxy/8501") as outside,
    ):
        yield outside


def test_the_navigation_never_moves_and_leads_back_to_a_page_as_it_was_left(page, go):
    page.add_init_script(
        """window.places = new Set();
        (function look() {
            const link = document.querySelectorAll(".st-key-navigation a")[6];
            const { x, y } = link?.getBoundingClientRect() ?? {};
            if (link?.checkVisibility({ opacityProperty: true })) places.add(`${x}, ${y}`);
            requestAnimationFrame(look);
        })()"""
    )
    go("")
    nudge(page, "Move the highway")
    left = drawn(page)
    follow(page, "Learn")
    follow(page, "probdom")
    assert (query(page), drawn(page)) == ({"highway": "26.75"}, left)
    assert len(page.evaluate("[...places]")) == 1
    page.close()  # Its script would go on in the next test.


def test_without_its_connection_a_control_acts_on_release_and_then_recovers(browser, server):
    with contextlib.closing(new_page(browser)) as page:
        page.add_init_script(
            """window.WebSocket = class extends WebSocket {
                constructor(address, ...rest) {
                    const live = String(address).includes("_probdom");
                    super(live && window.cut ? `${address}-gone` : address, ...rest);
                    if (live) window.liveSocket = this;
                }
            }"""
        )
        page.goto(server[0])
        settle(page)
        answer = page.locator(".answer-part")
        move = grab(page, slider(page, "Move the highway"))
        move(40)
        expect(answer).not_to_contain_text("73%")
        page.evaluate("window.cut = true; liveSocket.close()")
        move(700)
        page.mouse.up()
        page.wait_for_url("**highway=38")
        # Φ((30 − 38) / 5)
        expect(answer).to_contain_text("on 5% of days")
        settle(page)

        page.evaluate("window.cut = false")
        page.wait_for_timeout(1100)
        drag(page, slider(page, "The highway's mean time, in minutes"), 0)
        expect(answer).to_contain_text("on 98% of days")
        assert query(page) == {"highway": "38"}


def test_only_one_style_sheet_knows_streamlits_markup_and_it_hides_no_content():
    app = ROOT / "probdom" / "app"
    files = [path for kind in ("py", "js", "css", "html") for path in app.rglob(f"*.{kind}")]
    private = re.compile(r"data-testid|data-stale|\.st(?!App\b)[A-Z]")
    assert [path.name for path in files if private.search(path.read_text("utf-8"))] == ["streamlit.css"]
    assert not re.search(r"opacity: 0;|visibility: hidden", asset("streamlit.css"))


def test_a_long_legend_stands_above_its_chart_on_a_phone(page):
    names = [f"a series with the long name {i}" for i in range(12)]
    crowded = chart([line([0, 1], [0, i], name, NEUTRAL) for i, name in enumerate(names)], 300, xaxis={})
    page.set_content("<div style='width: 358px; color: black'></div>")
    page.add_script_tag(content=get_plotlyjs())
    page.add_script_tag(content=asset(*PLOT_SCRIPTS))
    page.evaluate(
        """(json) => {
            window.probdomPlotly = Promise.resolve(Plotly);
            const plot = new Plot(document.querySelector("div"));
            plot.figure = JSON.parse(json);
            return plot.refresh();
        }""",
        chart_json(crowded),
    )
    last, plot = page.locator(".legendtext").last.bounding_box(), page.locator(".nsewdrag").bounding_box()
    assert last["y"] + last["height"] <= plot["y"]
    assert plot["height"] > 200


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


def test_a_drag_is_live_behind_a_proxy(page, installed):
    page.goto(f"{installed}/compare?scenario=3")
    grab(page, slider(page, "Move A"))(60)
    expect(page.locator(".answer-part")).to_contain_text("A is better")
    assert "a" not in query(page)
    page.mouse.up()


def test_a_problem_file_is_offered_on_run_and_study(page, installed):
    page.goto(f"{installed}/run?generations=10&budget=5000")
    expect(page.locator(".player-front")).to_contain_text("stiffness in N/mm (larger is better)")
    page.goto(f"{installed}/study?problems=beam&operators=reduced,empirical&seeds=2&generations=5&view=table")
    click(page, "Start")
    expect(page.get_by_text("4 runs. Change a setting")).to_be_visible()
    expect(page.get_by_role("region", name="Final indicators")).to_contain_text("beam")

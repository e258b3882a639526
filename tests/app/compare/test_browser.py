import contextlib

import pandas as pd
import pytest
from playwright.sync_api import expect

from probdom.operators.registry import OPERATORS
from tests.browsing import DRAWN, click, drag, drawn, new_page, nudge, query, settle


def test_the_address_holds_the_page_through_reload_and_back(page, go):
    go("compare?scenario=3")
    first = drawn(page)
    nudge(page, slider=1)
    click(page, "Draw again")
    page.wait_for_url("**seed=2*")
    settle(page)
    assert query(page) == {"scenario": "3", "steps": "9", "seed": "2"}
    second = drawn(page)
    page.reload()
    settle(page)
    assert drawn(page) == second != first
    page.go_back()
    page.go_back()
    page.wait_for_function(f"first => ({DRAWN})() === first", arg=first)
    expect(page.locator(".st-key-Compare-steps-100")).to_contain_text("10")
    assert query(page) == {"scenario": "3"}


def test_a_chart_answers_a_click_and_downloads_as_csv(page, go):
    go("compare?scenario=2")
    point = (
        page.locator(".st-key-chart-verdicts .point").nth(list(OPERATORS).index("gaussian")).bounding_box()
    )
    page.mouse.move(point["x"] + point["width"] / 2, point["y"] + point["height"] / 2)
    page.wait_for_selector(".pointing")
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url("**operator=gaussian*")
    settle(page)
    with page.expect_download() as download:
        page.locator(".st-key-download-steps-csv button").first.click()
    steps = pd.read_csv(download.value.path()).query("series == 'A steps'")
    assert steps.x.unique()[1:-1] == pytest.approx([0.325 + 0.05 * i for i in range(10)])


def test_pictures_and_numbers_move_while_a_slider_is_held(page, go):
    go("compare?scenario=2")
    slider, caption = (
        page.locator("[role=slider][aria-label^='One value']"),
        page.locator(".st-key-densities-caption"),
    )
    drag(page, slider, 1 / 3, steps=5)
    # The axis runs from 0.28 to 0.82, and B is uniform from 0.4 to 0.6.
    expect(caption).to_contain_text("Pr(B < 0.46) is 0.300", use_inner_text=True)
    page.wait_for_function("document.querySelector('.js-plotly-plot').data.at(-1).x[0] === 0.46")
    assert query(page) == {"scenario": "2"}
    held = drawn(page), caption.inner_text()
    page.mouse.up()
    page.wait_for_url("**at=0.46")
    expect(page.locator(".moving")).to_have_count(0)
    settle(page)
    assert (drawn(page), caption.inner_text()) == held

    # Frames made for one threshold must not be shown at another.
    samples, gamma = (page.get_by_role("slider", name=name) for name in ("Samples N", "Threshold"))
    drag(page, samples, 1, steps=2)
    expect(page.locator(".st-key-headline")).to_contain_text("a draw", use_inner_text=True)
    page.mouse.up()
    page.wait_for_url("**samples=10000")
    gamma.press("Home")
    page.wait_for_url("**gamma=0.5")
    settle(page)
    table = page.locator(".st-key-estimates-from-samples-table")
    before = table.inner_text()
    drag(page, samples, 0, steps=2)
    expect(page.locator(".st-key-headline")).to_contain_text("N = 1 sample", use_inner_text=True)
    expect(page.locator(".st-key-headline")).to_contain_text("A is better", use_inner_text=True)
    held = table.inner_text()
    page.mouse.up()
    expect(page.locator(".moving")).to_have_count(0)
    assert table.inner_text() == held != before


def test_a_finger_moves_the_picture(browser, server):
    with contextlib.closing(new_page(browser, 390, 800, has_touch=True, is_mobile=True)) as page:
        page.goto(server[0])
        settle(page)
        thumb = page.locator("[role=slider]").bounding_box()
        touch = page.context.new_cdp_session(page)
        for kind, x in (("touchStart", thumb["x"] + 6), ("touchMove", 200), ("touchMove", 389)):
            touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": thumb["y"] + 6}]}
            )
        # Φ((30 − 38) / 5)
        expect(page.locator(".st-key-headline")).to_contain_text("on 5% of days", use_inner_text=True)
        assert query(page) == {}
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_url("**highway=38")

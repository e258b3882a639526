import contextlib
import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy import stats

from probdom.operators.registry import OPERATORS
from tests.browsing import DRAWN, click, drag, drawn, grab, new_page, nudge, query, settle, slider


def probability(page):
    return page.locator(".answer-part em strong").inner_text()


def exact_of_two_normals(address):
    defaults = {"a": "normal,0.5,0.1", "b": "normal,0.45,0.15"}
    (mean_a, sd_a), (mean_b, sd_b) = (map(float, (defaults | address)[key].split(",")[1:]) for key in "ab")
    return f"{stats.norm.cdf((mean_a - mean_b) / np.hypot(sd_a, sd_b)):.3f}"


def hold_until_still(page):
    """Wait until the last frame of a drag has come."""
    before = None
    while (now := drawn(page)) != before:
        before = now
        page.wait_for_timeout(400)


def picture(page):
    return np.asarray(
        Image.open(io.BytesIO(page.locator(".st-key-chart-curves").screenshot())).convert("L"), float
    )


def test_mouse_and_keys_move_the_curves_and_the_address_holds_them(page, go):
    go("compare?scenario=3")
    first = drawn(page)
    grab(page, slider(page, "Move A"))(30, steps=4)
    expect(page.locator(".answer-part")).not_to_contain_text("0.609")
    hold_until_still(page)
    assert query(page) == {"scenario": "3"}
    held, painted, sentence = drawn(page), picture(page), page.locator(".st-key-text-seen").inner_text()
    page.mouse.up()
    page.wait_for_url("**origin_a=*")
    settle(page)
    expect(page.locator(".painter")).to_have_count(0)
    assert (drawn(page), page.locator(".st-key-text-seen").inner_text()) == (held, sentence)
    assert (np.abs(picture(page) - painted) > 90).mean() < 0.002
    assert probability(page) == exact_of_two_normals(query(page)) > "0.65"
    assert page.get_by_role("spinbutton", name="Mean").first.input_value() == query(page)["a"].split(",")[1]

    nudge(page, "Spread of B", "ArrowRight")
    assert float(query(page)["b"].split(",")[2]) > 0.15
    assert probability(page) == exact_of_two_normals(query(page))
    nudge(page, "Move γ")
    assert query(page)["gamma"] == "0.69"
    expect(slider(page, "Threshold γ")).to_have_attribute("aria-valuetext", "0.69")
    last = drawn(page)
    page.reload()
    settle(page)
    assert drawn(page) == last
    for _ in range(3):
        page.go_back()
    page.wait_for_function(f"first => ({DRAWN})() === first", arg=first)


def test_sliders_clicks_terms_downloads_and_present(page, go):
    go("compare?scenario=2")
    drag(page, slider(page, "Samples N"), 0)
    expect(page.locator(".st-key-text-mistakes")).to_contain_text("from 1 sample,")
    page.mouse.up()
    page.wait_for_url("**samples=1")
    click(page, "Draw again")
    page.wait_for_url("**seed=2*")
    settle(page)

    page.locator(".answer-part").get_by_text("γ", exact=True).focus()
    expect(page.get_by_role("tooltip")).to_contain_text("wins more often than γ")

    row = [name for name in OPERATORS if name != "pairwise"].index("gaussian")
    point = page.locator(".st-key-chart-operators .point").nth(row).bounding_box()
    page.mouse.move(point["x"] + point["width"] / 2, point["y"] + point["height"] / 2)
    page.wait_for_selector(".pointing")
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url("**operator=gaussian*")
    settle(page)

    files = {}
    for entry in ("Data as CSV", "Picture as PNG", "Picture as SVG"):
        page.get_by_label("Download curves").click()
        with page.expect_download() as download:
            page.locator(".menu[open]").get_by_text(entry).click()
        files[download.value.suggested_filename] = download.value.path()
    assert pd.read_csv(files["curves.csv"]).query("series == 'A'").y.max() == pytest.approx(1 / (0.8 - 0.3))
    assert Image.open(files["curves.png"]).width > 900
    assert "larger wins" in files["curves.svg"].read_text("utf-8")

    click(page, "Present")
    page.wait_for_url("**present=1*")
    settle(page)
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")
    sizes = page.locator(".chart text").evaluate_all(
        "all => all.map((text) => parseFloat(text.style.fontSize))"
    )
    assert min(sizes) >= 18
    page.keyboard.press("PageDown")
    page.wait_for_url("**scenario=3*")
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stSidebar")).to_be_visible()


def test_a_finger_moves_a_curve_and_draws_one(browser, server):
    with contextlib.closing(new_page(browser, 390, 800, has_touch=True, is_mobile=True)) as page:
        page.goto(f"{server[0]}/compare?scenario=3&b=drawn")
        settle(page)
        session = page.context.new_cdp_session(page)

        def touch(kind, *points):
            fingers = [{"x": x, "y": y} for x, y in points]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

        knob, before = slider(page, "Move A").bounding_box(), probability(page)
        for kind, right in (("touchStart", 18), ("touchMove", 40), ("touchMove", 70)):
            touch(kind, (knob["x"] + right, knob["y"] + 18))
        expect(page.locator(".answer-part")).to_contain_text("A is better")
        assert "a" not in query(page)
        touch("touchEnd")
        page.wait_for_url("**origin_a=*")
        settle(page)
        assert probability(page) > before

        # A stroke along the floor from the left edge to the middle erases the lower bins.
        panel = page.get_by_label("Draw B").bounding_box()
        for kind, share in (("touchStart", 0.02), ("touchMove", 0.3), ("touchMove", 0.5)):
            touch(kind, (panel["x"] + share * panel["width"], panel["y"] + panel["height"] - 3))
        touch("touchEnd")
        page.wait_for_url("**origin_b=*")
        heights = [float(text) for text in query(page)["b"].split(",")[3:]]
        assert (heights[:8], heights[-1] > 0) == ([0] * 8, True)

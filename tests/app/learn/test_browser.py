import re

from playwright.sync_api import expect

from tests.browsing import DRAWN, drawn, follow, grab, nudge, query, settle, slider

OVERFLOW = "(main => main.scrollHeight - main.clientHeight)(document.querySelector('[data-testid=stMain]'))"


def test_a_drag_and_a_prediction_reach_the_address_and_the_recap(page, go):
    go("learn")
    before = drawn(page)
    grab(page, slider(page, "Move: Days driven"))(150, steps=3)
    page.wait_for_function(f"before => ({DRAWN})() !== before", arg=before)
    expect(page.locator(".answer-part")).to_contain_text("So far")
    assert not query(page)
    page.mouse.up()
    page.wait_for_url(re.compile("days="))
    assert query(page)["seed"] == "59"
    settle(page)
    page.get_by_role("radio", name="1 day in 4").click()
    expect(page.locator(".answer-part")).to_contain_text("On day 1,000")
    expect(page.get_by_text("Right.")).to_be_in_viewport()
    page.get_by_text("Recap", exact=True).click()
    expect(page.locator(".answer-part")).to_contain_text("right in 1 of 1 prediction")
    page.get_by_text("The answer", exact=True).first.click()
    expect(page.get_by_text("It fits a bell")).to_be_visible()
    follow(page, "Solve it on Compare")
    assert query(page)["scenario"] == "4"


def test_present_steps_through_a_reveal_without_scrolling_and_a_phone_keeps_its_controls(page, go):
    go("learn?topic=operator&present=1")
    page.keyboard.press("PageDown")
    expect(page.locator(".st-key-text-explanation")).to_be_in_viewport(ratio=0.99)
    settle(page)
    assert page.evaluate(OVERFLOW) == 0
    page.keyboard.press("PageDown")
    page.wait_for_url(re.compile("topic=quantiles"))
    settle(page)
    page.keyboard.press("Escape")
    page.wait_for_url(lambda url: "present" not in url)
    page.set_viewport_size({"width": 390, "height": 720})
    settle(page)
    nudge(page, "Move: Steps K", "ArrowRight")
    assert query(page)["steps"] == "5"
    chart, control = page.locator(".js-plotly-plot").bounding_box(), slider(page, "Steps K").bounding_box()
    assert 0 < control["y"] + control["height"] - chart["y"] < 660

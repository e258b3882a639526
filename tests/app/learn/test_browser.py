import re

from playwright.sync_api import expect

from tests.browsing import DRAWN, click, drag, drawn, follow, nudge, query, settle


def test_a_prediction_outlasts_a_drag_and_reaches_the_recap(page, go):
    go("learn?topic=price")
    page.get_by_role("radio", name="mean", exact=True).click()
    explanation = page.locator(".st-key-explanation")
    for part in (explanation, page.locator(".js-plotly-plot"), page.get_by_test_id("stSlider")):
        expect(part).to_be_in_viewport(ratio=0.99)
    settle(page)
    before = drawn(page)
    drag(page, page.get_by_role("slider"), 0)
    page.wait_for_function(f"before => ({DRAWN})() !== before", arg=before)
    expect(page.locator(".st-key-headline")).to_contain_text("55% of the time")
    expect(explanation).to_contain_text("Here the answer is: reduced")
    assert "gamma" not in query(page)
    page.mouse.up()
    page.wait_for_url(re.compile("gamma=0.55"))
    expect(page.get_by_text("Right.")).to_be_visible()
    click(page, "Next")
    expect(page.get_by_text("right in 1 of 1 prediction")).to_be_visible()
    page.get_by_text("The answer").first.click()
    expect(page.get_by_text("It fits a bell")).to_be_visible()
    follow(page, "Solve it on Compare")
    assert query(page)["scenario"] == "4"


def test_the_first_request_for_frames_is_answered_after_a_guess_in_the_address(page, go):
    go("learn?topic=luck&guess=1")
    page.get_by_role("slider").hover(force=True)
    has_frames = "(e) => e.follower?.tracks[0].frames.size"
    page.wait_for_function(f"[...document.querySelectorAll('div')].some({has_frames})", timeout=20_000)


def test_on_a_phone_next_is_whole_and_the_slider_is_with_its_picture(page, go):
    page.set_viewport_size({"width": 390, "height": 720})
    go("learn?topic=quantiles")
    expect(page.get_by_role("button", name="Next").first).to_be_in_viewport(ratio=0.99)
    nudge(page)
    picture, slider = (
        page.locator(".js-plotly-plot").bounding_box(),
        page.get_by_role("slider").bounding_box(),
    )
    assert 0 < slider["y"] + slider["height"] - picture["y"] < 640
    page.locator(".js-plotly-plot .subplot.x2y2 .point").nth(9).click(force=True)
    page.wait_for_url(re.compile("steps=10"))

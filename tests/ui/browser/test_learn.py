import re

from playwright.sync_api import expect

from tests.browsing import click, follow, nudge, query, settle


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

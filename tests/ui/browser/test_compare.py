import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browsing import DRAWN, click, drawn, new_page, nudge, query, settle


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

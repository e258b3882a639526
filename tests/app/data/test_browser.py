import io

import pandas as pd
from playwright.sync_api import expect

from tests.browsing import (
    drag,
    follow,
    new_page,
    query,
    settle,
)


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


def test_the_answer_follows_the_threshold_and_a_cell_shows_its_pair(page, go):
    go("data")
    headline = page.locator(".st-key-headline")
    drag(page, page.get_by_test_id("stMain").get_by_role("slider"), 1.0)
    expect(headline).to_contain_text("At γ = 0.99")
    assert "gamma" not in query(page)
    page.mouse.up()
    page.wait_for_url("**gamma=0.99**")
    settle(page)
    cells = page.locator(".st-key-chart-probabilities .nsewdrag")
    cells.click(position={"x": cells.bounding_box()["width"] - 10, "y": 10})
    page.wait_for_url("**b=**")
    settle(page)
    first, *_, last = page.locator(".st-key-ranks-table tbody td:first-child").all_inner_texts()
    assert (query(page)["a"], query(page)["b"]) == (first.strip(), last.strip())

from playwright.sync_api import expect

from tests.browsing import drag, follow, query, settle, slider


def test_a_drag_a_click_and_an_upload_that_stays_text_and_private(page, go):
    labels = [
        "<b>bold</b> **x** $y$",
        "![i](http://localhost:1/i.png) :red[r] :smile: a->b",
        "=007 www.a.example",
    ]
    rows = "".join(f"{label};{i},5;{9.5 - i}\n" for i, label in enumerate(labels) for _ in range(3))
    go("data")
    answer = page.locator(".answer-part")
    drag(page, slider(page, "Threshold γ"), 1.0)
    expect(answer).not_to_contain_text("Keep 5 ")
    page.mouse.up()
    page.wait_for_url("**gamma=0.99**")
    settle(page)
    cells = page.locator(".st-key-chart-probabilities .nsewdrag")
    cells.click(position={"x": cells.bounding_box()["width"] - 10, "y": 10})
    page.wait_for_url("**b=**")
    settle(page)
    chosen = query(page)
    assert chosen["a"] != chosen["b"]

    page.get_by_text("Upload", exact=True).click()
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": f"name;<i>x;y\n{rows}".encode("utf-16")}
    page.locator("input[type=file]").set_input_files(file)
    expect(answer).to_contain_text("The 3 alternatives")
    settle(page)
    for shown in (page.get_by_test_id("stAlert"), page.locator("table").first):
        assert all(label in shown.inner_text().replace("\u2060", "") for label in labels)
        assert shown.locator("a, img, b, .katex").count() == 0
    expect(page.locator(".legend").first).to_contain_text(labels[0])
    follow(page, "Compare")
    follow(page, "Your data")
    expect(answer).to_contain_text("The 3 alternatives")
    assert query(page) == chosen

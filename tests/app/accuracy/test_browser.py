import re

from playwright.sync_api import expect

from tests.browsing import drag, grab, is_idle, query, settle, slider
from tests.processes import wait_until

POINTS = """() => document.querySelector('.st-key-chart-errors .js-plotly-plot')?.data
    ?.find((trace) => trace.name === 'pairwise')?.x.length"""
PIXEL = """(chart, [x, y]) => [[chart._fullLayout.xaxis, x], [chart._fullLayout.yaxis, y]]
    .map(([axis, value]) => axis.d2p(value) + axis._offset)"""


def click_at(page, name, x, y):
    chart = page.locator(f".st-key-chart-{name} .js-plotly-plot")
    (across, up), box = chart.evaluate(PIXEL, [x, y]), chart.bounding_box()
    page.mouse.move(box["x"] + across, box["y"] + up)
    expect(chart).to_have_class(re.compile("pointing"))
    page.mouse.click(box["x"] + across, box["y"] + up)


def test_the_pair_follows_to_accuracy_whose_curves_fill_in_and_stop_with_the_tab(page, go, server):
    go("compare?a=poisson,3&b=normal,2,1")
    page.get_by_role("link", name="Accuracy").first.click()
    early = page.wait_for_function(POINTS).json_value()
    assert query(page) == {"a": "poisson,3", "b": "normal,2,1"}
    page.get_by_text("10⁶", exact=True).first.click()
    page.wait_for_function(f"early => ({POINTS})() > early", arg=early)
    expect(page.get_by_text(re.compile("Measuring: .* of 13"))).to_be_visible()
    page.close()
    wait_until(lambda: is_idle(server[1]), seconds=12)


def test_the_answer_and_the_cursor_follow_a_drag_and_a_point_shows_its_trials(page, go):
    go("accuracy")
    answer = page.locator(".st-key-answer-answer")
    expect(answer).to_contain_text("about 2,000 samples")
    drag(page, slider(page, "Target error"), 1.0)
    expect(answer).to_contain_text("error of 0.2,")
    assert "error" not in query(page)
    page.mouse.up()
    page.wait_for_url(re.compile("error=0.2"))
    settle(page)
    grab(page, slider(page, "Samples N on the time chart"))(-1000, steps=2)
    expect(slider(page, "Samples N")).to_have_attribute("aria-valuetext", "1")
    page.mouse.up()
    page.wait_for_url(re.compile("samples=1"))
    settle(page)
    click_at(page, "errors", 3000, 0.295)
    expect(page.locator(".st-key-text-trials-text")).to_contain_text("uniform-bounds at N = 3,000")
    assert query(page) == {"error": "0.2", "operator": "uniform-bounds", "samples": "3000"}


def test_a_cell_of_the_map_loads_its_pair_here_and_on_compare(page, go):
    go("accuracy?show=map&a=binomial,2,0.5&b=binomial,3,0.5&x=a.trials&xrange=1,3&y=b.trials&yrange=1,5")
    click_at(page, "map", 3, 1)
    expect(page.locator(".st-key-text-this-pair")).to_contain_text("0.812")
    page.get_by_role("link", name="Open in Compare").click()
    expect(page.locator(".st-key-answer-answer")).to_contain_text("81")
    assert query(page) == {"a": "binomial,3,0.5", "b": "binomial,1,0.5", "operator": "gaussian"}

import re

from playwright.sync_api import expect

from tests.browsing import is_idle, query
from tests.processes import wait_until


def test_the_pair_follows_to_accuracy_whose_curves_fill_in_and_stop_with_the_tab(page, go, server):
    go("compare?a=poisson,3&b=normal,2,1")
    page.get_by_role("link", name="Accuracy").click()
    points = (
        "() => document.querySelector('.st-key-chart-errors .js-plotly-plot')?.data?.[0]?.y?.bdata.length"
    )
    early = page.wait_for_function(points).json_value()
    assert query(page) == {"a": "poisson,3", "b": "normal,2,1"}
    page.get_by_text("10⁶", exact=True).first.click()
    page.wait_for_function(f"early => ({points})() > early", arg=early)
    expect(page.get_by_text(re.compile("Measuring: .* of 13"))).to_be_visible()
    page.close()
    wait_until(lambda: is_idle(server[1]), seconds=12)

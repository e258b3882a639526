import re

import pandas as pd
from playwright.sync_api import expect

from probdom import run_study
from probdom.report.html import html_report
from tests.browsing import click, follow, is_idle, settle
from tests.processes import wait_until


def test_a_study_outlives_other_pages_keeps_its_runs_and_ends_with_the_tab(page, go, server):
    go("study?seeds=100&generations=400")
    expect(page.get_by_text(re.compile("400 runs, about"))).to_be_visible()
    click(page, "Start")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    follow(page, "Compare")
    page.get_by_role("link", name="Study").click()
    page.get_by_text("Table", exact=True).click()
    expect(page.get_by_test_id("stTable")).to_contain_text("UZDT1")
    click(page, "Stop")
    expect(page.get_by_text(re.compile(r"Shown: [1-9]\d* of 400 runs"))).to_be_visible()
    settle(page)
    with page.expect_download() as download:
        click(page, "Summary as CSV")
    assert 0 < pd.read_csv(download.value.path()).runs.sum() < 400
    click(page, "Carry on")
    expect(page.get_by_text(re.compile("Running: "))).to_be_visible()
    page.close()
    wait_until(lambda: is_idle(server[1]), seconds=20)


def test_the_report_opens_offline(page, tmp_path):
    study = run_study(["UZDT1", "UDTLZ2"], ["reduced", "mean"], seeds=2, generations=4, n_jobs=1)
    (tmp_path / "report.html").write_text(html_report(study), "utf-8")
    page.context.set_offline(True)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot .legend")).to_have_count(10)

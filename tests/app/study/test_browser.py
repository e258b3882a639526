import re

import pandas as pd
from playwright.sync_api import expect

from probdom import run_study
from probdom.app.study.report import html_report
from probdom.studies.spec import SWEEPS
from probdom.studies.sweep import SweepResults
from tests.browsing import click, is_idle, query, settle
from tests.processes import wait_until

KEEP_SOCKET = (
    "WebSocket = class extends WebSocket { constructor(...a) { super(...a); window.socket = this; } }"
)


def test_a_study_outlives_a_reload_and_a_break_keeps_its_runs_and_leads_to_each(page, go, server):
    page.add_init_script(KEEP_SOCKET)
    go("study?problems=UZDT1&seeds=100&generations=400&noise=2")
    click(page, "Start")
    expect(page.get_by_text(re.compile(r"Running: [1-9]"))).to_be_visible()
    page.reload()
    expect(page.get_by_text(re.compile(r"Running: [1-9]"))).to_be_visible()
    page.evaluate("socket.close()")
    made = page.get_by_text(re.compile("Running: ")).inner_text()
    page.wait_for_function("socket.readyState === WebSocket.OPEN")
    expect(page.get_by_text(re.compile("Running: "))).not_to_have_text(made)
    click(page, "Stop")
    expect(page.get_by_text(re.compile(r"Stopped. [1-9]\d* of 200 runs"))).to_be_visible()
    wait_until(lambda: is_idle(server[1]))
    settle(page)
    page.get_by_text("Download the study").click()
    with page.expect_download() as download:
        page.get_by_text("Summary as CSV").click()
    assert 0 < pd.read_csv(download.value.path()).runs.sum() < 200

    dot = page.locator(".scatterlayer .trace .point").first.bounding_box()
    page.mouse.click(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2)
    page.wait_for_url(re.compile(r"/run\?.*seed="))
    wanted = {"problem": "UZDT1", "operators": "reduced", "seed": "1", "noise": "2", "generations": "400"}
    assert query(page).items() >= wanted.items()
    page.go_back()
    expect(page.get_by_role("button", name="Resume")).to_be_visible()


def test_the_report_opens_offline_with_each_value_of_a_sweep(page, tmp_path):
    small = {"seeds": 2, "generations": 4, "population": 6, "n_jobs": 1}
    studies = {n: run_study(["UZDT1"], ["reduced", "mean"], n_samples=n, **small) for n in (4, 9)}
    swept = SweepResults(SWEEPS["samples"]._replace(values=(4, 9)), studies)
    (tmp_path / "report.html").write_text(html_report(swept), "utf-8")
    page.context.set_offline(True)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".cartesianlayer:has(.trace)")).to_have_count(1)
    page.locator(".term").first.hover()
    expect(page.get_by_role("tooltip")).to_contain_text("sorted samples")
    for n in studies:
        page.get_by_text(f"Samples N = {n}").click()
        expect(page.locator("details[open] .cartesianlayer:has(.trace)")).to_have_count(8)
        expect(page.locator(".cartesianlayer:has(.trace)")).to_have_count(9)

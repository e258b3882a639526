"""Remake the README's picture: python docs/screenshot.py"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.browsing import chromium, new_page, settle
from tests.processes import dashboard

with dashboard() as (address, _), chromium() as browser:
    page = new_page(browser, 1280, 762)
    page.goto(f"{address}/run")
    settle(page)
    page.locator(".player-slider").fill("150")
    page.locator(".player-slider").blur()
    settle(page)
    page.screenshot(path=Path(__file__).with_name("run.png"))

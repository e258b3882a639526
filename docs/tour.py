"""Remake the README's moving picture from the running dashboard: python docs/tour.py"""

import io
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.browsing import chromium, follow, new_page, settle, take
from tests.processes import dashboard

SIZE, MOST_BYTES = (1200, 750), 2_000_000
MOVING, RESTING = 130, 1700


def tour(page: Page) -> Iterator[int]:
    """Act on the page, and yield the milliseconds for which each state is to be shown."""
    yield RESTING
    yield from sweep(page, "the highway's mean time", 0.4, 0.85)
    follow(page, "Accuracy")
    yield RESTING
    yield from sweep(page, "Target error", 0.6, 0.9, 4)
    page.get_by_text("Where does it go wrong?").click()
    page.get_by_text("Complete: 33").wait_for()
    settle(page)
    yield 2 * RESTING
    follow(page, "Run")
    for generation in np.geomspace(3, 400, 22).round():
        page.locator(".player-slider").fill(f"{generation:.0f}")
        page.wait_for_timeout(300)
        yield MOVING
    yield RESTING
    for _ in range(9):
        page.locator(".player-next").click()
    settle(page)
    yield 2 * RESTING


def sweep(page: Page, slider: str, start: float, stop: float, steps: int = 12) -> Iterator[int]:
    """Drag a slider between two shares of its track."""
    move = take(page, page.get_by_role("slider", name=slider))
    for share in np.linspace(start, stop, steps):
        move(share)
        page.wait_for_timeout(600)
        yield MOVING * 12 // steps
    page.mouse.up()
    settle(page)


with dashboard() as (address, _), chromium() as browser:
    page = new_page(browser, *SIZE)
    page.goto(address)
    settle(page)
    shots = [(Image.open(io.BytesIO(page.screenshot())).convert("RGB"), shown) for shown in tour(page)]

# One palette for all frames, so that each stores only what changed.
strip = Image.fromarray(np.concatenate([image for image, shown in shots if shown >= RESTING]))
palette = strip.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image, _ in shots)
target = Path(__file__).with_name("tour.gif")
first.save(target, save_all=True, append_images=rest, duration=[shown for _, shown in shots], loop=0)
if (size := target.stat().st_size) > MOST_BYTES:
    sys.exit(f"{target.name} has {size:,} bytes, more than {MOST_BYTES:,}")

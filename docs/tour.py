"""Remake the README's moving picture from the running dashboard: python docs/tour.py"""

import io
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.browsing import chromium, follow, grab, new_page, settle, slider
from tests.processes import dashboard

SIZE, MOST_BYTES = (1200, 750), 2_000_000
MOVING, RESTING = 80, 1500


def tour(page: Page) -> Iterator[int]:
    """Act on the page, and yield the milliseconds for which each state is to be shown."""
    yield RESTING // 3
    yield from pull(page, "Move A", [*np.linspace(0, -130, 14), *np.linspace(-115, 35, 12)])
    yield from pull(page, "Spread of B", np.linspace(0, 55, 8))
    yield RESTING
    follow(page, "Accuracy")
    page.get_by_text("Complete").wait_for()
    settle(page)
    yield 2 * RESTING
    follow(page, "Run")
    for generation in np.geomspace(3, 400, 16).round():
        page.locator(".player-slider").fill(f"{generation:.0f}")
        page.wait_for_timeout(400)
        yield 2 * MOVING
    yield 2 * RESTING


def pull(page: Page, handle: str, pixels: Iterable[float]) -> Iterator[int]:
    """Drag a handle sideways, through these distances from its start."""
    move = grab(page, slider(page, handle))
    for distance in pixels:
        move(distance)
        page.wait_for_timeout(300)
        yield MOVING
    page.mouse.up()
    page.wait_for_timeout(300)
    settle(page)


with dashboard() as (address, _), chromium() as browser:
    page = new_page(browser, *SIZE)
    page.goto(f"{address}/compare?scenario=3")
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

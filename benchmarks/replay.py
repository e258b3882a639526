"""The replay of 400 generations on Run, in Chromium, which shares the machine's cores with the server."""

from collections.abc import Iterator

from benchmarks.measuring import Row
from tests.browsing import chromium, new_page, settle
from tests.processes import dashboard

COLUMNS = ("replay of 400 generations", "generations drawn", "seconds")
_ADDRESSES = {
    "2-D": "run",
    "2-D, four contenders": "run?operators=reduced,mean,gaussian,empirical",
    "parallel axes, five objectives": "run?problem=UDTLZ2&m=5",
    "3-D": "run?problem=UDTLZ2",
}
# A generation counts as drawn if it is the last one that was painted before one of the browser's frames.
_PLAY_AND_COUNT = """() => new Promise((resolve) => {
    const [play, slider] = [".player-play", ".player-slider"].map((name) => document.querySelector(name));
    const [drawn, clear] = [new Set(), CanvasRenderingContext2D.prototype.clearRect];
    let painted = null;
    CanvasRenderingContext2D.prototype.clearRect = function (...area) {
        if (this.canvas.closest(".player-front")) painted = Number(slider.value);
        clear.apply(this, area);
    };
    const began = performance.now();
    play.click();
    (function look() {
        if (painted > 0) drawn.add(painted);
        if (play.textContent === "Pause") requestAnimationFrame(look);
        else resolve([drawn.size, (performance.now() - began) / 1000]);
    })();
})"""


def rows() -> Iterator[Row]:
    with chromium() as browser, dashboard() as (address, _):
        page = new_page(browser, 1440, 900)
        for title, route in _ADDRESSES.items():
            page.goto(f"{address}/{route}")
            page.wait_for_selector(".player-play:enabled")
            settle(page)
            drawn, seconds = page.evaluate(_PLAY_AND_COUNT)
            yield title, str(drawn), f"{seconds:.1f}"

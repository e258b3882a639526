"""The settings that follow a drag, because they need no new trials."""

import math

from probdom.app.shared.address import parse_number
from probdom.app.shared.live.settings import Field, Slider

TARGET = Slider(
    "error",
    "Target error",
    "How far an estimate of Pr(A > B) may be from the exact value, in 99 of 100 trials.",
    0.02,
    (0.001, 0.0015, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2),
)
RIVALS = Slider(
    "rivals",
    "Comparisons for each value",
    "A value is prepared once, and then compared with this many others. In an optimization it is about 50.",
    50,
    (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000),
)
#: The map's word for N = ∞. It stays in the address when the visitor leaves the map.
UNLIMITED = "unlimited"
_STEPS_OF_A_DECADE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def _parse_size(text: str) -> int | None:
    return None if text == UNLIMITED else parse_number(text, "samples", 1, 10**6)


#: The cursor's N. Until the visitor moves it, it follows the answer.
CURSOR = Field("samples", None, _parse_size)


class _SizeSlider(Slider):
    def parse(self, text: str) -> float:
        """All views share this setting, so a size that this slider lacks is no fault."""
        return min(_parse_size(text) or self.default, self.stops[-1])


def size_slider(largest: int) -> Slider:
    """The cursor's N as a slider, for a chart that has no axis for N."""
    powers = range(round(math.log10(largest)))
    stops = sorted({round(step * 10**power) for power in powers for step in _STEPS_OF_A_DECADE})
    meaning = "The dots show each operator at this number of samples."
    return _SizeSlider("samples", "Samples N", meaning, 1000, tuple(stops), tuple(f"{n:,}" for n in stops))

"""Many trials in the roadworks, which the topics on sample size and on bias share."""

from functools import cache, lru_cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import guide
from probdom.app.learn.topic import sample_sizes
from probdom.app.shared.live.settings import Slider
from probdom.arrays import Floats
from probdom.distributions.families import Member
from probdom.operators.registry import OPERATORS
from probdom.plot.style import INK, Trace, axis, dots, label, line, log_axis, operator_looks, translucent
from probdom.probability import prob_greater

#: The sizes through which the error curves are drawn.
SIZES = (10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 1500, 2000, 3000, 5000)
#: Above 1,200 days the trials take too long for a frame, so the slider stops only at the curves' own sizes.
SIZE = Slider("n", "Days N", "The samples of each route in one trial.", 100, sample_sizes(10, 1200, *SIZES))
JAM, TRIALS, TRIALS_DRAWN = 45, 300, 100
TRUTH = story.BACK_ROAD.slower_than(story.roadworks(JAM))
COLORS = {name: look.color for name, look in operator_looks(["empirical", "gaussian"]).items()}
SCATTER_AXES = axis("Estimate of Pr(A &gt; B)", range=[0.2, 1.02]), axis("", visible=False, range=[0, 1])
CURVE_AXES = log_axis(SIZE.label, SIZES[0], SIZES[-1]), log_axis("Error (99th percentile)", 0.01, 0.8)
#: Each dot keeps its height while N changes. Steps of the golden ratio spread the heights evenly.
_HEIGHTS = np.arange(TRIALS_DRAWN) * (5**0.5 - 1) / 2 % 1


@lru_cache(maxsize=256)
def estimates(n: int) -> dict[str, Floats]:
    """Each operator's estimates from the same trials of ``n`` days."""
    days = story.drive_in_roadworks(n, JAM, 0, TRIALS)
    return {name: OPERATORS[name].compare(*map(OPERATORS[name].prepare, days)) for name in COLORS}


@lru_cache(maxsize=512)
def error(operator: str, n: int) -> float:
    """The 99th percentile of the operator's error."""
    return float(np.quantile(np.abs(estimates(n)[operator] - TRUTH), 0.99))


@cache
def gaussian_limit() -> float:
    """The estimate of `gaussian` with unlimited samples."""
    known = Member("normal", (30, 3)), Member("peaks", (26, JAM, 3, story.JAM_SHARE))
    return prob_greater(known[0].distribution, known[1].distribution, operator="gaussian")


def scatter(operator: str, n: int, low: float, high: float) -> Trace:
    """A dot for each of the first trials, between the heights ``low`` and ``high``."""
    # Sorted estimates glide while N changes. In the order of the trials they would flicker.
    drawn = np.sort(estimates(n)[operator][:TRIALS_DRAWN])
    return dots(drawn, low + (high - low) * _HEIGHTS, operator, translucent(COLORS[operator], 0.7), size=8)


def exact_line() -> list[Trace]:
    """The exact value, across the scatter."""
    return [guide([TRUTH, TRUTH], [0, 0.9], "Exact", INK), label(TRUTH, 0.91, f"Exact: {TRUTH:.2f}")]


def error_curve(operator: str, n: int, most: int = SIZES[-1]) -> Trace:
    """The operator's error up to ``most`` days. The curve passes through ``n``."""
    sizes = sorted({n, *(size for size in SIZES if size <= most)})
    errors = [error(operator, size) for size in sizes]
    return line(sizes, errors, f"Error of {operator}", COLORS[operator], width=3, customdata=sizes)

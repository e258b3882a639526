"""Half the error takes four times the samples."""

from functools import cache

import numpy as np

from probdom.app.learn import story, trials
from probdom.app.learn.drawing import ACCENT, SECOND, boxes, guide, key, side_by_side
from probdom.app.learn.topic import Link, Scene, Topic, nearest
from probdom.app.shared.glossary import operator_term, term
from probdom.app.shared.live.handles import Handle
from probdom.interval import prob_interval
from probdom.plot.style import INK, Trace, dots, label
from probdom.probability import prob_greater

TARGET = 0.04
_COLOR = trials.COLORS["empirical"]
_OPTIONS = {"Twice as many": 2, "4 times as many": 4, "10 times as many": 10}
#: The error follows a power of N only from about this size on.
_SMALLEST_FITTED = 50


@cache
def days_needed(target: float) -> int:
    """Where a straight line through the errors, on logarithmic axes, meets ``target``. It has two digits."""
    sizes = [n for n in trials.SIZES if n >= _SMALLEST_FITTED]
    slope, start = np.polyfit(np.log(sizes), np.log([trials.error("empirical", n) for n in sizes]), 1)
    return int(float(f"{np.exp((np.log(target) - start) / slope):.2g}"))


def build(revealed: bool, n: int, seed: int) -> Scene:
    """Many trials of ``n`` days, and the error for all sizes."""
    a, b = (side[0] for side in story.drive_in_roadworks(n, trials.JAM, seed))
    estimate, (low, high), error = prob_greater(a, b), prob_interval(a, b), trials.error("empirical", n)
    enough, finer = days_needed(TARGET), days_needed(TARGET / 2)
    scatter = [
        boxes([trials.TRUTH - error, 0], [2 * error, 0.9], "Within the error", _COLOR, 0.12),
        trials.scatter("empirical", n, 0.16, 0.86),
        *trials.exact_line(),
        dots([estimate], [0.06], "Your trial", INK, "diamond", 13),
    ]
    curve = [trials.error_curve("empirical", n, trials.SIZES[-1] if revealed else max(n, enough * 2))]
    for target in (TARGET, TARGET / 2)[: 1 + revealed]:
        curve += _target(target)
    chart = side_by_side(
        (scatter, curve),
        (trials.SCATTER_AXES, trials.CURVE_AXES),
        key("bottom left", f"◆ Your trial: {estimate:.2f}")
        + key("top right", (f"Error at N = {n:,}: {error:.3f}", _COLOR), panel=2),
        [Handle.for_slider(trials.SIZE, n, error, ACCENT, axes=SECOND)],
    )
    address = story.roadworks_address(trials.JAM) | {"error": TARGET}
    return Scene(
        chart,
        f"With {n:,} days, {operator_term('empirical')} is within ***{error:.3f}*** of the exact value in "
        "99% of trials.",
        nearest(finer / enough, _OPTIONS),
        f"It takes about **{finer:,}** days, because the error falls like 1/√N. To choose N, see where the "
        "curve crosses your target.",
        story.drive_in_roadworks_code(n, trials.JAM, seed)
        + "print(probdom.prob_greater(back_road, highway), *probdom.prob_interval(back_road, highway))",
        (estimate, low, high),
        details=f"An error of {TARGET} takes about {enough:,} days. Your own trial has the 95% "
        f"{term('confidence interval')} {low:.2f} to {high:.2f}. A later topic explains such intervals.",
        links=(Link("Accuracy", "Every operator, on Accuracy", address),),
    )


def _target(error: float) -> list[Trace]:
    days, start = days_needed(error), trials.SIZES[0]
    return [
        guide([start, days, days], [error, error, 0.001], f"Target {error}"),
        label(start, error / 1.05, f"{error} needs {days:,} days", "bottom right"),
    ]


TOPIC = Topic(
    key="enough",
    title="How many samples?",
    idea="Half the error takes four times as many samples.",
    story=f"Each dot is a {term('trial')}: we drive N days, and estimate Pr(A > B). Its error is its "
    "distance from the exact value.",
    background=f"The highway has jams of {trials.JAM} minutes here. The curve shows the "
    f"{term('99th percentile')} of the error in {trials.TRIALS} trials. The first {trials.TRIALS_DRAWN} "
    "trials are drawn on the left, where the shaded band shows that error.",
    formula=r"\text{error} \approx \frac{c}{\sqrt N}",
    question=f"We halve the error, from {TARGET} to {TARGET / 2}. How many days does that take?",
    options=tuple(_OPTIONS),
    build=build,
    sliders=(trials.SIZE,),
    random=True,
    reveal_at={"n": 2000},
)

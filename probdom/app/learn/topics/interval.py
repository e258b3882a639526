"""A confidence interval shows how far the estimate of a single trial may be off."""

from functools import lru_cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, WARNING, guide, key, one_panel, segments
from probdom.app.learn.topic import Scene, Topic, sample_sizes
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider
from probdom.arrays import Floats
from probdom.interval import bounds, estimate_and_variance
from probdom.plot.style import INK, NEUTRAL, axis, dots, line

TRIALS, CONFIDENCE, MOST_DAYS = 40, 0.95, 1000
SIZE = Slider("n", "Days N", "The samples of each route in one trial.", 100, sample_sizes(10, MOST_DAYS))
_OPTIONS = ("Yes", "No")


@lru_cache(maxsize=16)
def _days(seed: int) -> Floats:
    """``[trial, route, day]``. A trial of N days takes the first N, so its interval glides during a drag."""
    return np.array(story.drive(TRIALS * MOST_DAYS, seed)).reshape(2, TRIALS, MOST_DAYS).swapaxes(0, 1)


def build(revealed: bool, n: int, seed: int) -> Scene:
    """The interval of your trial, and those of the others. The reveal marks each that misses."""
    estimates, variances = np.array([estimate_and_variance(a, b) for a, b in np.sort(_days(seed)[..., :n])]).T
    low, high = bounds(estimates, variances, n, CONFIDENCE)
    trial, truth = np.arange(1.0, TRIALS + 1), story.HIGHWAY_FASTER
    misses = (truth < low) | (high < truth)
    marked, yours = misses & revealed, trial == 1
    traces = []
    for who, name, color, width in (
        (~marked & ~yours, "Other trials", NEUTRAL, 2),
        (yours, "Your trial", ACCENT, 6),
        (marked, "Misses", WARNING, 3.5),
    ):
        traces.append(
            line(*segments(np.c_[trial, low][who], np.c_[trial, high][who]), name, color, width=width)
        )
        traces.append(dots(trial[who], estimates[who], f"{name}: estimate", color, size=5 + 1.5 * width))
    lines = [(f"Your trial: {low[0]:.2f} to {high[0]:.2f}", ACCENT)]
    if revealed:
        traces.append(guide([0, TRIALS + 1], [truth, truth], "Exact", INK))
        lines += [(f"Exact (dashed): {truth:.2f}", INK), (f"Misses: {misses.sum()} of {TRIALS}", WARNING)]

    def move(_: float, end: float) -> dict[str, float]:
        # The length of an interval falls like 1/√N.
        shrunk = (estimates[0] - low[0]) / max(estimates[0] - end, 1e-9)
        return {SIZE.key: SIZE.nearest(n * shrunk**2)}

    step = 0, (estimates[0] - low[0]) / 10
    handle = Handle("Resize your interval", 1, low[0], move, ACCENT, "y", f"{n} days", step=step)
    axes = axis("Trial", range=[-1, TRIALS + 1], showgrid=False), axis("Pr(A &gt; B)", range=[0.25, 1])
    return Scene(
        one_panel(traces, axes, key("bottom right", *lines), [handle]),
        f"Your trial of {n:,} days estimates ***{estimates[0]:.2f}***. Its 95% interval reaches from "
        f"**{low[0]:.2f}** to **{high[0]:.2f}**.",
        _OPTIONS[bool(misses.any())],
        f"The exact value **{truth:.2f}** lies outside **{misses.sum()}** of these intervals. In the long "
        "run, about 5% miss it. More days only make the intervals shorter.",
        story.drive_code(n, seed)
        + "print(probdom.prob_greater(back_road, highway), *probdom.prob_interval(back_road, highway))",
        (estimates[0], low[0], high[0]),
    )


TOPIC = Topic(
    key="interval",
    title="How sure is one trial?",
    idea="A 95% confidence interval holds the exact value in about 95% of trials.",
    story=f"In practice you have only one {term('trial')}. Its {term('confidence interval', 'interval')} "
    f"shows how far off it may be. Here {TRIALS} people each make a trial.",
    background="The roadworks are over. Each dot is the estimate of one trial, and each line is its 95% "
    "confidence interval. An interval is computed from its own trial alone, without knowing the exact value.",
    formula=r"\Pr\big(\text{low} \le \Pr(A > B) \le \text{high}\big) \approx 0.95",
    question=f"Do all {TRIALS} intervals hold the exact value?",
    options=_OPTIONS,
    build=build,
    sliders=(SIZE,),
    random=True,
)

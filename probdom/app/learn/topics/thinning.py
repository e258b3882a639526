"""Keeping √N of N sorted samples adds little error."""

from functools import cache, lru_cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, SECOND, WARNING, key, share_axis, side_by_side
from probdom.app.learn.topic import Scene, Topic, sample_sizes
from probdom.app.shared.glossary import operator_term, term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider
from probdom.arrays import Floats
from probdom.operators import Empirical, Reduced
from probdom.plot.style import SIDE_COLORS, Trace, axis, dots, label, line, log_axis, translucent
from probdom.probability import prob_greater

#: The sizes through which the error curves are drawn.
SIZES = (9, 16, 25, 49, 100, 225, 400, 900, 1600, 2500)
SIZE = Slider("n", "Days N", "The samples of each route.", 100, sample_sizes(SIZES[0], SIZES[-1], *SIZES))
_TRIALS = 200
_OPTIONS = ("Having only N days", "Keeping only √N of them")
#: A staircase with more corners than this looks the same at the size of the chart.
_MOST_CORNERS = 300


@cache
def _days_for_trials() -> Floats:
    """The trials of every size are cut from these days, so that a drag need not draw any."""
    return np.array(story.drive(_TRIALS * SIZES[-1], 0))


@lru_cache(maxsize=256)
def mean_errors(n: int) -> tuple[float, float]:
    """The mean distance from the exact value to `empirical`, and from `empirical` to `reduced`."""
    days = np.sort(_days_for_trials()[:, : _TRIALS * n].reshape(2, _TRIALS, n))
    full, thin = (
        operator.compare(*map(operator.prepare_sorted, days)) for operator in (Empirical(), Reduced())
    )
    return float(np.abs(full - story.HIGHWAY_FASTER).mean()), float(np.abs(thin - full).mean())


def build(revealed: bool, n: int, seed: int) -> Scene:
    """One trial of ``n`` days with the days that are kept, and both errors for all sizes."""
    samples, sizes = story.drive(n, seed), sorted({*SIZES, n})
    full, thin = (prob_greater(*samples, operator=name) for name in ("empirical", "reduced"))
    errors, (sampling, thinning) = np.array([mean_errors(size) for size in sizes]), mean_errors(n)
    kept = len(Reduced().prepare(samples[0]))
    curves = [line(sizes, errors[:, 0], "Error of sampling", ACCENT, customdata=sizes)]
    names = [(f"From having N days: {sampling:.4f}", ACCENT)]
    if revealed:
        curves.append(line(sizes, errors[:, 1], "Error of thinning", WARNING, "dash", customdata=sizes))
        curves.append(dots([n], [thinning], "Thinning at this N", WARNING, "diamond", 12))
        names.append((f"From keeping √N: {thinning:.4f}", WARNING))
    chart = side_by_side(
        ([*_staircase(0, samples[0]), *_staircase(1, samples[1])], curves),
        (
            (axis(story.MINUTES, range=story.SPAN), share_axis("Days at or below")),
            (log_axis(SIZE.label, SIZES[0], SIZES[-1]), log_axis("Mean error of Pr(A &gt; B)", 0.0005, 0.4)),
        ),
        key("top left", f"All {n:,} days: {full:.3f}", f"The {kept} dots: {thin:.3f}")
        + key("top right", *names, panel=2),
        [Handle.for_slider(SIZE, n, sampling, ACCENT, axes=SECOND)],
    )
    return Scene(
        chart,
        f"{operator_term('reduced')} keeps only **{kept}** of {n:,} days, and estimates Pr(A > B) = "
        f"***{thin:.3f}***. With all days, {operator_term('empirical')} gives **{full:.3f}**.",
        _OPTIONS[int(thinning > sampling)],
        f"With {n:,} days, the mean error is **{sampling:.4f}**. Keeping only {kept} moves the estimate "
        f"by just **{thinning:.4f}**, and saves {1 - kept / n:.0%} of the comparisons.",
        story.drive_code(n, seed)
        + """for operator in ("empirical", "reduced"):
    print(probdom.prob_greater(back_road, highway, operator=operator))""",
        (full, thin),
    )


def _staircase(side: int, samples: Floats) -> list[Trace]:
    """The CDF of the samples, with a dot at each sample that `reduced` keeps."""
    values, n, color = np.sort(samples), len(samples), SIDE_COLORS[side]
    kept, steps, skip = Reduced().prepare(values), Empirical().sketch(values), 1 + n // _MOST_CORNERS
    levels = (values.searchsorted(kept) + 0.5) / n
    return [
        line(steps.x[::skip], steps.y[::skip], story.NAMES[side], translucent(color, 0.6), width=2),
        dots(kept, levels, f"Kept of {'AB'[side]}", color, ("circle", "diamond")[side], 10 if n < 500 else 6),
        label((37, 19)[side], 0.5, "AB"[side], color=color),
    ]


TOPIC = Topic(
    key="thinning",
    title="√N points are enough",
    idea="`reduced` keeps √N of N sorted samples. This saves much work and adds little error.",
    story="An optimizer makes millions of comparisons, so each must be fast. We sort the N days, and keep "
    "only √N evenly spaced days.",
    background=f"On the left, each staircase is the {term('CDF')} of one route's samples. The dots are the "
    f"days that are kept, and they form a {term('quantile CDF')} with K = √N steps. On the right, each "
    f"error is a mean over {_TRIALS} {term('trial', 'trials')}.",
    formula=r"K = \lceil\sqrt N\,\rceil, \qquad \text{keep the sorted samples at } \lceil (i - "
    r"\tfrac12)\,N/K \rceil,\; i = 1, \dots, K",
    question="Which causes the larger error?",
    options=_OPTIONS,
    build=build,
    sliders=(SIZE,),
    random=True,
)

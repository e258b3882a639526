"""√N points are enough."""

from functools import lru_cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, WARNING, label, panels, withheld
from probdom.app.learn.topic import Scene, Slider, Topic
from probdom.operators import Empirical, Reduced
from probdom.plot.style import SIDE_COLORS, axis, dots, line, log_axis, translucent
from probdom.probability import prob_greater

SIZES = (9, 16, 25, 49, 100, 225, 400, 900, 1600, 2500)
_REPETITIONS = 200
_OPTIONS = ("Having only N days", "Thinning them to K")
_MOST_CORNERS = 300


@lru_cache(maxsize=64)
def typical_errors(n: int) -> tuple[float, float]:
    """The mean distance from the exact value to `empirical`, and from there to `reduced`."""
    drawn = [np.sort(side.reshape(_REPETITIONS, n)) for side in story.drive(_REPETITIONS * n, 0)]
    full, thin = (
        operator.compare(*map(operator.prepare_sorted, drawn)) for operator in (Empirical(), Reduced())
    )
    return float(np.abs(full - story.HIGHWAY_FASTER).mean()), float(np.abs(thin - full).mean())


def build(n: int, seed: int) -> Scene:
    """One diary of ``n`` days with its kept points, and both errors for all sizes."""
    drawn, sizes = story.drive(n, seed), sorted({*SIZES, n})
    full, thin = (prob_greater(*drawn, operator=name) for name in ("empirical", "reduced"))
    errors, (sampling, thinning) = np.array([typical_errors(size) for size in sizes]), typical_errors(n)
    diary = []
    for side, (values, color) in enumerate(zip(map(np.sort, drawn), SIDE_COLORS, strict=True)):
        kept, steps, skip = Reduced().prepare(values), Empirical().sketch(values), 1 + n // _MOST_CORNERS
        level = (values.searchsorted(kept) + 0.5) / n
        diary += [
            line(steps.x[::skip], steps.y[::skip], story.NAMES[side], translucent(color, 0.5), width=2),
            dots(
                kept, level, f"Kept of {'AB'[side]}", color, ("circle", "diamond")[side], 9 if n < 500 else 5
            ),
            label((37, 19)[side], 0.5, "AB"[side], color=color),
        ]
    results = [f" All {n:,} days: {full:.3f}", f" The {len(kept)} dots: {thin:.3f}"]
    diary.append(label([story.SPAN[0]] * 2, [1.2, 1.09], results, "middle right"))
    curves = [
        line(sizes, errors[:, 0], "Error of sampling", ACCENT, customdata=sizes),
        dots([n], [sampling], "Sampling at this N", ACCENT, size=11),
        label(sizes[-1], 0.16, f"Having only N days: {sampling:.4f}", "middle left", ACCENT),
        *withheld(
            line(sizes, errors[:, 1], "Error of thinning", WARNING, "dash", customdata=sizes),
            dots([n], [thinning], "Thinning at this N", WARNING, "diamond", 11),
            label(sizes[0], 0.0011, f"Thinning to K: {thinning:.4f}", "middle right", WARNING),
        ),
    ]
    return Scene(
        panels(
            diary,
            curves,
            (
                axis(story.MINUTES, range=story.SPAN),
                axis(
                    "Share of days at or below", range=[-0.03, 1.27], tickvals=[0, 0.5, 1], tickformat=".0%"
                ),
            ),
            (log_axis("Days N", SIZES[0], SIZES[-1]), log_axis("Typical error in Pr(A &gt; B)", 0.001, 0.16)),
        ),
        f"`empirical` compares all N = {n:,} days, and gives Pr(A > B) = **{full:.3f}**. `reduced` keeps "
        f"K = **{len(kept)}** of them, and gives **{thin:.3f}**.",
        _OPTIONS[int(thinning > sampling)],
        f"Over {_REPETITIONS} trials, having only {n:,} days put the estimate off by **{sampling:.4f}** on "
        f"average. Thinning moved it by **{thinning:.4f}**, and made each comparison {n / len(kept):.0f} "
        "times shorter.",
        story.drive_code(n, seed)
        + """for operator in ("empirical", "reduced"):
    print(probdom.prob_greater(back_road, highway, operator=operator))""",
        (full, thin),
    )


TOPIC = Topic(
    "thinning",
    "√N points are enough",
    "`reduced` keeps K = √N of the N sorted samples: far less work, for little more error.",
    "An optimizer compares all day long. So the operator `reduced` makes a quantile CDF from samples: it "
    "sorts the N days, keeps K = √N evenly spaced ones (the dots), and drops the rest.",
    "Which typically causes the larger error?",
    _OPTIONS,
    (Slider("n", "Days N", "The samples of each route.", 100, SIZES),),
    build,
    r"K = \lceil\sqrt N\,\rceil, \qquad \text{keep the sorted samples at } \lceil (i - "
    r"\tfrac12)\,N/K \rceil,\; i = 1, \dots, K",
    random=True,
)

"""Step 5: √N points are enough."""

from functools import lru_cache

import numpy as np

from probdom.arrays import Floats
from probdom.figures.style import (
    NEUTRAL,
    SIDE_COLORS,
    axis,
    dots,
    line,
    log_axis,
    operator_looks,
    side_by_side,
    translucent,
)
from probdom.lesson import story
from probdom.lesson.topic import ANSWER, Scene, Slider, Topic
from probdom.operators import Empirical, Reduced
from probdom.probability import prob_greater

SIZES = (9, 25, 49, 100, 225, 400, 900, 2500)
_REPETITIONS = 200
_OPTIONS = ("Having only N days", "Thinning them")


@lru_cache(maxsize=1)
def typical_errors() -> Floats:
    """``[size, (sampling, thinning)]``: the mean distance from exact to empirical, and on to reduced."""
    rng, rows = np.random.default_rng(0), []
    for n in SIZES:
        drawn = [np.sort(route.sample((_REPETITIONS, n), rng)) for route in (story.BACK_ROAD, story.HIGHWAY)]
        full, thin = (
            operator.compare(*map(operator.prepare_sorted, drawn)) for operator in (Empirical(), Reduced())
        )
        rows.append([np.abs(full - story.HIGHWAY_FASTER).mean(), np.abs(thin - full).mean()])
    return np.array(rows)


def build(n: int, seed: int) -> Scene:
    """One diary of ``n`` days with its kept points, and both errors for all sizes."""
    drawn, errors = story.drive(n, seed), typical_errors()
    sampling, thinning = errors[SIZES.index(n)]
    diary = []
    for side, values in enumerate(drawn):
        kept, steps = Reduced().prepare(values), Empirical().sketch(np.sort(values))
        level = (np.sort(values).searchsorted(kept) + 0.5) / n
        diary += [
            line(
                steps.x,
                steps.y,
                story.NAMES[side],
                translucent(SIDE_COLORS[side], 0.5),
                width=2,
                showlegend=False,
            ),
            dots(
                kept,
                level,
                f"Kept of {'AB'[side]}",
                SIDE_COLORS[side],
                ("circle", "diamond")[side],
                9 if n < 500 else 6,
            ),
        ]
    curves = [
        line(SIZES, errors[:, 0], "Error of sampling", NEUTRAL),
        line(
            SIZES,
            errors[:, 1],
            "Error of thinning",
            operator_looks(["reduced"])["reduced"].color,
            "dash",
            meta=ANSWER,
        ),
        dots([n], [sampling], "At this N", NEUTRAL, "circle-open", 13, showlegend=False),
        dots([n], [thinning], "At this N", NEUTRAL, "circle-open", 13, showlegend=False, meta=ANSWER),
    ]
    figure = side_by_side(
        diary,
        curves,
        (axis(story.MINUTES, range=story.SPAN), axis("Share of days at or below")),
        (
            log_axis("Days N", SIZES[0], SIZES[-1]),
            log_axis("Typical error in Pr(A &gt; B)", errors.min(), errors.max()),
        ),
        story.HEIGHT,
    )
    full, thin = (prob_greater(*drawn, operator=name) for name in ("empirical", "reduced"))
    return Scene(
        figure,
        f"All {n:,} days give **{full:.3f}**. Just **{len(kept)}** of them give **{thin:.3f}**. The truth is "
        f"{story.HIGHWAY_FASTER:.3f}.",
        "Which typically causes the larger error?",
        _OPTIONS,
        _OPTIONS[int(thinning > sampling)],
        f"Over {_REPETITIONS} diaries of this length, sampling was off by **{sampling:.3f}** on average, and "
        f"thinning moved the estimate by **{thinning:.3f}**. Yet each comparison is "
        f"{n // len(kept)} times shorter.",
        story.drive_code(n, seed)
        + """for operator in ("empirical", "reduced"):
    print(probdom.prob_greater(back_road, highway, operator=operator))""",
        (full, thin),
    )


TOPIC = Topic(
    "thinning",
    "√N points are enough",
    "An optimizer compares all day long. So sort the N days, keep √N evenly spaced ones, and drop the rest.",
    (Slider("n", "Days N", "The samples of each route.", 100, SIZES[0], SIZES[-1], stops=SIZES),),
    build,
    r"K = \lceil\sqrt N\,\rceil, \qquad \text{keep the sorted samples at } \lceil (i - "
    r"\tfrac12)\,N/K \rceil,\; i = 1, \dots, K",
    random=True,
)

"""A staircase of K quantiles stands in for the exact CDF."""

from functools import cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, SECOND, guide, key, shade, share_axis, side_by_side
from probdom.app.learn.topic import Link, Scene, Topic, nearest
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider, evenly
from probdom.arrays import Floats
from probdom.distributions.families import Member
from probdom.operators import Empirical
from probdom.plot.style import INK, NEUTRAL, SIDE_COLORS, Trace, axis, dots, label, line
from probdom.text import counted

MOST_STEPS = 30
STEPS = Slider("steps", "Steps K", "How many quantiles stand for each route.", 4, evenly(1, MOST_STEPS))
_ROUTES = story.BACK_ROAD, story.HIGHWAY
_KNOWN = [Member("normal", (route.usual, route.spread)).distribution for route in _ROUTES]
_OPTIONS = {"It stays": 1.0, "It halves": 0.5, "It falls to a quarter": 0.25}


@cache
def _quantiles(k: int) -> list[Floats]:
    return [Empirical().from_distribution(distribution, k) for distribution in _KNOWN]


@cache
def _estimate(k: int) -> float:
    return float(Empirical().compare(*_quantiles(k)))


def _largest_gap(k: int) -> float:
    corners = Empirical().sketch(_quantiles(k)[0])
    return float(np.abs(corners.y - story.BACK_ROAD.cdf(corners.x)).max())


def build(revealed: bool, steps: int) -> Scene:
    """Both CDFs under staircases of ``steps`` steps, and the estimate for every number of steps."""
    estimate, truth = _estimate(steps), story.HIGHWAY_FASTER
    gap, finer_gap = _largest_gap(steps), _largest_gap(2 * steps)
    staircases = [
        *_staircase(1, steps),
        *_staircase(0, steps),
        label(35.5, 0.6, "A", "middle right", SIDE_COLORS[0]),
        label(21.5, 0.45, "B", "middle left", SIDE_COLORS[1]),
    ]
    k = np.arange(1, MOST_STEPS + 1)
    estimates = [
        guide([0, MOST_STEPS + 1], [truth, truth], "Exact"),
        dots(k, [_estimate(each) for each in k.tolist()], "From K steps", ACCENT, size=6, customdata=k),
    ]
    gaps = [f"Largest gap: {gap:.3f}"]
    results = [(f"{counted(steps, 'step')}: {estimate:.3f}", ACCENT), (f"Exact (dashed): {truth:.3f}", INK)]
    if revealed:
        staircases.append(line(*_corners(0, 2 * steps), "A with twice the steps", INK, width=1.5))
        gaps.append(f"<b>With {2 * steps} steps (thin): {finer_gap:.3f}</b>")
        bounds = np.clip([*(truth + 1 / k), *(truth - 1 / k)[::-1]], 0, 1)
        estimates.insert(0, shade([*k, *k[::-1]], bounds, "Within 1/K", NEUTRAL, 0.15))
        estimates.append(label(MOST_STEPS, 0.55, "Shaded: within 1/K", "middle left"))
    chart = side_by_side(
        (staircases, estimates),
        (
            (axis(story.MINUTES, range=story.SPAN, showgrid=False), share_axis("Days at or below")),
            (axis(STEPS.label, range=[0, MOST_STEPS + 1]), axis("Pr(A &gt; B)", range=[0.45, 1.05])),
        ),
        key("top left", *gaps) + key("top right", *results, panel=2),
        [Handle.for_slider(STEPS, steps, estimate, ACCENT, axes=SECOND)],
        split=0.56,
    )
    pair = {"a": "normal,30,3", "b": "normal,27,4", "better": "smaller"}
    return Scene(
        chart,
        f"With {counted(steps, 'step')}, the staircases give Pr(A > B) = ***{estimate:.3f}***. "
        f"The exact curves give **{truth:.3f}**.",
        nearest(finer_gap / gap, _OPTIONS),
        f"A gap is at most half a step high, so it falls from **{gap:.3f}** to **{finer_gap:.3f}**. "
        "The error of Pr(A > B) is never more than 1/K.",
        story.DISTRIBUTIONS_CODE
        + f"""print(probdom.prob_greater(back_road, highway, n_quantiles={steps}))
print(probdom.exact_prob_greater(back_road, highway))""",
        (estimate, truth),
        links=(Link("Compare", "These steps on Compare", pair | {"steps": steps}),),
    )


def _corners(side: int, k: int) -> tuple[Floats, Floats]:
    corners = Empirical().sketch(_quantiles(k)[side])
    return np.r_[story.SPAN[0], corners.x, story.SPAN[1]], np.r_[0, corners.y, 1]


def _staircase(side: int, k: int) -> list[Trace]:
    name, color, points = "AB"[side], SIDE_COLORS[side], _quantiles(k)[side]
    x, (stair_x, stair_y) = np.linspace(*story.SPAN, 85), _corners(side, k)
    exact = _ROUTES[side].cdf(x)
    return [
        shade(np.r_[stair_x, x[::-1]], np.r_[stair_y, exact[::-1]], f"Gaps of {name}", color),
        line(x, exact, f"Exact CDF of {name}", color, width=1),
        line(stair_x, stair_y, f"Quantile CDF of {name}", color),
        dots(points, _ROUTES[side].cdf(points), f"Quantiles of {name}", color, size=10 if k <= 10 else 5),
    ]


TOPIC = Topic(
    key="quantiles",
    title="Exact and quantile CDF",
    idea="A staircase of K steps can replace the exact CDF. The error is at most 1/K.",
    story=f"Each smooth curve is a {term('CDF')}. A {term('quantile CDF')} replaces it by a staircase of K "
    "equal steps.",
    background="A CDF gives the share of days at or below each time. Cut its height into K equal bands, and "
    f"keep only the time in the middle of each band. That time is a {term('quantile')}, and is drawn as a "
    "dot. The staircase treats all days in a band as if they took that time, which leaves the shaded gaps.",
    formula=r"q_i = \text{cdf}^{-1}\!\Big(\frac{i - 1/2}{K}\Big), \qquad "
    r"\Big|\frac{\#\{(i, j) : q^A_i > q^B_j\}}{K^2} - \Pr(A > B)\Big| \le \frac1K",
    question="Double K. What happens to the largest vertical gap between staircase and curve?",
    options=tuple(_OPTIONS),
    build=build,
    sliders=(STEPS,),
)

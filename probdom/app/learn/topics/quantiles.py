"""The exact CDF and the quantile CDF."""

from functools import cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, guide, label, panels, shade, withheld
from probdom.app.learn.topic import Link, Scene, Slider, Topic, evenly, nearest
from probdom.arrays import Floats
from probdom.distributions.families import Member
from probdom.operators import Empirical
from probdom.plot.style import NEUTRAL, SIDE_COLORS, Trace, axis, dots, line
from probdom.text import counted

MOST_STEPS = 30
_ROUTES = story.BACK_ROAD, story.HIGHWAY
_OPTIONS = {"It stays": 1.0, "It halves": 0.5, "It falls to a quarter": 0.25}


@cache
def _quantiles(k: int) -> list[Floats]:
    known = (Member("normal", (route.usual, route.spread)).distribution for route in _ROUTES)
    return [Empirical().from_distribution(distribution, k) for distribution in known]


@cache
def _estimate(k: int) -> float:
    return float(Empirical().compare(*_quantiles(k)))


def _largest_gap(k: int) -> float:
    corners = Empirical().sketch(_quantiles(k)[0])
    return float(np.abs(corners.y - story.BACK_ROAD.cdf(corners.x)).max())


def build(steps: int) -> Scene:
    """Both CDFs under staircases of ``steps`` steps, and the estimate for every number of steps."""
    estimate, truth, gap = _estimate(steps), story.HIGHWAY_FASTER, _largest_gap(steps)
    staircases = [
        *_staircase(1, steps),
        *_staircase(0, steps),
        label(35, 0.6, "A", "middle right", SIDE_COLORS[0]),
        label(22, 0.45, "B", "middle left", SIDE_COLORS[1]),
        label(story.SPAN[0], 1.1, f" Each step rises {1 / steps:.3f}", "middle right"),
        *withheld(label(story.SPAN[1], -0.07, f"Largest gap {gap:.3f}", "middle left")),
    ]
    k, side = np.arange(1, MOST_STEPS + 1), "right" if steps < MOST_STEPS / 2 else "left"
    bounds = np.clip([*(truth + 1 / k), *(truth - 1 / k)[::-1]], 0, 1)
    estimates = [
        *withheld(
            shade([*k, *k[::-1]], bounds, "Within 1/K", NEUTRAL, 0.15),
            label(5, 0.5, "Shaded: within 1/K", "middle right"),
        ),
        guide([0, MOST_STEPS + 1], [truth, truth], "Exact"),
        dots(
            k, [_estimate(each) for each in k.tolist()], "From K steps", ACCENT, size=4, customdata=k.tolist()
        ),
        dots([steps], [estimate], "At this K", ACCENT, size=13),
        label(steps, estimate + 0.02, f"{counted(steps, 'step')}: {estimate:.3f}", f"top {side}", ACCENT),
        label(MOST_STEPS, truth - 0.035, f"Exact: {truth:.3f}", "middle left"),
    ]
    levels = {"tickvals": np.linspace(0, 1, steps + 1 if steps <= 10 else 3), "tickformat": ".0%"}
    return Scene(
        panels(
            staircases,
            estimates,
            (
                axis(story.MINUTES, range=story.SPAN, showgrid=False),
                axis("Share of days at or below", range=[-0.14, 1.16], **levels),
            ),
            (axis("Steps K", range=[0, MOST_STEPS + 1]), axis("Pr(A &gt; B)", range=[0.4, 1.08])),
        ),
        f"With K = {steps}, each step stands for a share of **{1 / steps:.3f}** of the days. Comparing the "
        f"two staircases gives Pr(A > B) = **{estimate:.3f}**; the exact curves give **{truth:.3f}**.",
        nearest(_largest_gap(2 * steps) / gap, _OPTIONS),
        "The error comes from the shaded gaps: all days within a step are treated as one time. A gap is at "
        f"most half a step high, here **{gap:.3f}**. With two staircases, Pr(A > B) is never off by more "
        "than 1/K.",
        story.DISTRIBUTIONS_CODE
        + f"""print(probdom.prob_greater(back_road, highway, n_quantiles={steps}))
print(probdom.exact_prob_greater(back_road, highway))""",
        (estimate, truth),
        (
            Link(
                "Compare",
                "These steps on Compare",
                {"a": "normal,30,3", "b": "normal,27,4", "better": "smaller", "steps": steps},
            ),
        ),
    )


def _staircase(side: int, k: int) -> list[Trace]:
    name, color, points = "AB"[side], SIDE_COLORS[side], _quantiles(k)[side]
    x, corners = np.linspace(*story.SPAN, 85), Empirical().sketch(points)
    exact = _ROUTES[side].cdf(x)
    stair_x, stair_y = [x[0], *corners.x, x[-1]], [0, *corners.y, 1]
    return [
        shade([*stair_x, *x[::-1]], [*stair_y, *exact[::-1]], f"Gaps of {name}", color),
        line(x, exact, f"Exact CDF of {name}", color, width=1),
        line(stair_x, stair_y, f"Quantile CDF of {name}", color),
        dots(points, _ROUTES[side].cdf(points), f"Quantiles of {name}", color, size=9 if k <= 10 else 4),
    ]


TOPIC = Topic(
    "quantiles",
    "Exact and quantile CDF",
    "A quantile CDF is a staircase of K equal steps in place of the exact CDF; it errs by 1/K at most.",
    "A *CDF* (the smooth curve) gives the share of days at or below each time. Cut its height into K equal "
    "bands, and keep only the time in the middle of each, a *quantile* (the dots). Stepping up at each dot "
    "makes the *quantile CDF*.",
    "Double K. What happens to the largest vertical gap between a staircase and its curve?",
    tuple(_OPTIONS),
    (Slider("steps", "Steps K", "How many quantiles stand for each route.", 4, evenly(1, MOST_STEPS)),),
    build,
    r"q_i = \text{cdf}^{-1}\!\Big(\frac{i - 1/2}{K}\Big), \qquad "
    r"\Big|\frac{\#\{(i, j) : q^A_i > q^B_j\}}{K^2} - \Pr(A > B)\Big| \le \frac1K",
)

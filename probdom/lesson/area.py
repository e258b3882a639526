"""Step 3: the probability is an area."""

import numpy as np
from scipy import integrate

from probdom.figures.pair import densities
from probdom.figures.style import NEUTRAL, SIDE_COLORS, axis, line, side_by_side, translucent
from probdom.lesson import story
from probdom.lesson.topic import Scene, Slider, Topic, nearest

_OPTIONS = {"About ½": 0.5, "About ¾": 0.75, "Exactly 1": 1.0}


def build(a: float) -> Scene:
    """The integral up to a back-road time of ``a`` minutes."""
    first, second = story.BACK_ROAD, story.HIGHWAY
    left = densities(first, second, a, story.NAMES, story.MINUTES, story.SPAN)
    x, swept = np.linspace(*story.SPAN, 141), np.linspace(0, a, 1201)
    product, swept_product = (first.density(at) * second.cdf(at) for at in (x, swept))
    area, color = float(integrate.simpson(swept_product, x=swept)), translucent(SIDE_COLORS[0], 0.4)
    right = [
        line(x, first.density(x), "Density of A", translucent(SIDE_COLORS[0], 0.3), showlegend=False),
        line(x, product, "Density of A × Pr(B &lt; a)", NEUTRAL, width=2, showlegend=False),
        line(
            swept[::-6], swept_product[::-6], "Area so far", color, width=0, fill="tozeroy", fillcolor=color
        ),
    ]
    xaxis, heights = axis(story.MINUTES, range=story.SPAN), left.layout.yaxis.range
    figure = side_by_side(
        [trace.to_plotly_json() for trace in left.data],
        right,
        (xaxis, axis("Density", range=heights)),
        (xaxis, axis("Density of A × Pr(B &lt; a)", range=heights)),
        story.HEIGHT,
    )
    return Scene(
        figure,
        f"If the back road takes {a:g} minutes, the highway beats it **{float(second.cdf(a)):.0%}** of the "
        f"time. Weigh that by how often A takes each time, and the area so far is **{area:.3f}**.",
        "What does the area come to, once a has swept over all of A?",
        tuple(_OPTIONS),
        nearest(story.HIGHWAY_FASTER, _OPTIONS),
        f"It is **{story.HIGHWAY_FASTER:.3f}**, the number at which the tally of step 1 settles. The whole "
        "area under A is 1; this is the part of it in which B was faster.",
        story.DISTRIBUTIONS_CODE
        + f"print(highway.cdf({a:g}), probdom.exact_prob_greater(back_road, highway))",
        (float(second.cdf(a)), story.HIGHWAY_FASTER),
    )


TOPIC = Topic(
    "area",
    "The probability is an area",
    "The roadworks are over. If we know both distributions, we need not drive at all.",
    (Slider("a", "Back road's time a (minutes)", "Sweep it from left to right.", 29.0, 18.0, 42.0, 0.5),),
    build,
    r"\Pr(A > B) = \int \text{pdf}_A(a)\,\Pr(B < a)\,da",
)

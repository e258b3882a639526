"""The probability is an area."""

import numpy as np
from scipy import integrate

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, guide, label, panels, shade, withheld
from probdom.app.learn.topic import Scene, Slider, Topic, evenly, nearest
from probdom.plot.style import SIDE_COLORS, axis, line

_A = Slider(
    "a", "Back road's time a (minutes)", "Sweep it from left to right.", 29.0, evenly(18.0, 42.0, 0.5)
)
_OPTIONS = {"About ½": 0.5, "About ¾": 0.75, "Exactly 1": 1.0}


def build(a: float) -> Scene:
    """The integral up to a back-road time of ``a`` minutes."""
    first, second, truth = story.BACK_ROAD, story.HIGHWAY, story.HIGHWAY_FASTER
    x, swept = np.linspace(*story.SPAN, 113), np.linspace(story.SPAN[0], a, 81)
    product, swept_product = (first.density(at) * second.cdf(at) for at in (x, swept))
    area, beaten = float(integrate.simpson(swept_product, x=swept)), float(second.cdf(a))
    outline, corner = [story.SPAN[0], *swept, a], story.SPAN[0]
    left = [
        *story.bells(second, story.SPAN, opacity=0),
        shade(outline, [0, *second.density(swept), 0], "Pr(B &lt; a)", SIDE_COLORS[1], 0.35),
        guide([a, a], [0, 0.14], "a"),
        label(a, 0.14, "a"),
        label(corner, 0.165, f" Shaded: {beaten:.0%} of B's days", "middle right", SIDE_COLORS[1]),
        label(33.5, 0.08, "A", "top right", SIDE_COLORS[0]),
        label(23, 0.065, "B", "top left", SIDE_COLORS[1]),
    ]
    right = [
        line(x, first.density(x), "Density of A", SIDE_COLORS[0], width=1),
        line(
            x,
            product,
            "Density of A × Pr(B &lt; a)",
            ACCENT,
            width=2,
            customdata=x.clip(_A.stops[0]).tolist(),
        ),
        shade(outline, [0, *swept_product, 0], "Area so far", ACCENT, 0.4),
        label(27, 0.09, "A", "top left", SIDE_COLORS[0]),
        label(corner, 0.165, f" Area so far: {area:.3f}", "middle right", ACCENT),
        *withheld(label(corner, 0.148, f" Area in the end: {truth:.3f}", "middle right", ACCENT)),
    ]
    xaxis, heights = axis(story.MINUTES, range=story.SPAN), [0, 0.175]
    return Scene(
        panels(
            left,
            right,
            (xaxis, axis("Density", range=heights)),
            (xaxis, axis("Density of A × share of B below", range=heights)),
        ),
        f"If the back road takes a = {a:g} minutes, the highway beats it on **{beaten:.0%}** of days. Weigh "
        f"each such share by how common that time is for A, and the area so far is **{area:.3f}**.",
        nearest(truth, _OPTIONS),
        f"It comes to **{truth:.3f}**: the *exact* Pr(A > B), at which a tally of days settles. The whole "
        "area under A is 1; this is the part of it in which B was faster.",
        story.DISTRIBUTIONS_CODE
        + f"print(highway.cdf({a:g}), probdom.exact_prob_greater(back_road, highway))",
        (beaten, truth),
    )


TOPIC = Topic(
    "area",
    "The probability is an area",
    "With known distributions, the exact Pr(A > B) is an area.",
    "The roadworks are over. If we know both distributions, we need not drive at all.",
    "What does the area come to, once the slider has passed every time that A can take?",
    tuple(_OPTIONS),
    (_A,),
    build,
    r"\Pr(A > B) = \int \text{pdf}_A(a)\,\Pr(B < a)\,da",
)

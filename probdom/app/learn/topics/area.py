"""With known distributions, Pr(A > B) is the area under a curve."""

from dataclasses import replace

import numpy as np
from scipy import integrate

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, SECOND, guide, key, shade, side_by_side
from probdom.app.learn.topic import Scene, Topic, nearest
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider, evenly
from probdom.plot.style import NEUTRAL, SIDE_COLORS, axis, label, line

TIME = Slider("a", "Back road's time a", "One possible time, in minutes.", 29.0, evenly(18.0, 42.0, 0.05))
_OPTIONS = {"About ½": 0.5, "About ¾": 0.75, "Exactly 1": 1.0}
_LINE_TOP, _TOP = 0.14, 0.18


def build(revealed: bool, a: float) -> Scene:
    """The integral up to a back-road time of ``a`` minutes."""
    back_road, highway, truth = story.BACK_ROAD, story.HIGHWAY, story.HIGHWAY_FASTER
    x, swept = np.linspace(*story.SPAN, 113), np.linspace(story.SPAN[0], a, 81)
    product, swept_product = (back_road.density(at) * highway.cdf(at) for at in (x, swept))
    area, beaten = float(integrate.simpson(swept_product, x=swept)), float(highway.cdf(a))
    outline, cursor = [story.SPAN[0], *swept, a], guide([a, a], [0, _LINE_TOP], "a")
    left = [
        *story.densities(highway, story.SPAN, opacity=0),
        shade(outline, [0, *highway.density(swept), 0], "Pr(B &lt; a)", SIDE_COLORS[1], 0.35),
        cursor,
        label(33.5, 0.08, "A", "top right", SIDE_COLORS[0]),
        label(23, 0.065, "B", "top left", SIDE_COLORS[1]),
    ]
    right = [
        line(x, back_road.density(x), "Density of A", SIDE_COLORS[0], width=1),
        line(x, product, "Density of A × Pr(B &lt; a)", ACCENT, customdata=x.clip(TIME.stops[0])),
        shade(outline, [0, *swept_product, 0], "Area so far", ACCENT, 0.4),
        cursor,
        label(27, 0.09, "A", "top left", SIDE_COLORS[0]),
    ]
    areas = [(f"Area so far: {area:.3f}", ACCENT), *[(f"<b>Whole area: {truth:.3f}</b>", ACCENT)] * revealed]
    minutes = axis(story.MINUTES, range=story.SPAN)
    handle = Handle.for_slider(TIME, a, _LINE_TOP, NEUTRAL, caption="a", line=True, step=(0.25, 0))
    chart = side_by_side(
        (left, right),
        (
            (minutes, axis("Density", range=[0, _TOP])),
            (minutes, axis("Density of A × shaded share", range=[0, _TOP])),
        ),
        key("top left", (f"Shaded: {beaten:.0%} of B's days", SIDE_COLORS[1]))
        + key("top left", *areas, panel=2),
        [handle, replace(handle, label="Move the edge of the area", axes=SECOND)],
    )
    return Scene(
        chart,
        f"When the back road takes {a:g} minutes, the highway wins on **{beaten:.0%}** of days. "
        f"The area so far is ***{area:.3f}***.",
        nearest(truth, _OPTIONS),
        f"The whole area is **{truth:.3f}**. This is the exact Pr(A > B). Counting days gave the same "
        "share in the first topic.",
        story.DISTRIBUTIONS_CODE
        + f"print(highway.cdf({a:g}), probdom.exact_prob_greater(back_road, highway))",
        (beaten, truth),
        details="The area under the density of A is 1, and stands for all days. The blue area is the part of "
        "these days on which B was faster.",
    )


TOPIC = Topic(
    key="area",
    title="The probability is an area",
    idea="If both distributions are known, the exact Pr(A > B) is an area.",
    story="The roadworks are over. Pick a back-road time, *a*. Multiply its "
    f"{term('density')} by the chance that the highway is faster.",
    background="If we know both distributions, we need not drive at all. On the left, the shaded area is "
    "the share of days on which the highway takes less than a. On the right, the blue curve multiplies that "
    "share by the density of A, so that common times count more.",
    formula=r"\Pr(A > B) = \int \text{pdf}_A(a)\,\Pr(B < a)\,da",
    question="How large is the whole area under the blue curve?",
    options=tuple(_OPTIONS),
    build=build,
    sliders=(TIME,),
    reveal_at={"a": TIME.stops[-1]},
)

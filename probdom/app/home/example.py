"""The home page's example: two routes to work, each with a normal travel time in minutes."""

from statistics import NormalDist

import numpy as np

from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider, evenly
from probdom.app.shared.live.source import Parts
from probdom.plot.style import SIDE_COLORS, SIDE_DASHES, axis, chart, label, line, translucent

HIGHWAY = Slider(
    "highway",
    "The highway's mean time, in minutes",
    "The back road takes 30 minutes on average.",
    27.0,
    evenly(20.0, 38.0, 0.05),
)
_NAMES = ("Highway", "Back road")
_MINUTES = np.linspace(8, 50, 211)


def routes(highway: float) -> Parts:
    """Both routes, and how often the highway is the faster one."""
    # The standard library's normal distribution spares the first visitor the import of SciPy.
    highway_time, back_road_time = times = NormalDist(highway, 4), NormalDist(30, 3)
    traces = [
        line(_MINUTES, np.vectorize(time.pdf)(_MINUTES), name, color, dash, width=3)
        | {"fill": "tozeroy", "fillcolor": translucent(color, 0.15)}
        for time, name, color, dash in zip(times, _NAMES, SIDE_COLORS, SIDE_DASHES, strict=True)
    ]
    on_the_left = highway <= back_road_time.mean
    beside, place = (highway - 4, "top left") if on_the_left else (highway + 4, "top right")
    traces += [
        label(back_road_time.mean, 0.136, _NAMES[1], color=SIDE_COLORS[1]),
        label(beside, 0.065, _NAMES[0], place, SIDE_COLORS[0]),
    ]
    picture = chart(
        traces,
        xaxis=axis("Travel time (minutes)", range=[_MINUTES[0], _MINUTES[-1]]),
        yaxis=axis("How common that time is", range=[0, 0.15], showticklabels=False, showgrid=False),
        showlegend=False,
    )
    peak = highway_time.pdf(highway)
    handle = Handle.for_slider(
        HIGHWAY, highway, peak, SIDE_COLORS[0], label="Move the highway", caption="Drag me", step=(0.25, 0)
    )
    faster = (highway_time - back_road_time).cdf(0)
    return {
        "answer": f"On the way to work, the highway beats the back road on ***{faster:.0%}*** of days.",
        "routes": picture | {"handles": [handle]},
    }

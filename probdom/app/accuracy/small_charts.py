"""The single trials behind one point of a curve, and a thumbnail of the pair."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from probdom.app.shared.pair import VERDICTS
from probdom.arrays import Floats, Ints
from probdom.distributions.families import Member
from probdom.plot.pair import densities
from probdom.plot.style import INK, NEUTRAL, Chart, Look, Trace, axis, chart, label, line, translucent

#: With 1,000 trials, this many bars show the shape without much noise.
_BARS = 30
_HEIGHT = 260


def estimates(values: Floats, exact: float, right: tuple[float, float], look: Look) -> Chart:
    """A histogram of estimates around the exact value. The range that counts as ``right`` is shaded."""
    low, high = min(values.min(), exact), max(values.max(), exact)
    span = max(high - low, 1e-4)
    # A count moves in steps. Bars that held unequal numbers of steps would look like a comb.
    step = np.diff(np.unique(values.round(12))).min(initial=span / 8)
    width = step * math.ceil(max(np.ptp(values), span / 2) / _BARS / step)
    start = values.min() - step / 2
    bins, counts = np.unique(np.floor((values - start) / width), return_counts=True)
    top = 1.25 * counts.max()
    band = {"type": "rect", "x0": right[0], "x1": right[1], "y0": 0, "y1": top, "layer": "below"}
    return _small(
        [
            _bars(start + (bins + 0.5) * width, width, counts, look),
            line([exact, exact], [0, top], "Exact value", INK, width=1.5, hoverinfo="skip"),
            label(exact, top, " exact", "bottom right"),
        ],
        axis("Estimate of Pr(A > B)", range=[low - span / 6, high + span / 6]),
        top,
        shapes=[band | {"fillcolor": translucent(NEUTRAL, 0.18), "line": {"width": 0}}],
    )


def tally(verdicts: Ints, look: Look) -> Chart:
    """How often each verdict was given."""
    counts = np.array([np.count_nonzero(verdicts == verdict) for verdict in VERDICTS])
    xaxis = axis("Verdict", range=[-0.6, 2.6], tickvals=[0, 1, 2], ticktext=list(VERDICTS.values()))
    return _small([_bars(np.arange(3.0), 0.7, counts, look)], xaxis, 1.1 * len(verdicts))


@lru_cache(maxsize=16)
def thumbnail(a: Member, b: Member) -> Chart:
    """The densities of A and B, with nothing but their names."""
    pair = densities(a.distribution, b.distribution)
    low, high = pair["layout"]["xaxis"]["range"]
    margin = (high - low) / 7
    # The names stand in the margins, where no line crosses them. Each is on the side of its own peak.
    by_place = sorted(pair["data"], key=lambda trace: trace["x"][np.nanargmax(trace["y"])])
    names = [
        {"text": f"<b>{trace['name']}</b>", "font": {"color": trace["line"]["color"]}, "showarrow": False}
        | {"x": corner, "y": 1, "xref": "paper", "yref": "paper", "yanchor": "top"}
        for corner, trace in enumerate(by_place)
    ]
    return chart(
        [trace | {"line": trace["line"] | {"width": 1.5}, "hoverinfo": "skip"} for trace in pair["data"]],
        64,
        xaxis={"visible": False, "range": [low - margin, high + margin], "fixedrange": True},
        yaxis={"visible": False, "range": pair["layout"]["yaxis"]["range"], "fixedrange": True},
        annotations=names,
        showlegend=False,
        margin={"l": 0, "r": 0, "t": 0, "b": 2},
        # Plotly would otherwise enlarge a plot that is this low.
        minreducedheight=2,
    )


def _bars(centers: Floats, width: float, counts: Ints, look: Look) -> Trace:
    """Bars as one filled outline, because that can be painted during a drag."""
    x = (centers[:, None] + width * np.array([-0.5, -0.5, 0.5, 0.5])).ravel()
    y = np.outer(counts, [0.0, 1, 1, 0]).ravel()
    fill = {"fill": "tozeroy", "fillcolor": translucent(look.color, 0.75)}
    return line(x, y, "Trials", look.color, width=1, hovertemplate="%{y} trials<extra></extra>", **fill)


def _small(traces: list[Trace], xaxis: dict[str, Any], top: float, **layout: Any) -> Chart:
    axes = {"xaxis": xaxis | {"showgrid": False}, "yaxis": axis("Trials", range=[0, top])}
    return chart(traces, _HEIGHT, showlegend=False, **axes, **layout)

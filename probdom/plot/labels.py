"""Names at the ends of lines, in place of a legend."""

import html
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from probdom.arrays import Floats
from probdom.plot.style import Chart

#: The least distance between two names, as a share of the y axis. It is one line of text in a plot that is
#: 240 pixels high, and one line of Present's larger text in a plot that is 330 pixels high.
GAP = 1 / 15
_FONT_PIXELS = 13
#: The width of an average letter, with some room to spare for bold type.
_LETTER_PIXELS = 6.8
_LEADER_PIXELS = 16


def label_ends(chart: Chart, bold: Collection[str] = (), gap: float = GAP) -> Chart:
    """A copy of the chart with each name of the legend written where its line ends.

    Names are moved up or down until they are ``gap`` apart, as a share of the y axis, so they stay apart
    however the chart is stretched. A hairline leads from each end to its name. Names in ``bold`` stand out.
    The chart needs one pair of numeric axes.
    """
    layout, ends, heights = chart["layout"], [], []
    xaxis, yaxis = layout.get("xaxis", {}), layout.get("yaxis", {})
    for trace in chart["data"]:
        x, y = _scaled(trace.get("x"), xaxis), _scaled(trace.get("y"), yaxis)
        shown = np.isfinite(x) & np.isfinite(y)
        heights += y[shown].tolist()
        if shown.any() and trace.get("name") and trace.get("showlegend") is not False:
            ends.append((trace, float(x[shown][-1]), y[shown][-1]))
    if not ends:
        return chart
    low, high = yaxis.get("range") or _with_margin(min(heights), max(heights))
    levels = np.clip([y for _, _, y in ends], min(low, high), max(low, high))
    gap = min(gap, 1 / len(ends))
    # The outer names stay half a line inside the plot, clear of the x axis and its ticks.
    shares = gap / 2 + spread((levels - low) / (high - low) - gap / 2, 1 - gap, gap)
    places = low + shares * (high - low)
    labels = []
    for (trace, end, _), level, place in zip(ends, levels.tolist(), places.tolist(), strict=True):
        color = trace.get("line", {}).get("color") or trace["marker"]["color"]
        labels.append(
            {
                "text": f"<b>{trace['name']}</b>" if trace["name"] in bold else trace["name"],
                "font": {"size": _FONT_PIXELS, "color": color},
                **{"x": end, "y": level, "xanchor": "left", "ax": _LEADER_PIXELS, "ay": place, "ayref": "y"},
                **{"arrowhead": 0, "arrowwidth": 0.6, "arrowcolor": color, "standoff": 4},
            }
        )
    widest = max(len(html.unescape(trace["name"])) for trace, _, _ in ends) * _LETTER_PIXELS
    changes = {
        "annotations": [*layout.get("annotations", ()), *labels],
        "showlegend": False,
        "margin": layout.get("margin", {}) | {"r": widest + _LEADER_PIXELS},
        "yaxis": yaxis | {"range": [low, high]},
    }
    return chart | {"layout": layout | changes}


def spread(wanted: Floats, room: float, gap: float) -> Floats:
    """The places from 0 to ``room`` nearest to those wanted, in their order and at least ``gap`` apart."""
    from scipy.optimize import isotonic_regression

    order, offsets = np.argsort(wanted, kind="stable"), gap * np.arange(len(wanted))
    places = np.empty(len(wanted))
    # Once the gaps below each place are subtracted, the only condition left is that the places are in order.
    places[order] = np.clip(isotonic_regression(wanted[order] - offsets).x, 0, room - offsets[-1]) + offsets
    return places


def _with_margin(low: float, high: float) -> tuple[float, float]:
    margin = (high - low or 1) / 20
    return low - margin, high + margin


def _scaled(values: Sequence[float] | None, axis: dict[str, Any]) -> Floats:
    """Plotly places an annotation on a logarithmic axis by its logarithm."""
    numbers = np.array(() if values is None else values, dtype=float)
    return np.log10(np.where(numbers > 0, numbers, np.nan)) if axis.get("type") == "log" else numbers

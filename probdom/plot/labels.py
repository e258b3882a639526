"""Names at the ends of lines, in place of a legend."""

import html
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from probdom.arrays import Floats

_FONT_PIXELS = 12
_LINE_PIXELS = 14
_LETTER_PIXELS = 6.2
_LEADER_PIXELS = 16
# The margins and the x axis, which the plot's own height is short of the figure's.
_FRAME_PIXELS = 70


def label_ends(figure: go.Figure, bold: Sequence[str] = ()) -> go.Figure:
    """Write each name of the legend where its line ends, moved up or down so that no two overlap.

    A hairline leads from the end to the name. The figure needs one pair of numeric axes.
    Names in ``bold`` stand out.
    """
    layout, ends, heights = figure.layout, [], []
    for trace in figure.data:
        x, y = _scaled(trace.x, layout.xaxis.type), _scaled(trace.y, layout.yaxis.type)
        shown = np.isfinite(x) & np.isfinite(y)
        heights += y[shown].tolist()
        if shown.any() and trace.name and trace.showlegend is not False:
            ends.append((trace, x[shown][-1], y[shown][-1]))
    if not ends:
        return figure
    low, high = layout.yaxis.range or (min(heights), max(heights))
    room = layout.height - _FRAME_PIXELS
    levels = np.clip([y for _, _, y in ends], min(low, high), max(low, high))
    wanted = (levels - low) / (high - low or 1) * room
    # The lowest name stays half a line above the axis, clear of its last tick.
    places = spread(wanted - _LINE_PIXELS / 2, room - _LINE_PIXELS / 2) + _LINE_PIXELS / 2
    labels = []
    for (trace, x, _), level, shift in zip(ends, levels, places - wanted, strict=True):
        color = trace.line.color or trace.marker.color
        labels.append(
            {
                "text": f"<b>{trace.name}</b>" if trace.name in bold else trace.name,
                "font": {"size": _FONT_PIXELS, "color": color},
                **{"x": x, "y": level, "xanchor": "left", "ax": _LEADER_PIXELS, "ay": -shift},
                **{"arrowhead": 0, "arrowwidth": 0.6, "arrowcolor": color, "standoff": 4},
            }
        )
    widest = max(len(html.unescape(trace.name)) for trace, _, _ in ends) * _LETTER_PIXELS
    layout.annotations, layout.showlegend = [*layout.annotations, *labels], False
    layout.margin.r = widest + _LEADER_PIXELS
    return figure


def spread(wanted: Floats, room: float, gap: float = _LINE_PIXELS) -> Floats:
    """The places from 0 to ``room`` nearest to those wanted, in their order and at least ``gap`` apart."""
    from scipy.optimize import isotonic_regression

    order, offsets = np.argsort(wanted, kind="stable"), gap * np.arange(len(wanted))
    places = np.empty(len(wanted))
    # Less the gaps below each, the places need only be in order.
    places[order] = np.clip(isotonic_regression(wanted[order] - offsets).x, 0, room - offsets[-1]) + offsets
    return places


def _scaled(values: Sequence[float] | None, scale: str | None) -> Floats:
    """Plotly places an annotation on a logarithmic axis by its logarithm."""
    numbers = np.array(() if values is None else values, dtype=float)
    return np.log10(np.where(numbers > 0, numbers, np.nan)) if scale == "log" else numbers

"""The marks that the lesson's pictures share. They are labelled in place, and have no legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.plot.style import NEUTRAL, Trace, figure, line, side_by_side, translucent

HEIGHT = 340
#: What a picture is about, where that is neither route.
ACCENT = "#1F7FC4"
WARNING = "#D55E00"
_ANSWER = "answer"

Axes = tuple[dict[str, Any], dict[str, Any]]


def picture(traces: Sequence[Trace], axes: Axes, **layout: Any) -> go.Figure:
    """One panel."""
    return figure(_without_legend(traces), HEIGHT, xaxis=axes[0], yaxis=axes[1], **layout)


def panels(left: Sequence[Trace], right: Sequence[Trace], left_axes: Axes, right_axes: Axes) -> go.Figure:
    """Two panels."""
    return side_by_side(_without_legend(left), _without_legend(right), left_axes, right_axes, HEIGHT)


def label(
    x: ArrayLike, y: ArrayLike, text: str | Sequence[str], place: str = "top center", color: str = ""
) -> Trace:
    """Words at a point, or at several. Without a ``color`` they take the theme's."""
    return {
        "type": "scatter",
        "mode": "text",
        "name": "Label",
        "x": np.atleast_1d(x),
        "y": np.atleast_1d(y),
        "text": [text] if isinstance(text, str) else list(text),
        "textposition": place,
        "textfont": {"size": 14} | ({"color": color} if color else {}),
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def shade(x: ArrayLike, y: ArrayLike, name: str, color: str, opacity: float = 0.2) -> Trace:
    """The inside of an outline."""
    return line(
        x, y, name, color, width=0, fill="toself", fillcolor=translucent(color, opacity), hoverinfo="skip"
    )


def boxes(corners: ArrayLike, size: ArrayLike, name: str, color: str, opacity: float) -> Trace:
    """Rectangles of one ``size``, from their lower left corners ``[box, (x, y)]``."""
    around = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0], [np.nan, np.nan]]) * np.asarray(size)
    return shade(*xy(np.reshape(corners, (-1, 1, 2)) + around), name, color, opacity)


def xy(points: ArrayLike) -> tuple[Floats, Floats]:
    """The two columns of one point or of several."""
    x, y = np.reshape(points, (-1, 2)).T
    return x, y


def ties(starts: ArrayLike, ends: Floats) -> tuple[Floats, Floats]:
    """The x and y of a line that joins each start to its end, with gaps in between."""
    return xy(np.stack(np.broadcast_arrays(starts, ends, np.nan), axis=1))


def guide(x: ArrayLike, y: ArrayLike, name: str, color: str = NEUTRAL) -> Trace:
    """A thin dashed line to read something against."""
    return line(x, y, name, color, "dash", 1.5)


def withheld(*traces: Trace) -> list[Trace]:
    """The traces, marked as giving the answer away."""
    return [trace | {"meta": _ANSWER} for trace in traces]


def before_prediction(whole: go.Figure) -> go.Figure:
    """The figure, now without its `withheld` traces."""
    whole.data = [trace for trace in whole.data if trace.meta != _ANSWER]
    return whole


def _without_legend(traces: Sequence[Trace]) -> list[Trace]:
    return [trace | {"showlegend": False} for trace in traces]

"""Every operator's estimate for one pair, on the scale that the threshold cuts into three verdicts."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.operators.base import verdict_of
from probdom.plot.style import NEUTRAL, SIDE_COLORS, Trace, axis, dots, figure, line, translucent
from probdom.text import counted

_WRONG = "#D55E00"
_WORDS = {1: "A", -1: "B", 0: "draw"}


def verdict_chart(
    sampled: pd.DataFrame, known: pd.DataFrame, exact: float, threshold: float, maximize: bool, samples: int
) -> go.Figure:
    """A row for each operator of two tables of `estimates`. A point's customdata is its operator's name."""
    names = np.array([label.partition("(")[0] for label in sampled.operator])
    right, sign = int(verdict_of(exact, threshold, maximize)), 1 if maximize else -1
    zones = {-sign: (0, 1 - threshold), 0: (1 - threshold, threshold), sign: (threshold, 1)}
    rows = np.arange(len(names))
    traces = [
        line([exact, exact], [-0.5, rows[-1] + 0.6], "Exact", NEUTRAL, width=2, hoverinfo="skip"),
        _estimates(sampled, names, right, f"From {counted(samples, 'sample')}", "circle", 9),
        _estimates(known, names, right, "From the distributions", "diamond-open", 12),
    ]
    # An operator without a probability has no place on the scale, only a zone.
    for row in np.flatnonzero(sampled.estimate.isna() & sampled.verdict.notna()):
        verdict = int(sampled.verdict[row])
        side = verdict * sign
        words = {"text": [f"says {_WORDS[verdict]}"], "mode": "text", "customdata": [names[row]]}
        style = {
            "textposition": ("middle center", "middle left", "middle right")[side],
            "textfont": {"color": NEUTRAL if verdict == right else _WRONG},
            "hovertemplate": "Gives a verdict only<extra></extra>",
        }
        traces.append(dots([0.5 + 0.47 * side], [row], names[row], NEUTRAL, showlegend=False) | words | style)
    wrong = np.any([table.verdict.notna() & (table.verdict != right) for table in (sampled, known)], axis=0)
    ticks = [f"<b>✗ {name}</b>" if missed else name for name, missed in zip(names, wrong, strict=True)]
    # Two rows at the top hold the captions.
    rows_axis = {"tickvals": rows, "ticktext": ticks, "range": [rows[-1] + 0.6, -2.6], "fixedrange": True}
    colors = {1: SIDE_COLORS[0], -1: SIDE_COLORS[1]}
    bands = [
        {"type": "rect", "x0": zones[verdict][0], "x1": zones[verdict][1], "y0": 0, "y1": 1, "yref": "paper"}
        | {"fillcolor": translucent(color, 0.14), "line": {"width": 0}, "layer": "below"}
        for verdict, color in colors.items()
    ]
    captions = [
        {"text": text, "x": x, "xanchor": anchor, "y": y, "showarrow": False}
        for text, x, anchor, y in (
            (f"{_WORDS[-sign]} is better", 0, "left", -2),
            ("draw" * (threshold > 0.55), 0.5, "center", -2),
            (f"{_WORDS[sign]} is better", 1, "right", -2),
            ("exact", exact, "center", -1),
        )
    ]
    return figure(
        traces,
        320,
        xaxis=axis("Estimate of Pr(A > B)", range=[-0.02, 1.02], showgrid=False),
        yaxis=rows_axis,
        margin={"l": 125, "r": 12, "t": 8, "b": 8},
        showlegend=False,
        shapes=bands,
        annotations=captions,
    )


def _estimates(
    table: pd.DataFrame, names: np.ndarray, right: int, title: str, symbol: str, size: int
) -> Trace:
    rows = np.flatnonzero(table.estimate.notna())
    trace = dots(table.estimate.to_numpy()[rows], rows, title, NEUTRAL, symbol, size)
    trace["marker"]["color"] = [NEUTRAL if verdict == right else _WRONG for verdict in table.verdict[rows]]
    return trace | {"customdata": names[rows].tolist(), "hovertemplate": "%{customdata}: %{x:.4f}"}

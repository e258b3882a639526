"""An operator's error as a heat map over two parameters."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.accuracy.error_map import Axis
from probdom.arrays import Bools, Floats
from probdom.plot.style import NEUTRAL, Trace, axis, dots, figure, line, log_axis

# No error is nearly transparent, so the scale reads the same way on a light and on a dark page.
_HEAT = [[0, "rgba(230,159,0,0.07)"], [0.45, "rgba(230,159,0,0.85)"], [1, "rgba(200,40,40,1)"]]
_OUTLINE = "#1F7FC4"
_MARK = "#12939F"
_LEAST_SCALE = 0.01


def map_figure(
    cells: pd.DataFrame, x: Axis, y: Axis, here: tuple[float, float], worst: list[float], threshold: float
) -> go.Figure:
    """The error in each cell, an outline around those that are ``wrong``, and two marks."""
    across, up = (_edges(cells[name].unique(), along) for name, along in (("x", x), ("y", y)))
    shape = len(up) - 1, len(across) - 1
    estimate = "Estimate: %{customdata[3]:.3f}<br>" if cells.estimate.count() else ""
    heat = {
        "type": "heatmap",
        "name": "Error",
        "x": across,
        "y": up,
        "z": cells.error.to_numpy(float).reshape(shape),
        "customdata": cells[["x", "y", "exact", "estimate"]]
        .to_numpy(float)
        .round(12)
        .reshape(*shape, 4)
        .tolist(),
        "hovertemplate": f"{x.title}: %{{customdata[0]}}<br>{y.title}: %{{customdata[1]}}<br>"
        f"Exact: %{{customdata[2]:.3f}}<br>{estimate}Error: %{{z:.2g}}<extra></extra>",
        "hoverongaps": False,
        "zmin": 0,
        "zmax": max([_LEAST_SCALE, *cells.error.dropna()]),
        "colorscale": _HEAT,
        "colorbar": {"title": {"text": "Error"}, "thickness": 12, "outlinewidth": 0},
    }
    outline = outline_of(cells.wrong.to_numpy().reshape(shape), across, up)
    mark = dots([here[0]], [here[1]], "This pair", _MARK, "circle", 14, hoverinfo="skip")
    star = dots(worst[:1], worst[1:], "Worst", _OUTLINE, "star", 16, hoverinfo="skip", cliponaxis=False)
    star["marker"]["line"] = mark["marker"]["line"] = {"color": "white", "width": 2}
    wrong = cells[cells.wrong]
    traces = [
        heat,
        _verdict_borders(cells, shape, threshold),
        line(*outline, "Outline", _OUTLINE, width=1.8, hoverinfo="skip", showlegend=False),
        dots(wrong.x, wrong.y, "Wrong verdict", _OUTLINE, "x-thin-open", 4, hoverinfo="skip"),
        star,
        mark | {"cliponaxis": False},
    ]
    return figure(traces, 375, xaxis=_axis(x), yaxis=_axis(y), showlegend=True)


def _verdict_borders(cells: pd.DataFrame, shape: tuple[int, int], threshold: float) -> Trace:
    """Where the exact verdict changes. Along these lines the least error gives a wrong one."""
    levels = {"start": 1 - threshold, "end": threshold + 1e-9, "size": 2 * threshold - 1 or 1}
    return {
        "type": "contour",
        "name": "Exact verdict changes",
        "x": cells.x.unique(),
        "y": cells.y.unique(),
        "z": cells.exact.to_numpy(float).reshape(shape),
        "contours": levels | {"coloring": "none"},
        "line": {"color": NEUTRAL, "dash": "dot", "width": 1.2},
        "hoverinfo": "skip",
    }


def outline_of(inside: Bools, across: Floats, up: Floats) -> tuple[Floats, Floats]:
    """The borders between the cells ``inside`` and all others, as segments with NaN between them."""
    row, column = np.diff(inside, axis=1, prepend=False, append=False).nonzero()
    upright = [across[column], up[row], across[column], up[row + 1]]
    row, column = np.diff(inside, axis=0, prepend=False, append=False).nonzero()
    level = [across[column], up[row], across[column + 1], up[row]]
    x0, y0, x1, y1 = np.concatenate([upright, level], axis=1)
    gap = np.full(len(x0), np.nan)
    return np.column_stack([x0, x1, gap]).ravel(), np.column_stack([y0, y1, gap]).ravel()


def _edges(centers: Floats, along: Axis) -> Floats:
    """Halfway between the cells. The outer two stay where they are as the map sharpens."""
    between = np.sqrt(centers[1:] * centers[:-1]) if along.logarithmic else (centers[1:] + centers[:-1]) / 2
    low, high = _ends(along)
    return np.concatenate([[low], between, [high]])


def _ends(along: Axis) -> tuple[float, float]:
    if along.logarithmic:
        margin = (along.high / along.low) ** (1 / 64)
        return along.low / margin, along.high * margin
    margin = (along.high - along.low) / 64
    return along.low - margin, along.high + margin


def _axis(along: Axis) -> dict[str, Any]:
    ends = _ends(along)
    if not along.logarithmic:
        return axis(along.title, range=ends, showgrid=False)
    ticked = log_axis(along.title, *ends) if along.high > 5 * along.low else axis(along.title, type="log")
    return ticked | {"range": np.log10(ends).tolist(), "showgrid": False}

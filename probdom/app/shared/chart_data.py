"""The numbers behind a chart."""

import html
from typing import TYPE_CHECKING

import numpy as np
import plotly.graph_objects as go

from probdom.plot.style import Chart

if TYPE_CHECKING:
    import pandas as pd


def chart_data(chart: Chart) -> "pd.DataFrame":
    """One row for each point that the chart draws: series, x, y, and any z. No labels or shading."""
    import pandas as pd

    parts = []
    for trace in go.Figure(chart["data"]).data:
        if trace.meta == "shading" or getattr(trace, "mode", None) == "text":
            continue
        columns = {
            axis: np.asarray(trace[axis]) for axis in "xyz" if axis in trace and trace[axis] is not None
        }
        if trace.type in ("heatmap", "contour"):
            x, y = np.meshgrid(columns["x"], columns["y"])
            columns = {"x": x.ravel(), "y": y.ravel(), "z": columns["z"].ravel()}
        parts.append(pd.DataFrame({"series": html.unescape(trace.name or ""), **columns}).dropna())
    return pd.concat(parts, ignore_index=True)

"""The numbers behind a figure."""

import html

import numpy as np
import pandas as pd
import plotly.graph_objects as go


def figure_data(figure: go.Figure) -> pd.DataFrame:
    """One row for each point that the figure draws: series, x, y, and z if it has one."""
    parts = []
    for trace in figure.data:
        columns = {
            axis: np.asarray(trace[axis]) for axis in "xyz" if axis in trace and trace[axis] is not None
        }
        if trace.type == "heatmap":
            x, y = np.meshgrid(columns["x"], columns["y"])
            columns = {"x": x.ravel(), "y": y.ravel(), "z": columns["z"].ravel()}
        parts.append(pd.DataFrame({"series": html.unescape(trace.name or ""), **columns}).dropna())
    return pd.concat(parts, ignore_index=True)

"""A study's runs, a dot each. As in all its figures, ``customdata`` is a run's place in `Plan.runs`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.plot.style import NEUTRAL, Trace, axis, figure, fitting_axis, operator_looks, translucent
from probdom.studies.plan import RunKey
from probdom.studies.study import Study
from probdom.text import chart_label

DIAGONALS_CAPTION = (
    "How far a final solution's samples scatter, averaged over the front. A dot is a run; the bar is the "
    "runs' mean, in its 95% interval."
)
_MARKS = {"better": " ▲ better", "worse": " ▼ worse"}


def final_runs(
    study: Study, comparisons: pd.DataFrame, indicator: str, title: str, focus: str | None
) -> go.Figure:
    """Each run's final indicator with the medians and findings. The rows of problem ``focus`` stand out."""
    marks = {(row.problem, row.operator): _MARKS.get(row.finding, "") for row in comparisons.itertuples()}
    middle = study.summary.assign(middle=study.summary[indicator], low=np.nan, high=np.nan)
    return _strips(study, indicator, title, middle, "median", marks, focus)


def diagonals(study: Study) -> go.Figure:
    """Each run's final diagonal, with the means in their 95% intervals."""
    middle = study.summary.rename(
        columns={"diagonal_mean": "middle", "diagonal_low": "low", "diagonal_high": "high"}
    )
    return _strips(study, "diagonal", "Diagonal (smaller is more robust)", middle, "mean", {}, None)


def _strips(
    study: Study,
    indicator: str,
    title: str,
    summary: pd.DataFrame,
    middle_name: str,
    marks: Mapping[tuple[str, str], str],
    focus: str | None,
) -> go.Figure:
    """A row for each problem and operator; ``summary`` has its middle, low and high.

    A row waits empty for its first run, so that the chart holds its size while the study is on.
    """
    planned = pd.MultiIndex.from_product(
        [study.plan.problems, study.plan.operators], names=["problem", "operator"]
    )
    summary = summary.set_index(planned.names).reindex(planned).reset_index()
    looks, finals = operator_looks(study.plan.operators), study.finals
    places = {key: i for i, key in enumerate(study.plan.runs())}
    xaxis, edge = _axis(title, finals[indicator].to_numpy(), summary[["low", "high"]].to_numpy())
    ticks: list[str] = []
    traces: list[Trace] = []
    shapes = []
    for problem, rows in summary.groupby("problem", sort=False):
        if problem == focus and len(study.plan.problems) > 1:
            band = {
                "xref": "paper",
                "x0": 0,
                "x1": 1,
                "y0": len(ticks) - 0.2,
                "y1": len(ticks) + len(rows) + 0.6,
            }
            shapes.append(
                band | {"fillcolor": translucent(NEUTRAL, 0.12), "line": {"width": 0}, "layer": "below"}
            )
        ticks.append(f"<b>{chart_label(problem)}</b>")
        for row in rows.itertuples():
            look, y = looks[row.operator], len(ticks)
            ticks.append(chart_label(look.title) + marks.get((problem, row.operator), ""))
            runs = finals[(finals.problem == problem) & (finals.operator == row.operator)]
            if runs.empty:
                continue
            values = runs[indicator].to_numpy()
            bar = look.trace("markers", 20, x=[min(row.middle, edge)], y=[y], hoverinfo="skip")
            bar["marker"] |= {"symbol": "line-ns-open", "line": {"width": 3}}
            if np.isfinite(row.high):
                reach = {"array": [row.high - row.middle], "arrayminus": [row.middle - row.low]}
                bar["error_x"] = reach | {"color": look.color, "thickness": 2.5, "width": 6}
            dots = look.trace(
                "markers",
                9,
                x=np.minimum(values, edge),
                # Side by side, so that equal runs can be told apart and clicked.
                y=y + 0.5 * ((np.arange(len(runs)) + 0.5) / len(runs) - 0.5),
                customdata=[places[RunKey(problem, row.operator, seed)] for seed in runs.seed],
                text=[
                    f"seed {seed}: {value:.3g}".replace("inf", "∞")
                    for seed, value in zip(runs.seed, values, strict=True)
                ],
                hoverinfo="text+name",
            )
            traces += [dots, bar | {"name": f"{bar['name']}, {middle_name}"}]
    yaxis = axis(
        "", tickvals=list(range(len(ticks))), ticktext=ticks, range=[len(ticks) - 0.3, -0.4], showgrid=False
    )
    layout: dict[str, Any] = {"xaxis": xaxis, "yaxis": yaxis, "shapes": shapes, "showlegend": False}
    return figure(traces, 70 + max(26 * len(ticks), 250), **layout)


def _axis(title: str, values: Floats, intervals: Floats) -> tuple[dict[str, Any], float]:
    """An axis for the values and the intervals' ends, and the place at its right for infinite values."""
    shown = np.concatenate([values[np.isfinite(values)], intervals[intervals > 0]])
    fitted = fitting_axis(title, shown)
    if not np.isinf(values).any():
        return fitted, np.inf
    # Infinity is a place apart, so no tick may suggest a number for it.
    ends = np.array([shown.min(), shown.max()] if len(shown) else [0.0, 0.0])
    logarithmic = fitted.get("type") == "log"
    ticks = (
        [t for t in fitted["tickvals"] if t <= ends[1]] if logarithmic else np.unique([*ends, ends.mean()])
    )
    low, high = np.log10(ends) if logarithmic else ends
    span = high - low or 1
    edge = 10 ** (high + span / 4) if logarithmic else high + span / 4
    labels = {"tickvals": [*ticks, edge], "ticktext": [*(f"{tick:.3g}" for tick in ticks), "∞"]}
    return fitted | labels | {"range": [low - 0.05 * span, high + 0.3 * span]}, edge

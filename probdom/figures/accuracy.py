"""Error and time against the number of samples."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.figures.style import Look, Trace, axis, dots, figure, fitting_axis, line, log_axis
from probdom.text import duration

_ERROR_TITLE = "Error that 99% of draws stay within"
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def size_label(n: int) -> str:
    """``300``, ``10⁴``, ``3·10⁵``."""
    if n < 10**4:
        return str(n)
    power = int(math.log10(n))
    return f"{n // 10**power}·10{str(power).translate(_SUPERSCRIPTS)}".removeprefix("1·")


def error_figure(
    curves: pd.DataFrame,
    looks: Mapping[str, Look],
    repetitions: Mapping[int, int],
    floors: Mapping[str, float],
) -> go.Figure:
    """Error against N, log–log, with a mark at the right edge for each operator's floor."""
    measured = curves.dropna(subset="error")
    least = max(min([1.0, *measured.error[measured.error > 0]]), 1e-6)
    # A floor far below every curve would flatten the chart, and says only that it does not matter yet.
    expected = min(least, 0.7 / math.sqrt(max(repetitions)))
    bottom = min([expected, *(floor for floor in floors.values() if floor > expected / 8)])
    traces = _series(measured.assign(error=measured.error.clip(lower=bottom)), "error", looks)
    edge = 2 * max(repetitions)
    for label, floor in floors.items():
        if floor >= bottom:
            look, shared = looks[label], {"legendgroup": label, "showlegend": False}
            name = f"Floor of {look.title}"
            traces.append(
                line([edge / 1.6, edge], [floor, floor], name, look.color, look.dash, 1.5, **shared)
            )
            traces.append(dots([edge], [floor], name, look.color, look.symbol + look.fill, 10, **shared))
    xaxis = _repetition_axis(repetitions, edge)
    yaxis = log_axis(_ERROR_TITLE, bottom, 1)
    return figure(traces, 440, xaxis=xaxis, yaxis=yaxis)


def verdict_figure(
    curves: pd.DataFrame, looks: Mapping[str, Look], repetitions: Mapping[int, int]
) -> go.Figure:
    """The share of wrong verdicts against N."""
    yaxis = axis("Wrong verdicts", range=[-0.03, 1.03], tickformat=".0%", hoverformat=".1%")
    return figure(
        _series(curves, "wrong_verdicts", looks), 440, xaxis=_repetition_axis(repetitions), yaxis=yaxis
    )


def timing_figure(timings: pd.DataFrame, phase: str, looks: Mapping[str, Look], largest: int) -> go.Figure:
    """The time of one phase, ``prepare`` or ``compare``, against N, log–log."""
    sizes = [10**power for power in range(round(math.log10(largest)) + 1)]
    ticks = {"tickvals": sizes, "ticktext": [size_label(n) for n in sizes]}
    xaxis = axis("Samples N", type="log", range=[-0.15, math.log10(largest) + 0.15], **ticks)
    title = {"prepare": "Time to prepare one value", "compare": "Time to compare one pair"}[phase]
    traces = _series(timings, f"{phase}_seconds", looks)
    return figure(traces, 460, xaxis=xaxis, yaxis=_time_axis(title))


def tradeoff_figure(points: pd.DataFrame, measure: str, looks: Mapping[str, Look]) -> go.Figure:
    """``measure`` against ``seconds``, one point for each operator."""
    traces = [
        looks[row["operator"]].trace("markers", 14, x=[row["seconds"]], y=[row[measure]])
        for row in points.dropna(subset=measure).to_dict("records")
    ]
    if measure == "error":
        yaxis = fitting_axis(_ERROR_TITLE, points.error)
    else:
        yaxis = axis("Wrong verdicts", range=[-0.05, 1.05], tickformat=".0%")
    return figure(traces, 380, xaxis=_time_axis("Time for one comparison"), yaxis=yaxis)


def _series(table: pd.DataFrame, column: str, looks: Mapping[str, Look]) -> list[Trace]:
    # Markers of different sizes nest where curves coincide.
    return [
        looks[label].trace(
            size=6 + 2.5 * (i % 3), x=rows.n.to_numpy(), y=rows[column].to_numpy(), legendgroup=label
        )
        for i, (label, rows) in enumerate(table.groupby("operator", sort=False))
    ]


def _repetition_axis(repetitions: Mapping[int, int], floor_at: int | None = None) -> dict[str, Any]:
    ticks = {n: f"{size_label(n)}<br>×{count}" for n, count in repetitions.items() if str(n)[0] == "1"}
    ticks |= {floor_at: "∞"} if floor_at else {}
    return axis(
        "Samples N, × repetitions",
        type="log",
        range=[-0.15, math.log10(max(ticks)) + 0.15],
        tickvals=list(ticks),
        ticktext=list(ticks.values()),
        tickangle=0,
    )


def _time_axis(title: str) -> dict[str, Any]:
    ticks = 10.0 ** np.arange(-11, 2)
    labels = [duration(tick * 1.0001) for tick in ticks]
    return axis(title, type="log", tickvals=ticks, ticktext=labels, hoverformat=".3~s")

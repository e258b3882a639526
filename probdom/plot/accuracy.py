"""Error and time against the number of samples."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.plot.labels import label_ends
from probdom.plot.style import (
    NEUTRAL,
    Look,
    Trace,
    axis,
    chart,
    dots,
    figure,
    fitting_axis,
    line,
    log_axis,
    translucent,
)
from probdom.text import chart_label, duration

_ERROR_TITLE = "Error in 99 of 100 tries"
_HEIGHT = 360
_LEAST_ERROR = 0.001
_BARS = 30
_RECEDED = 0.55
_SILENT: dict[str, Any] = {"showlegend": False, "hoverinfo": "skip"}


class Focus(NamedTuple):
    """The operator that stands out, and the size that is looked at."""

    label: str
    n: int


def error_figure(
    curves: pd.DataFrame,
    looks: Mapping[str, Look],
    largest: int,
    focus: Focus,
    target: float,
    needed: pd.DataFrame,
) -> go.Figure:
    """Error against N, log–log, with the target, and with the ``n`` and the ``floor`` of ``needed``."""
    measured = curves.dropna(subset="error")
    bottom = max(min([_LEAST_ERROR, *measured.error[measured.error > 0]]), 1e-6)
    ends = measured.groupby("operator").error.last()
    # A floor far from the end of its line explains nothing yet, and would be read as another line's.
    floors = {
        label: floor
        for label, floor in needed.floor[needed.floor >= bottom].items()
        if 0.9 * floor < (end := ends.get(label, 0))
        and (label == focus.label or floor > target or end < 1.5 * floor)
    }
    traces = [trace for label, floor in floors.items() for trace in _floor(floor, largest, looks[label])]
    traces.append(line([1, largest], [target] * 2, f"Target {target:g}", NEUTRAL, "dash", 2, **_SILENT))
    notes = [_note(f"<b>target {target:g}</b>", 1, target, xanchor="left", yanchor="bottom")]
    if (n := needed.n.get(focus.label, math.inf)) <= largest:
        color, side = looks[focus.label].color, "right" if n > largest**0.5 else "left"
        traces.append(line([n, n], [target, bottom], "Samples needed", color, "solid", 1, **_SILENT))
        notes.append(_note(f"<b>N ≈ {rounded(n)}</b>", n, bottom, color, xanchor=side, yanchor="bottom"))
    traces += _series(measured.assign(error=measured.error.clip(lower=bottom)), "error", looks, focus)
    layout = {"xaxis": _size_axis(largest), "yaxis": log_axis(_ERROR_TITLE, bottom, 1), "annotations": notes}
    return _labelled(traces, looks[focus.label], **layout)


def verdict_figure(curves: pd.DataFrame, looks: Mapping[str, Look], largest: int, focus: Focus) -> go.Figure:
    """The share of wrong verdicts against N."""
    traces = _series(curves, "wrong_verdicts", looks, focus)
    return _labelled(traces, looks[focus.label], xaxis=_size_axis(largest), yaxis=_share_axis())


def timing_figure(
    timings: pd.DataFrame, phase: str, looks: Mapping[str, Look], largest: int, focus: Focus
) -> go.Figure:
    """The time of one phase, ``prepare`` or ``compare``, against N, log–log."""
    title = {"prepare": "Time to prepare one value", "compare": "Time to compare one pair"}[phase]
    seconds = [1e-8, 1e-4, *timings[f"{phase}_seconds"]]
    yaxis = _time_axis(title) | {"range": np.log10([min(seconds) / 2, max(seconds) * 2]).tolist()}
    traces = _series(timings, f"{phase}_seconds", looks, focus)
    return _labelled(traces, looks[focus.label], xaxis=_size_axis(largest), yaxis=yaxis)


def tradeoff_figure(
    points: pd.DataFrame, measure: str, looks: Mapping[str, Look], focus: Focus, named: str
) -> go.Figure:
    """``measure`` against ``seconds``, one point for each operator. One is ``named`` where it stands."""
    traces = []
    for row in points.dropna(subset=measure).to_dict("records"):
        label, place = row["operator"], {"x": [row["seconds"]], "y": [row[measure]]}
        look = looks[label]._replace(fill="") if label == focus.label else looks[label]
        traces.append(
            look.trace("markers", 12 + 8 * (label == focus.label), customdata=[[label, focus.n]], **place)
        )
    yaxis = fitting_axis(_ERROR_TITLE, points.error) if measure == "error" else _share_axis()
    notes = [
        {"text": chart_label(looks[row["operator"]].title), "font": {"color": looks[row["operator"]].color}}
        | {"x": math.log10(row["seconds"]), "yshift": 20, "showarrow": False}
        | {"y": math.log10(row[measure]) if yaxis.get("type") == "log" else row[measure]}
        for row in points[points.operator == named].to_dict("records")
    ]
    xaxis = _time_axis("Time for one comparison")
    return figure(traces, _HEIGHT, xaxis=xaxis, yaxis=yaxis, annotations=notes)


def estimates_figure(estimates: Floats, exact: float, right: tuple[float, float], look: Look) -> go.Figure:
    """A histogram of estimates around the exact value. The range that counts as ``right`` is shaded."""
    low, high = min(estimates.min(), exact), max(estimates.max(), exact)
    span = max(high - low, 1e-4)
    # A count moves in steps, and bars that hold unequal numbers of steps would look like a comb.
    step = np.diff(np.unique(estimates.round(12))).min(initial=span / 8)
    width = step * math.ceil(max(np.ptp(estimates), span / 2) / _BARS / step)
    start = estimates.min() - step / 2
    bins, counts = np.unique(np.floor((estimates - start) / width), return_counts=True)
    bars = _bars(start + (bins + 0.5) * width, counts, look) | {"width": width}
    top = 1.25 * counts.max()
    band = {"type": "rect", "x0": right[0], "x1": right[1], "y0": 0, "y1": top, "layer": "below"}
    label = {"text": "exact", "x": exact, "y": top, "xanchor": "left", "yanchor": "top", "showarrow": False}
    return _small(
        [bars, line([exact, exact], [0, top], "Exact value", NEUTRAL, width=2)],
        axis("Estimate of Pr(A > B)", range=[low - span / 6, high + span / 6]),
        top,
        shapes=[band | {"fillcolor": translucent(NEUTRAL, 0.18), "line": {"width": 0}}],
        annotations=[label],
    )


def tally_figure(names: Sequence[str], counts: Sequence[int], look: Look) -> go.Figure:
    """How often each verdict was given."""
    return _small([_bars(list(names), list(counts), look)], axis("Verdict"), 1.1 * max(counts))


def thumbnail(pair: go.Figure) -> go.Figure:
    """A picture of A and B, cut down to its lines and their names."""
    # In the corners no line can cross them. Each name stands on the side of its own mass.
    by_place = sorted(pair.data, key=lambda trace: trace.x[np.nanargmax(trace.y)])
    for corner, trace in enumerate(by_place):
        trace.update(line_width=1.5, marker_size=np.multiply(trace.marker.size or 0, 0.5))
        place = {"x": corner, "y": 1, "xref": "paper", "yref": "paper", "yanchor": "top"}
        pair.add_annotation(
            text=f"<b>{trace.name}</b>", font_color=trace.line.color, showarrow=False, **place
        )
    xaxis = {"title": None, "showgrid": False, "nticks": 4}
    yaxis = {"visible": False, "range": [0, 1.2 * pair.layout.yaxis.range[1]]}
    # Plotly shrinks the margins of a plot that would be lower than its `minreducedheight`.
    frame = {"height": 88, "minreducedheight": 2, "margin": {"l": 6, "r": 6, "t": 0, "b": 20}}
    return pair.update_layout(showlegend=False, xaxis=xaxis, yaxis=yaxis, **frame)


def rounded(n: float) -> str:
    """A number of samples to the two digits that are known of it."""
    return f"{float(f'{n:.2g}'):,.0f}"


def _series(table: pd.DataFrame, column: str, looks: Mapping[str, Look], focus: Focus) -> list[Trace]:
    """A line for each operator. The one in focus is drawn last and boldest, with a ring at its size."""
    receded, bold = [], []
    for label, rows in table.groupby("operator", sort=False):
        look, sizes, values = looks[label], rows.n.tolist(), rows[column].tolist()
        hover = f"{chart_label(look.title)}<br>N = %{{x:,}}: %{{y}}<extra></extra>"
        trace = look.trace(x=sizes, y=values, customdata=[[label, n] for n in sizes], hovertemplate=hover)
        if label != focus.label:
            trace["marker"]["size"], trace["line"]["width"] = 5, 1.3
            receded.append(trace | {"opacity": _RECEDED})
            continue
        trace["line"] |= {"width": 3.5, "dash": "solid"}
        trace["marker"] |= {"symbol": look.symbol, "line": {"width": 1, "color": look.color}}
        bold.append(trace)
        if focus.n in sizes:
            place = [focus.n], [values[sizes.index(focus.n)]]
            bold.append(dots(*place, "Chosen point", look.color, "circle-open", 20, **_SILENT))
    return receded + bold


def _labelled(traces: list[Trace], bold: Look, **layout: Any) -> go.Figure:
    return go.Figure(
        label_ends(chart(traces, _HEIGHT, hovermode="closest", **layout), [chart_label(bold.title)])
    )


def _floor(error: float, largest: int, look: Look) -> list[Trace]:
    """Ground under the last stretch of a line."""
    span, name = [largest**0.6, largest], f"floor {error:.2g}"
    ground = {"fill": "tonexty", "fillcolor": translucent(look.color, 0.2)}
    return [
        line(span, [error / 1.4] * 2, "Ground", look.color, width=0, **_SILENT),
        line(span, [error] * 2, name, look.color, width=1.5, hoverinfo="skip", **ground),
    ]


def _note(text: str, n: float, error: float, color: str | None = None, **anchors: str) -> dict[str, Any]:
    place = {"x": math.log10(n), "y": math.log10(error)}
    return {"text": text, "showarrow": False, "font": {"size": 12, "color": color}, **place, **anchors}


def _bars(x: Any, counts: Any, look: Look) -> Trace:
    return {"type": "bar", "x": x, "y": counts, "name": "Tries", "marker": {"color": look.color}}


def _small(traces: list[Trace], xaxis: dict[str, Any], top: float, **layout: Any) -> go.Figure:
    xaxis = xaxis | {"showgrid": False, "title": xaxis["title"] | {"standoff": 4}}
    return figure(traces, 150, xaxis=xaxis, yaxis=axis("Tries", range=[0, top]), showlegend=False, **layout)


def _size_axis(largest: int) -> dict[str, Any]:
    # More than five names do not fit a phone.
    sizes = [10**power for power in range(round(math.log10(largest)), -1, -1 if largest <= 10**4 else -2)]
    names = [f"{n:,}".replace("1,000,000", "1 million") for n in sizes]
    ticks = {"tickvals": sizes, "ticktext": names, "tickangle": 0}
    return axis("Samples N of each value", type="log", range=[-0.1, math.log10(largest) + 0.1], **ticks)


def _share_axis() -> dict[str, Any]:
    return axis("Wrong verdicts", range=[-0.05, 1.05], tickformat=".0%", hoverformat=".1%")


def _time_axis(title: str) -> dict[str, Any]:
    ticks = 10.0 ** np.arange(-11, 2)
    labels = [duration(tick * 1.0001) for tick in ticks]
    return axis(title, type="log", tickvals=ticks, ticktext=labels, hoverformat=".3~s")

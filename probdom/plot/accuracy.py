"""Each operator's error, or another measure of it, against the number of samples."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.plot.labels import label_ends
from probdom.plot.style import Chart, Look, Trace, as_figure, axis, chart, log_axis, operator_looks
from probdom.text import chart_label

#: At this height, eleven names fit beside the plot on a phone.
HEIGHT = 360
#: An error axis reaches down to the first of these at least, which is the page's smallest target. It stops at
#: the second, because an error of 0 has no place on a logarithmic axis.
_ERROR_BOTTOMS = 1e-3, 1e-6
#: The opacity of a line that recedes. It can still be followed on a light and on a dark page.
_RECEDED = 0.4
#: More names than this do not fit under a chart on a phone.
_MOST_SIZE_TICKS = 5


class Curve(NamedTuple):
    """One operator's measure at rising numbers of samples."""

    n: Floats
    values: Floats

    def at(self, n: float) -> float:
        """The value at ``n``, read off the straight lines of a chart with two logarithmic axes."""
        known = np.log(np.maximum(self.values, np.finfo(float).tiny))
        return float(np.exp(np.interp(math.log(n), np.log(self.n), known)))


Curves = Mapping[str, Curve]


class Emphasis(NamedTuple):
    """The operator that stands out, and the few that it is compared with. All others recede."""

    focus: str
    beside: Collection[str]


def error_curves(table: pd.DataFrame) -> go.Figure:
    """Draw each operator's error against the number of samples.

    Parameters
    ----------
    table : pandas.DataFrame
        The result of `probdom.error_curves`, or some of its rows. It needs the columns ``operator``, ``n``
        and ``error``.

    Returns
    -------
    plotly.graph_objects.Figure
        One line for each operator, named at its end. Operators that give only a verdict have no error, and
        are left out.

    Raises
    ------
    ValueError
        If `table` lacks one of the columns, or holds no error to draw.

    Notes
    -----
    Both axes are logarithmic. An error that falls as 1/√N is a straight line with the slope −½, and the line
    of a biased operator levels off. An error of 0 is drawn at the bottom edge.

    Examples
    --------
    >>> from scipy import stats
    >>> import probdom
    >>> a, b = stats.expon(0.3), stats.expon()
    >>> table = probdom.error_curves(a, b, sizes=[10, 100], operators=["gaussian", "reduced"], seed=1)
    >>> figure = probdom.plot.error_curves(table)
    >>> [trace.name for trace in figure.data]
    ['gaussian', 'reduced']
    """
    if not isinstance(table, pd.DataFrame) or not {"operator", "n", "error"} <= set(table.columns):
        raise InputError("table must be a result of error_curves, with the columns operator, n and error")
    curves = curves_of(table, "error")
    if not curves:
        raise InputError("table holds no error to draw; an operator that gives only a verdict has none")
    sizes = np.concatenate([curve.n for curve in curves.values()])
    span, quantile = (sizes.min(), sizes.max()), table.attrs.get("quantile")
    figure = as_figure(label_ends(error_chart(curves, operator_looks(curves), span, quantile)))
    return figure.update_layout(height=440)


def curves_of(table: pd.DataFrame, column: str) -> dict[str, Curve]:
    """One column as a curve for each operator that has values in it."""
    rows = table[table[column].notna()]
    curves = {}
    for label in rows.operator.unique():
        own = rows[rows.operator == label].sort_values("n")
        curves[label] = Curve(own.n.to_numpy(float), own[column].to_numpy(float))
    return curves


def error_chart(
    curves: Curves,
    looks: Mapping[str, Look],
    span: tuple[float, float],
    quantile: float | None,
    emphasis: Emphasis | None = None,
) -> Chart:
    """The error against N, for N within ``span``. The lines have no names yet."""
    drawn, bottom = drawable_errors(curves)
    return curve_chart(drawn, looks, span, log_axis(error_title(quantile), bottom, 1), emphasis)


def drawable_errors(curves: Curves) -> tuple[dict[str, Curve], float]:
    """The curves with no error below the bottom of a logarithmic axis, and that bottom."""
    least = min(curve.values.min(initial=1, where=curve.values > 0) for curve in curves.values())
    bottom = max(min(float(least), _ERROR_BOTTOMS[0]), _ERROR_BOTTOMS[1])
    return {label: Curve(n, np.maximum(values, bottom)) for label, (n, values) in curves.items()}, bottom


def error_title(quantile: float | None) -> str:
    """The title of an axis that shows this quantile of the error."""
    if quantile is None:
        return "Error"
    percent = f"{100 * quantile:g}"
    ending = "th" if percent[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}.get(percent[-1], "th")
    return f"Error ({percent}{ending} percentile)"


def curve_chart(
    curves: Curves,
    looks: Mapping[str, Look],
    span: tuple[float, float],
    yaxis: dict[str, Any],
    emphasis: Emphasis | None = None,
) -> Chart:
    """A line for each operator, against N on a logarithmic axis."""
    traces = curve_traces(curves, looks, emphasis)
    return chart(traces, HEIGHT, xaxis=_size_axis(*span), yaxis=yaxis, hovermode="closest", showlegend=False)


def curve_traces(curves: Curves, looks: Mapping[str, Look], emphasis: Emphasis | None) -> list[Trace]:
    """A line for each operator, with the focus on top. A point's ``customdata`` is its label and its N."""
    traces = []
    for label, (n, values) in curves.items():
        look, points = looks[label], [[label, int(size)] for size in n.tolist()]
        hover = f"{chart_label(look.title)}<br>N = %{{customdata[1]:,}}: %{{y}}<extra></extra>"
        trace = look.trace(size=7, x=n, y=values, customdata=points, hovertemplate=hover)
        if emphasis and label == emphasis.focus:
            trace["line"] |= {"width": 4, "dash": "solid"}
            trace["marker"] |= {"symbol": look.symbol, "line": {"width": 1, "color": look.color}}
        elif emphasis and label not in emphasis.beside:
            trace["marker"]["size"], trace["line"]["width"], trace["opacity"] = 4, 1.3, _RECEDED
        traces.append(trace)
    return sorted(traces, key=lambda trace: trace["line"]["width"])


def _size_axis(smallest: float, largest: float) -> dict[str, Any]:
    title, ends = "Samples N, of A and of B", (math.log10(smallest), math.log10(largest))
    powers = range(math.floor(ends[1]), math.ceil(ends[0]) - 1, -1)
    if len(powers) < 3:
        return log_axis(title, smallest, largest)
    sizes = [10**power for power in powers[:: math.ceil(len(powers) / _MOST_SIZE_TICKS)]]
    names = ["1 million" if n == 10**6 else f"{n:,}" for n in sizes]
    span = [ends[0] - 0.1, ends[1] + 0.1]
    return axis(title, type="log", range=span, tickvals=sizes, ticktext=names, tickangle=0)

"""One look for every chart, and one name, color and marker for each operator."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from probdom.operators.registry import OPERATORS, get_operator
from probdom.text import chart_label

# Okabe and Ito's colors and three more, all of a middle lightness that reads on white and on black.
COLORS = ("#999933", "#A0785A", "#CC79A7", "#56B4E9", "#009E73", "#9470DC", "#1F7FC4", "#D55E00", "#E69F00")
SYMBOLS = ("cross", "triangle-down", "triangle-up", "star", "square", "hexagon", "circle", "diamond", "x")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
FILLS = ("-open", "-open-dot", "", "-dot")
NEUTRAL = "#8A8F98"
#: The color of text on a light page. The dashboard swaps it for the text color of the visitor's theme.
INK = "#1D2A30"
SIDE_COLORS = ("#12939F", "#D9506B")
SIDE_DASHES = ("solid", "dash")

Trace = dict[str, Any]
#: A Plotly figure as plain dictionaries, ``{"data": [...], "layout": {...}}``. It takes no time to build.
Chart = dict[str, Any]
Axes = tuple[dict[str, Any], dict[str, Any]]


class Look(NamedTuple):
    """How one series is told from the others: never by color alone."""

    title: str
    color: str
    symbol: str
    dash: str
    fill: str = "-open"

    def trace(self, mode: str = "lines+markers", size: float = 8, **more: Any) -> Trace:
        """A scatter trace in this look. Open markers let coinciding series show through."""
        marker = {
            "color": self.color,
            "symbol": self.symbol + self.fill,
            "size": size,
            "line": {"width": 1.6},
        }
        line = {"color": self.color, "dash": self.dash, "width": 2}
        name = chart_label(self.title)
        return {"type": "scatter", "mode": mode, "name": name, "marker": marker, "line": line, **more}


def nth_look(title: str, index: int, dash: int = 0, variant: int = 0) -> Look:
    """The look at a place in the palette."""
    # Past the palette's end, colors and markers pair up anew.
    symbol = SYMBOLS[(index + index // len(COLORS)) % len(SYMBOLS)]
    return Look(
        title, COLORS[index % len(COLORS)], symbol, DASHES[dash % len(DASHES)], FILLS[variant % len(FILLS)]
    )


def operator_looks(labels: Iterable[str]) -> dict[str, Look]:
    """A look for each operator label. Variants of one operator differ in dash and fill."""
    labels = list(dict.fromkeys(labels))
    names = [label.partition("(")[0] for label in labels]
    order = list(dict.fromkeys([*OPERATORS, *names]))
    return {
        label: nth_look(
            _title(label, name, names.count(name) > 1), order.index(name), place, names[:place].count(name)
        )
        for place, (label, name) in enumerate(zip(labels, names, strict=True))
    }


def operator_titles(labels: Iterable[str]) -> dict[str, str]:
    """The name to show for each operator label."""
    return {label: look.title for label, look in operator_looks(labels).items()}


def _title(label: str, name: str, has_siblings: bool) -> str:
    if name not in OPERATORS or (label == name and not has_siblings):
        return label
    operator = get_operator(label)
    values = [
        (setting.name.replace("_", " "), getattr(operator, setting.name)) for setting in operator.settings
    ]
    shown = ", ".join(f"{key} {value:g}" for key, value in values if value is not None)
    return f"{name} ({shown})" if shown else name


def line(
    x: Any, y: Any, name: str, color: str, dash: str = "solid", width: float = 2.5, **more: Any
) -> Trace:
    """A plain line."""
    style = {"color": color, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style, **more}


def dots(
    x: Any, y: Any, name: str, color: str, symbol: str = "circle", size: float = 7, **more: Any
) -> Trace:
    """Plain markers."""
    style = {"color": color, "symbol": symbol, "size": size, "line": {"width": 1.5 * ("open" in symbol)}}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": style, **more}


def label(
    x: ArrayLike, y: ArrayLike, text: str | Sequence[str], place: str = "top center", color: str = INK
) -> Trace:
    """Words at a point, or at several."""
    return {
        "type": "scatter",
        "mode": "text",
        "name": "Label",
        "x": np.atleast_1d(x),
        "y": np.atleast_1d(y),
        "text": [text] if isinstance(text, str) else list(text),
        "textposition": place,
        "textfont": {"size": 15, "color": color},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def translucent(color: str, opacity: float) -> str:
    """A ``#RRGGBB`` color with an opacity."""
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, **more: Any) -> dict[str, Any]:
    """An axis with a title and room for its labels."""
    title_style = {"text": title, "standoff": 14}
    return {"title": title_style, "automargin": True, "zeroline": False, "hoverformat": ".4~g", **more}


def log_axis(title: str, low: float, high: float, **more: Any) -> dict[str, Any]:
    """A logarithmic axis for values from ``low`` to ``high``, with plain numbers at its ticks."""
    ends = np.log10([low, high])
    powers = 10.0 ** np.arange(np.floor(ends[0]), np.ceil(ends[1]) + 1)
    ticks = np.outer(powers, [1] if np.ptp(ends) > 2.3 else [1, 2, 5]).ravel().tolist()
    labels = {"tickvals": ticks, "ticktext": [_plain(tick) for tick in ticks]}
    span = (ends + np.array([-1, 1]) * max(np.ptp(ends), 1) / 20).tolist()
    return axis(title, type="log", range=span, **labels, **more)


def _plain(tick: float) -> str:
    return f"{tick:,.6f}".rstrip("0").rstrip(".") if 0.9e-6 < tick < 1e7 else f"{tick:g}"


def fitting_axis(title: str, values: ArrayLike, **more: Any) -> dict[str, Any]:
    """Logarithmic if the values span a large factor, so that the small ones can still be read."""
    finite = np.asarray(values)[np.isfinite(values)]
    if not len(finite) or finite.min() <= 0 or finite.max() < 8 * finite.min():
        return axis(title, **more)
    return log_axis(title, finite.min(), finite.max(), **more)


def chart(traces: Sequence[Trace], height: int = 340, **layout: Any) -> Chart:
    """A chart whose legend stands above the plot, where it covers nothing."""
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    margin = {"l": 8, "r": 12, "t": 8, "b": 8}
    defaults = {"height": height, "margin": margin, "legend": legend, "hoverlabel": {"namelength": -1}}
    # There is no template, because the page or the report that shows the chart supplies the theme.
    return {"data": list(traces), "layout": defaults | layout | {"template": {}}}


def two_panels(
    left: Sequence[Trace],
    right: Sequence[Trace],
    left_axes: Axes,
    right_axes: Axes,
    height: int = 340,
    split: float = 0.5,
    gap: float = 0.14,
    **layout: Any,
) -> Chart:
    """Two panels side by side under one legend. On a phone they stand one above the other."""
    return chart(
        [*left, *(trace | {"xaxis": "x2", "yaxis": "y2"} for trace in right)],
        height,
        xaxis=left_axes[0] | {"domain": [0, split - gap / 2]},
        yaxis=left_axes[1],
        xaxis2=right_axes[0] | {"domain": [split + gap / 2, 1], "anchor": "y2"},
        yaxis2=right_axes[1] | {"anchor": "x2"},
        **layout,
    )


def as_figure(plain: Chart) -> go.Figure:
    """A chart as a Plotly figure for a notebook or a file, where no page supplies a theme."""
    layout = plain["layout"] | {"template": "plotly_white", "font": {"color": INK, "size": 14}}
    return go.Figure(plain["data"], layout)

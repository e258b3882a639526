"""An operator's error, or its wrong verdicts, as a map over two parameters."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from probdom.accuracy.error_map import Axis, ErrorMap
from probdom.arrays import Bools, Floats
from probdom.operators.base import verdict_of
from probdom.plot.style import INK, Chart, Trace, axis, chart, dots, line, log_axis, translucent

Place = tuple[float, float]
#: The least value that gets a color, its name in the legend, and the color.
Shade = tuple[float, str, str]

#: The colors of the error, as a place on the scale, red, green, blue and opacity. No error is nearly
#: transparent, so the scale reads the same way on a light and on a dark page.
_HEAT = np.array(
    [[0, 230, 159, 0, 0.04], [0.35, 240, 180, 40, 0.85], [0.7, 224, 96, 42, 1], [1, 176, 28, 72, 1]]
)
#: Where the error follows a drag, it is painted in this many shades. The eye tells few more apart.
_ERROR_SHADES = 20
_WRONG = "#C8284B"
#: The shades for the share of wrong verdicts. Up to 1% counts as reliable, as on the curves.
_SHADES = (
    (0.01, "Over 1% wrong", translucent(_WRONG, 0.2)),
    (0.1, "10%", translucent(_WRONG, 0.5)),
    (0.5, "50%", translucent(_WRONG, 0.9)),
)
#: The color scale reaches at least this error, so that a map of tiny errors looks pale.
_LEAST_SCALE = 0.01
_HEIGHT = 400


def error_map(cells: ErrorMap, x: Axis, y: Axis, gamma: float, here: Place, worst: Place | None) -> Chart:
    """The error in each cell. Only two open marks lie on the colors."""
    errors, reading = cells.error(gamma), "Error: %{z:.2g}"
    bar = {"title": {"text": "Error"}, "thickness": 10, "outlinewidth": 0, "xpad": 4}
    scale = {"colorscale": [[place, _heat_color(place)] for place in _HEAT[:, 0].tolist()], "colorbar": bar}
    if cells.experiment.operator.gives_probability:
        most = np.nanmax([_LEAST_SCALE, *errors])
        traces = [_heat_map(cells, x, y, errors, reading) | scale | {"zmin": 0, "zmax": most}]
    else:
        # The error of a bare verdict depends on γ. A heat map cannot follow a drag, but patches can.
        most = max(_LEAST_SCALE, cells.largest_error)
        shades = [
            (most * i / _ERROR_SHADES, "Error", _heat_color(i / _ERROR_SHADES)) for i in range(_ERROR_SHADES)
        ]
        patches = _shaded(cells, x, y, errors + most / _ERROR_SHADES / 2, shades)
        key = dots([None], [None], "Scale", INK, showlegend=False)
        key["marker"] = scale | {"color": [0], "cmin": 0, "cmax": most, "showscale": True}
        traces = [
            _clear_map(cells, x, y, errors, reading),
            *(p | {"showlegend": False} for p in patches),
            key,
        ]
    traces.append(_mark(here, "This pair", "circle"))
    if worst:
        traces.append(_mark(worst, "Largest error", "star"))
    return chart(traces, _HEIGHT, xaxis=_axis(x), yaxis=_axis(y), showlegend=True)


def verdict_map(cells: ErrorMap, x: Axis, y: Axis, gamma: float, here: Place, shares: Floats) -> Chart:
    """The cells whose verdicts are wrong, and the borders at which the exact verdict changes."""
    shades = _SHADES if cells.experiment.n else [(0.5, "Wrong verdict", _SHADES[-1][2])]
    exact = np.where(np.isnan(cells.exact), np.nan, verdict_of(cells.exact, gamma, True))
    borders = borders_of(exact.reshape(len(cells.y), -1), _edges(cells.x, x), _edges(cells.y, y))
    traces = [
        _clear_map(cells, x, y, shares, "Wrong verdicts: %{z:.0%}"),
        *_shaded(cells, x, y, shares, shades),
        line(*borders, "Exact verdict changes", INK, width=0.8, hoverinfo="skip"),
        _mark(here, "This pair", "circle") | {"showlegend": False},
    ]
    return chart(traces, _HEIGHT, xaxis=_axis(x), yaxis=_axis(y), showlegend=True)


def _shaded(cells: ErrorMap, x: Axis, y: Axis, values: Floats, shades: Sequence[Shade]) -> list[Trace]:
    """For each shade, patches on the cells whose value is above its least, and up to the next shade's."""
    index = np.searchsorted([least for least, _, _ in shades], np.nan_to_num(values)) - 1
    shade_of, edges = index.reshape(len(cells.y), -1), (_edges(cells.x, x), _edges(cells.y, y))
    return [
        line(
            *patches_of(shade_of == i, *edges),
            name,
            color,
            width=0,
            fill="toself",
            fillcolor=color,
            hoverinfo="skip",
        )
        for i, (_, name, color) in enumerate(shades)
    ]


def patches_of(inside: Bools, across: Floats, up: Floats) -> tuple[Floats, Floats]:
    """A closed rectangle for each run of ``inside`` cells in a row, with NaN between the rectangles."""
    row, column = np.diff(inside, axis=1, prepend=False, append=False).nonzero()
    left, right, bottom, top = across[column[::2]], across[column[1::2]], up[row[::2]], up[row[::2] + 1]
    return _with_gaps(left, right, right, left, left), _with_gaps(bottom, bottom, top, top, bottom)


def borders_of(values: Floats, across: Floats, up: Floats) -> tuple[Floats, Floats]:
    """The borders between neighboring cells whose values differ, as segments with NaN between them."""
    row, column = (np.abs(np.diff(values, axis=1)) > 0).nonzero()
    upright = [across[column + 1], up[row], across[column + 1], up[row + 1]]
    row, column = (np.abs(np.diff(values, axis=0)) > 0).nonzero()
    level = [across[column], up[row + 1], across[column + 1], up[row + 1]]
    x0, y0, x1, y1 = np.concatenate([upright, level], axis=1)
    return _with_gaps(x0, x1), _with_gaps(y0, y1)


def _with_gaps(*corners: Floats) -> Floats:
    """The corners of one piece after another. The last gap keeps an empty line in the legend."""
    return np.append(np.column_stack([*corners, np.full(len(corners[0]), np.nan)]), np.nan)


def _heat_map(cells: ErrorMap, x: Axis, y: Axis, values: Floats, reading: str) -> Trace:
    """A cell's ``customdata`` begins with its place, for a click."""
    shape = len(cells.y), len(cells.x)
    columns = [*np.meshgrid(cells.x, cells.y), cells.exact.reshape(shape), cells.estimate.reshape(shape)]
    facts = np.nan_to_num(np.stack(columns, axis=-1))
    facts[..., 2:] = facts[..., 2:].round(3)
    estimate = "Estimate: %{customdata[3]:.3f}<br>" * cells.experiment.operator.gives_probability
    return {
        "type": "heatmap",
        "name": "Map",
        "x": _edges(cells.x, x),
        "y": _edges(cells.y, y),
        "z": list(values.reshape(shape)),
        "customdata": facts,
        "hovertemplate": f"{x.title}: %{{customdata[0]}}<br>{y.title}: %{{customdata[1]}}<br>"
        f"Exact: %{{customdata[2]:.3f}}<br>{estimate}{reading}<extra></extra>",
        "hoverongaps": False,
    }


def _clear_map(cells: ErrorMap, x: Axis, y: Axis, values: Floats, reading: str) -> Trace:
    """A heat map without colors. It serves the hover and the click where patches show the values."""
    clear = [[end, "rgba(0,0,0,0)"] for end in (0, 1)]
    return _heat_map(cells, x, y, values, reading) | {"colorscale": clear, "showscale": False}


@cache
def _heat_color(place: float) -> str:
    red, green, blue, opacity = (np.interp(place, _HEAT[:, 0], channel) for channel in _HEAT.T[1:])
    return f"rgba({red:.0f},{green:.0f},{blue:.0f},{opacity:.2f})"


def _mark(place: Place, name: str, symbol: str) -> Trace:
    mark = dots([place[0]], [place[1]], name, INK, f"{symbol}-open", 18, hoverinfo="skip", cliponaxis=False)
    mark["marker"]["line"] = {"width": 2.2}
    return mark


def _edges(centers: Floats, along: Axis) -> Floats:
    """The cells' edges, halfway between their centers. The outer two stay in place as the map sharpens."""
    between = np.sqrt(centers[1:] * centers[:-1]) if along.logarithmic else (centers[1:] + centers[:-1]) / 2
    low, high = _ends(along)
    return np.concatenate([[low], between, [high]])


def _ends(along: Axis) -> tuple[float, float]:
    """The axis reaches half a cell of the finest map beyond its range."""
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

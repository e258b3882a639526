"""Constraints in the plane of two variables, and the margin that keeps a solution away from them."""

from typing import cast

import numpy as np
from contourpy import contour_generator
from scipy.special import ndtri

from probdom.arrays import Floats, Ints
from probdom.plot.style import (
    COLORS,
    NEUTRAL,
    SIDE_COLORS,
    Chart,
    Trace,
    axis,
    dots,
    line,
    translucent,
    two_panels,
)
from probdom.problems.chance import ChanceBenchmark
from probdom.problems.margins import Terrain, margins, terrain

_MARGIN, _BEST = COLORS[8], SIDE_COLORS[0]
_RELIABILITY_TICKS = (0.5, 0.9, 0.99, 0.999)
_GAP = np.full((1, 2), np.nan)


def limit_traces(problem: ChanceBenchmark) -> list[Trace]:
    """Shade the solutions that break a constraint, and those that are too near a constraint to be safe."""
    land = terrain(problem)
    broken = _shade("Breaks a constraint", land, land.violation, NEUTRAL, 0.5)
    if problem.noise == 0:
        # Without noise the chances jump from 0 to 1, and there is no margin to draw.
        return [broken]
    return [_shade("Too risky", land, ndtri(problem.reliability[0]) - land.safety, _MARGIN, 0.18), broken]


def margin_chart(problem: ChanceBenchmark) -> Chart:
    """The best solutions at several reliabilities, beside their distance from the constraints."""
    table, wanted = margins(problem), float(problem.reliability[0])
    chosen = table[table.reliability == wanted]
    best = chosen.designs.iloc[0] if len(chosen) else np.empty((0, 2))
    others = np.concatenate([_GAP, *(np.concatenate([designs[::5], _GAP]) for designs in table.designs)])
    name, other_name = "Best safe solution", "Best at other reliabilities"
    if problem.n_obj == 1:
        solutions = [
            dots(others[:, 0], others[:, 1], other_name, NEUTRAL, size=6),
            dots(best[:, 0], best[:, 1], name, _BEST, "star", 16),
        ]
    else:
        solutions = [
            line(others[:, 0], others[:, 1], other_name, NEUTRAL, "dot", 1.2),
            dots(best[:, 0], best[:, 1], f"{name}s", _BEST, size=5),
        ]
    at_stops = {"mode": "lines+markers", "marker": {"color": _MARGIN, "size": 6}, "hoverinfo": "y"}
    curve = [
        line(_quantiles(table.reliability), table.margin.to_numpy(float), "Margin", _MARGIN) | at_stops,
        dots(_quantiles(chosen.reliability), chosen.margin.to_numpy(float), "Chosen margin", _BEST, size=14),
    ]
    bounds = zip(problem.variable_names, problem.lower.tolist(), problem.upper.tolist(), strict=True)
    x_axis, y_axis = (axis(name, range=[low, high]) for name, low, high in bounds)
    reliability_axis = axis(
        "Reliability",
        tickvals=ndtri(_RELIABILITY_TICKS).tolist(),
        ticktext=list(map(str, _RELIABILITY_TICKS)),
        range=[-0.15, float(ndtri(max(wanted, _RELIABILITY_TICKS[-1]))) + 0.15],
    )
    return two_panels(
        [*limit_traces(problem), *solutions],
        [trace | {"showlegend": False} for trace in curve],
        (x_axis, y_axis),
        (reliability_axis, axis("Safety margin", rangemode="tozero")),
        height=440,
        split=0.58,
        gap=0.1,
    )


def _quantiles(reliabilities: object) -> Floats:
    """Reliabilities as normal quantiles, against which the margin is nearly a straight line."""
    return np.asarray(ndtri(np.asarray(reliabilities, float)))


def _shade(name: str, land: Terrain, values: Floats, color: str, opacity: float) -> Trace:
    """The region in which ``values`` are positive. It is a polygon, so that a drag can repaint it."""
    regions = contour_generator(land.x, land.y, values, fill_type="OuterOffset").filled(0, np.inf)
    outlines, offsets = cast(tuple[list[Floats], list[Ints]], regions)
    loops = [
        loop for points, ends in zip(outlines, offsets, strict=True) for loop in np.split(points, ends[1:-1])
    ]
    # All loops form one path, because Plotly would fill a separate hole. Each returns to the first point.
    path = np.concatenate([np.empty((0, 2)), *(np.vstack([loop, loops[0][:1]]) for loop in loops)])
    filled = {"fill": "toself", "fillcolor": translucent(color, opacity), "hoverinfo": "skip"}
    return line(path[:, 0], path[:, 1], name, color, width=0, meta="shading", **filled)

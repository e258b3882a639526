"""Constraints in the plane of two variables, and the margin that keeps a design off them."""

import numpy as np
from scipy.special import ndtri

from probdom.arrays import Floats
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
from probdom.problems.margins import margins, terrain

_MARGIN = COLORS[8]


def limit_traces(problem: ChanceBenchmark) -> list[Trace]:
    """Shades what breaks a constraint, and what is too near to that for the reliability."""
    land = terrain(problem)

    def shade(name: str, values: Floats, color: str, opacity: float) -> Trace:
        return {
            **{"type": "contour", "name": name, "x": land.x, "y": land.y, "z": values.astype(np.float32)},
            **{"fillcolor": translucent(color, opacity), "line": {"color": color, "width": 1}},
            **{"contours": {"type": "constraint", "operation": "<", "value": 0}, "hoverinfo": "skip"},
        }

    # Without noise the chances jump from 0 to 1, and there is no margin to draw.
    margin = [
        shade("Too risky (unshaded is safe)", ndtri(problem.reliability[0]) - land.safety, _MARGIN, 0.18)
    ]
    return [*margin * (problem.noise > 0), shade("Breaks a constraint", land.violation, NEUTRAL, 0.5)]


def margin_scene(problem: ChanceBenchmark) -> tuple[Chart, str]:
    """The best designs at several reliabilities, how far they keep from the limits, and that in Markdown."""
    table, wanted = margins(problem), float(problem.reliability[0])
    here, others = table[table.reliability == wanted], table[table.reliability != wanted]
    single = problem.n_obj == 1
    gap = np.full((1, 2), np.nan)
    rest = np.concatenate([gap, *(np.concatenate([designs[::5], gap]) for designs in others.designs)])
    mode = {"mode": "markers" if single else "lines", "marker": {"size": 6, "color": NEUTRAL}}
    plane = [
        *limit_traces(problem),
        line(rest[:, 0], rest[:, 1], "Best at other reliabilities", NEUTRAL, "dot", 1.2) | mode,
    ]
    curve = [
        line(ndtri(table.reliability), table.margin, "Margin", _MARGIN, showlegend=False)
        | {"mode": "lines+markers", "hoverinfo": "y"}
    ]
    if len(here):
        best, margin, name = here.designs.iloc[0], here.margin.iloc[0], f"Best at {wanted:g}"
        plane.append(
            dots(
                best[:, 0],
                best[:, 1],
                name,
                SIDE_COLORS[0],
                "star" if single else "circle",
                13 if single else 4,
            )
        )
        curve.append(dots([ndtri(wanted)], [margin], name, SIDE_COLORS[0], size=12, showlegend=False))
        lowest = table.iloc[0]
        values = [problem.nominal(designs)[:, 0].min() for designs in (lowest.designs, best)]
        sentence = (
            f"A reliability of {wanted:g} takes **a safety margin of {margin:.3f}** from the constraints, "
            "in the variables' units."
        )
        if lowest.reliability < wanted:
            sentence += (
                f" That raises the least {problem.names(problem.n_obj)[0]} to {values[1]:.4g}, "
                f"from {values[0]:.4g} at a reliability of {lowest.reliability:g}."
            )
    else:
        sentence = (
            f"**No design reaches a reliability of {wanted:g}** at this noise: the margins leave no room."
        )
    ticks = (0.5, 0.9, 0.99, 0.999)
    ends = [-0.15, max(ndtri(wanted), ndtri(ticks[-1])) + 0.15]
    names = zip(problem.variable_names, problem.lower, problem.upper, strict=True)
    x_axis, y_axis = (axis(name, range=[low, high]) for name, low, high in names)
    reliability_axis = axis("Reliability", tickvals=ndtri(ticks), ticktext=list(map(str, ticks)), range=ends)
    axes = (x_axis, y_axis), (reliability_axis, axis("Safety margin", rangemode="tozero"))
    return two_panels(plane, curve, *axes, height=440, split=0.58), sentence

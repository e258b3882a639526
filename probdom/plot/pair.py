"""Pictures of two distributions, A and B."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.distributions.known import Distribution
from probdom.distributions.outline import Outline, cdf_line, outline, window
from probdom.operators import Empirical
from probdom.operators.base import Operator, Sketch
from probdom.plot.style import NEUTRAL, SIDE_COLORS, SIDE_DASHES, Trace, axis, dots, figure, line, translucent

#: How many quantiles stand for a known distribution, where no control says so.
QUANTILES = 100
_MOST_RUG_MARKS = 300
_PIXELS = 1500


def densities(
    a: Distribution,
    b: Distribution,
    point: float | None = None,
    names: Sequence[str] = ("A", "B"),
    unit: str = "Value",
    span: tuple[float, float] | None = None,
    height: int = 320,
) -> go.Figure:
    """Both densities. With a ``point``, the part of B below it is shaded."""
    span = span or window(a, b)[:2]
    outlines = [outline(side, *span) for side in (a, b)]
    top = 1.12 * max(shape.peak for shape in outlines)
    traces = [_density(shape, names[i], i) for i, shape in enumerate(outlines)]
    if point is None:
        for trace, color, shape in zip(traces, SIDE_COLORS, outlines, strict=True):
            trace |= {} if shape.discrete else {"fill": "tozeroy", "fillcolor": translucent(color, 0.15)}
    else:
        traces += [_shade(outlines[1], point), line([point, point], [0, top], "a", NEUTRAL, "dot")]
    yaxis = axis(_height_title(outlines), range=[0, top])
    return figure(traces, height, xaxis=axis(unit, range=span), yaxis=yaxis)


def quantile_steps(a: Distribution, b: Distribution, n_quantiles: int) -> go.Figure:
    """The exact CDFs under the staircases of their quantiles."""
    operator = Empirical()
    sketches = [operator.sketch(operator.from_distribution(side, n_quantiles)) for side in (a, b)]
    return _over_the_truth(a, b, sketches, "steps", ())


def operator_view(
    a: Distribution, b: Distribution, operator: Operator, drawn: Sequence[Floats] = ()
) -> go.Figure:
    """What an operator keeps of the samples, over the distributions that they came from.

    Without samples: what it keeps of the distributions themselves, where it has a summary of them.
    """
    sketches = [operator.sketch(operator.prepare(samples)) for samples in drawn]
    return _over_the_truth(a, b, sketches or [_known(operator, a), _known(operator, b)], "as seen", drawn)


def _known(operator: Operator, distribution: Distribution) -> Sketch | None:
    try:
        return operator.sketch(operator.from_distribution(distribution, QUANTILES))
    except ValueError:
        return None


def _over_the_truth(
    a: Distribution, b: Distribution, sketches: Sequence[Sketch | None], suffix: str, drawn: Sequence[Floats]
) -> go.Figure:
    span = window(a, b)[:2]
    outlines = [outline(side, *span) for side in (a, b)]
    cumulative = any(sketch is not None and sketch.kind == "cdf" for sketch in sketches)
    peak = max(shape.peak for shape in outlines)
    tallest = max([peak, *(s.y.max() for s in sketches if s is not None and s.kind == "density")])
    top = 1.03 if cumulative else 1.12 * tallest
    traces = []
    for i, (side, sketch, name) in enumerate(zip((a, b), sketches, "AB", strict=True)):
        truth = line(*cdf_line(side, *span), name, "") if cumulative else _density(outlines[i], name, i)
        truth["line"] |= {"color": translucent(SIDE_COLORS[i], 0.45), "width": 4, "dash": SIDE_DASHES[i]}
        traces.append(truth)
        if sketch is not None:
            traces.append(_sketch(sketch, f"{name} {suffix}", i, top, span))
        if drawn:
            shown = drawn[i][:_MOST_RUG_MARKS]
            level = np.full(len(shown), -top * 0.04 * (i + 1))
            traces.append(
                dots(shown, level, f"Samples of {name}", SIDE_COLORS[i], "line-ns-open", showlegend=False)
            )
    title = "Cumulative probability" if cumulative else _height_title(outlines)
    yaxis = axis(title, range=[-top * (0.11 if drawn else 0.02), top])
    return figure(traces, 320, xaxis=axis("Value", range=span), yaxis=yaxis)


def _density(shape: Outline, name: str, side: int) -> Trace:
    if not shape.discrete:
        return line(shape.x, shape.height, name, SIDE_COLORS[side], SIDE_DASHES[side])
    marker: Trace = {
        "size": [0, 8, 0] * len(shape.x),
        "symbol": ("circle", "diamond-open")[side],
        "opacity": 1,
    }
    marker |= {"color": SIDE_COLORS[side], "line": {"width": 2 * side}}
    stems = line(*_stems(shape.x, shape.height), name, SIDE_COLORS[side], SIDE_DASHES[side], 1.5)
    return stems | {"mode": "lines+markers", "marker": marker}


def _stems(x: Floats, heights: Floats) -> tuple[Floats, Floats]:
    return x.repeat(3), np.outer(heights, [0, 1, np.nan]).ravel()


def _shade(shape: Outline, point: float) -> Trace:
    name, color = "Pr(B &lt; a)", translucent(SIDE_COLORS[1], 0.35)
    x, height = shape.x[shape.x < point], shape.height[shape.x < point]
    if shape.discrete:
        return line(*_stems(x, height), name, color, width=12)
    x, height = np.append(x, point), np.append(height, np.interp(point, shape.x, shape.height))
    return line(x, height, name, color, width=0, fill="tozeroy", fillcolor=color)


def _as_drawn(x: Floats, y: Floats, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """Narrow bins make a million corners. Each pixel's first, last, lowest and highest look the same."""
    if len(x) <= 4 * _PIXELS:
        return x, y
    pixel = np.linspace(*span, _PIXELS).searchsorted(x)
    first = np.unique(pixel, return_index=True)[1]
    ends = np.concatenate([first, first - 1])
    kept = np.union1d(ends % len(x), np.lexsort((y, pixel))[ends])
    return x[kept], y[kept]


def _sketch(sketch: Sketch, name: str, side: int, top: float, span: tuple[float, float]) -> Trace:
    color = SIDE_COLORS[side]
    if sketch.kind == "marks":
        return line(*_stems(sketch.x, 0.9 * top * sketch.y), name, color, SIDE_DASHES[side])
    if sketch.kind == "density":
        x, y = _as_drawn(sketch.x, sketch.y, span)
        return line(x, y, name, color, width=1.5, fill="tozeroy", fillcolor=translucent(color, 0.15))
    x = np.concatenate([[min(span[0], sketch.x[0])], sketch.x, [max(span[1], sketch.x[-1])]])
    return line(x, np.concatenate([[0], sketch.y, [1]]), name, color, width=1.8)


def _height_title(outlines: Sequence[Outline]) -> str:
    return ("Density", "Density, or probability of a value", "Probability")[sum(s.discrete for s in outlines)]

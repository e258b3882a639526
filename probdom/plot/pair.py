"""Pictures of two distributions, A and B."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from probdom.arrays import Floats
from probdom.distributions.known import Distribution
from probdom.distributions.outline import Outline, cdf_line, outline, window
from probdom.operators.base import Operator, Sketch
from probdom.plot.style import SIDE_COLORS, SIDE_DASHES, Chart, Trace, axis, chart, dots, line, translucent

#: How many quantiles stand for a known distribution, where no control says so.
QUANTILES = 100
#: More ticks than this merge into a solid bar.
_MOST_RUG_MARKS = 300
#: No chart is wider than this.
_PIXELS = 1500

Span = tuple[float, float]


def densities(a: Distribution, b: Distribution) -> Chart:
    """Both densities."""
    span = window(a, b)[:2]
    outlines = [outline(side, *span) for side in (a, b)]
    traces = [density_trace(shape, side) for side, shape in enumerate(outlines)]
    yaxis = axis(height_title(outlines), range=[0, 1.12 * max(shape.peak for shape in outlines)])
    return chart(traces, 320, xaxis=axis("Value", range=span), yaxis=yaxis)


def operator_view(
    a: Distribution, b: Distribution, operator: Operator, drawn: Sequence[Floats] = ()
) -> Chart:
    """What an operator keeps of the samples, over the distributions that they came from.

    Without samples, it shows what the operator keeps of the distributions themselves.
    """
    span = window(a, b)[:2]
    outlines = [outline(side, *span) for side in (a, b)]
    sketches = [operator.sketch(operator.prepare(samples)) for samples in drawn]
    sketches = sketches or [_known_sketch(operator, a), _known_sketch(operator, b)]
    cumulative = any(sketch and sketch.kind == "cdf" for sketch in sketches)
    peaks = [shape.peak for shape in outlines] + [s.y.max() for s in sketches if s and s.kind == "density"]
    top = 1.03 if cumulative else 1.12 * max(peaks)
    traces = []
    for side, (distribution, sketch) in enumerate(zip((a, b), sketches, strict=True)):
        truth = cdf_trace(distribution, side, span) if cumulative else density_trace(outlines[side], side)
        traces.append(truth)
        if sketch:
            traces.append(sketch_trace(sketch, f"{'AB'[side]} as seen", side, top, span))
        if drawn:
            traces.append(rug_trace(drawn[side], side, top))
    title = "Cumulative probability" if cumulative else height_title(outlines)
    yaxis = axis(title, range=[-top * (0.11 if drawn else 0.02), top])
    return chart(traces, 320, xaxis=axis("Value", range=span), yaxis=yaxis)


def _known_sketch(operator: Operator, distribution: Distribution) -> Sketch | None:
    with suppress(ValueError):
        return operator.sketch(operator.from_distribution(distribution, QUANTILES))
    return None


def density_trace(shape: Outline, side: int) -> Trace:
    """The density of A (side 0) or of B, or a stem for the probability of each value."""
    name, color, dash = "AB"[side], SIDE_COLORS[side], SIDE_DASHES[side]
    if not shape.discrete:
        return line(
            shape.x, shape.height, name, color, dash, 3, fill="tozeroy", fillcolor=translucent(color, 0.1)
        )
    symbol, sizes = ("circle", "diamond-open")[side], [0, 8, 0] * len(shape.x)
    marker = {"size": sizes, "symbol": symbol, "opacity": 1, "color": color, "line": {"width": 2 * side}}
    return line(*_stems(shape.x, shape.height), name, color, dash, 1.5, mode="lines+markers", marker=marker)


def cdf_trace(distribution: Distribution, side: int, span: Span) -> Trace:
    """An exact CDF. It is broad and pale, so that a staircase can be seen on top of it."""
    color = translucent(SIDE_COLORS[side], 0.45)
    return line(*cdf_line(distribution, *span), f"CDF of {'AB'[side]}", color, SIDE_DASHES[side], 4)


def rug_trace(samples: Floats, side: int, top: float) -> Trace:
    """A tick for each sample, under an axis that ends at ``top``."""
    shown = samples[:_MOST_RUG_MARKS]
    level = np.full(len(shown), -top * 0.04 * (side + 1))
    return dots(shown, level, f"Samples of {'AB'[side]}", SIDE_COLORS[side], "line-ns-open", showlegend=False)


def shade_below(shape: Outline, point: float) -> Trace:
    """The part of B that lies below ``point``."""
    name, color = "Pr(B &lt; a)", translucent(SIDE_COLORS[1], 0.3)
    x, height = shape.x[shape.x < point], shape.height[shape.x < point]
    if shape.discrete:
        return line(*_stems(x, height), name, color, width=12)
    x, height = np.append(x, point), np.append(height, np.interp(point, shape.x, shape.height))
    return line(x, height, name, color, width=0, fill="tozeroy", fillcolor=color)


def sketch_trace(sketch: Sketch, name: str, side: int, top: float, span: Span) -> Trace:
    """An operator's summary as a thin line."""
    color = SIDE_COLORS[side]
    if sketch.kind == "marks":
        return line(*_stems(sketch.x, 0.9 * top * sketch.y), name, color, SIDE_DASHES[side])
    x, y = sketch.x, sketch.y
    if sketch.kind == "density":
        return line(
            *_thinned(x, y, span), name, color, width=1.5, fill="tozeroy", fillcolor=translucent(color, 0.15)
        )
    x = np.concatenate([[min(span[0], x[0])], x, [max(span[1], x[-1])]])
    return line(*_thinned(x, np.concatenate([[0], y, [1]]), span), name, color, width=1.8)


def height_title(outlines: Sequence[Outline]) -> str:
    """The title of the axis on which these outlines are drawn."""
    return ("Density", "Density, or probability of a value", "Probability")[sum(s.discrete for s in outlines)]


def _stems(x: Floats, heights: Floats) -> tuple[Floats, Floats]:
    return x.repeat(3), np.outer(heights, [0, 1, np.nan]).ravel()


def _thinned(x: Floats, y: Floats, span: Span) -> tuple[Floats, Floats]:
    """Narrow bins make a million corners. Each pixel needs only its first, last, lowest and highest."""
    if len(x) <= 4 * _PIXELS:
        return x, y
    pixel = np.linspace(*span, _PIXELS).searchsorted(x)
    first = np.unique(pixel, return_index=True)[1]
    ends = np.concatenate([first, first - 1])
    kept = np.union1d(ends % len(x), np.lexsort((y, pixel))[ends])
    return x[kept], y[kept]

"""The pictures of `probdom.plot.pair`, for samples or SciPy distributions that a user passes in."""

from __future__ import annotations

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from probdom.arrays import Floats, SciPyDistribution
from probdom.checks import as_array, as_count
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.known import Distribution, as_distribution, is_distribution
from probdom.distributions.outline import Outline, bulk, outline
from probdom.errors import InputError
from probdom.operators import Empirical, Reduced
from probdom.plot import pair
from probdom.plot.style import SIDE_COLORS, SIDE_DASHES, Chart, Trace, as_figure, axis, chart, translucent
from probdom.probability import prob_greater
from probdom.text import probability

#: Samples with at most this many different values, such as ratings, are drawn as stems and not as bins.
_MOST_STEMS = 12
#: An outlier would make a rule for the bins' width ask for millions of bins.
_MOST_BINS = 80
#: A known distribution that is compared with samples is represented by this many quantiles.
_MANY_QUANTILES = 100_000

_Value = Distribution | Floats


def distributions(a: ArrayLike | SciPyDistribution, b: ArrayLike | SciPyDistribution) -> go.Figure:
    """Draw two distributions or two sets of samples, with Pr(A > B) in the title.

    Parameters
    ----------
    a, b : array_like or SciPy distribution
        One-dimensional samples, or a known distribution.

    Returns
    -------
    plotly.graph_objects.Figure
        A density curve for a known distribution. A histogram for samples, with a tick for each of the
        first 300. Discrete values are drawn as stems.

    Raises
    ------
    ValueError
        If an argument is empty, holds NaN, or has no finite value.

    Notes
    -----
    The title gives `probdom.exact_prob_greater` for two known distributions, and `probdom.prob_greater`
    otherwise. Infinite samples count in that probability, but are not drawn.

    Examples
    --------
    >>> distributions([3, 5, 7, 9], [2, 4]).layout.title.text
    'Pr(A > B) = 0.875'
    """
    values, span = _read(a, b)
    outlines = [outline(v, *span) if isinstance(v, Distribution) else _outline_of(v) for v in values]
    top = 1.12 * max(shape.peak for shape in outlines)
    traces = [pair.density_trace(shape, side) for side, shape in enumerate(outlines)]
    rugs = [
        pair.rug_trace(value, side, top)
        for side, value in enumerate(values)
        if isinstance(value, np.ndarray) and not outlines[side].discrete
    ]
    yaxis = axis(pair.height_title(outlines), range=[-0.11 * top if rugs else 0, top])
    return as_figure(_titled([*traces, *rugs], values, span, yaxis))


def cdfs(
    a: ArrayLike | SciPyDistribution, b: ArrayLike | SciPyDistribution, *, n_quantiles: int | None = None
) -> go.Figure:
    """Draw two cumulative distribution functions (CDFs), each with its quantile CDF.

    Parameters
    ----------
    a, b : array_like or SciPy distribution
        One-dimensional samples, or a known distribution.
    n_quantiles : int, optional
        The number of steps of each quantile CDF. The default is ⌈√N⌉ for N samples, which is what the
        operator ``reduced`` keeps, and 10 for a known distribution.

    Returns
    -------
    plotly.graph_objects.Figure
        The exact or empirical CDFs as broad pale lines, and the quantile CDFs as thin staircases.

    Raises
    ------
    ValueError
        If an argument is empty, holds NaN or has no finite value, or if `n_quantiles` is below 1.

    Notes
    -----
    A quantile CDF with K steps rises by 1/K at each of the quantiles (i − ½)/K, for i = 1, …, K.

    Examples
    --------
    >>> from scipy import stats
    >>> [trace.name for trace in cdfs(stats.norm(1, 1), [0.2, 0.9, 1.4, 0.1]).data]
    ['CDF of A', 'A in 10 steps', 'CDF of B', 'B in 2 steps']
    """
    values, span = _read(a, b)
    reduced = Reduced(None if n_quantiles is None else as_count(n_quantiles, "n_quantiles"))
    traces = []
    for side, value in enumerate(values):
        if isinstance(value, Distribution):
            whole, kept = (
                pair.cdf_trace(value, side, span),
                reduced.from_distribution(value, n_quantiles or 10),
            )
        else:
            whole, kept = (
                _staircase(np.sort(value), f"CDF of {'AB'[side]}", side, span),
                reduced.prepare(value),
            )
            whole["line"] = {
                "color": translucent(SIDE_COLORS[side], 0.45),
                "width": 4,
                "dash": SIDE_DASHES[side],
            }
        name = f"{'AB'[side]} in {len(kept):,} step{'s' * (len(kept) > 1)}"
        traces += [whole, _staircase(kept, name, side, span)]
    return as_figure(_titled(traces, values, span, axis("Cumulative probability", range=[-0.02, 1.03])))


def _read(a: Any, b: Any) -> tuple[list[_Value], pair.Span]:
    """The checked arguments, and the range of an axis that shows both."""
    values: list[_Value] = []
    ends: list[float] = []
    for name, given in (("a", a), ("b", b)):
        if is_distribution(given):
            values.append(distribution := as_distribution(given, name))
            ends += bulk(distribution)
            continue
        values.append(samples := as_array(given, name, ("sample",)))
        if not len(finite := samples[np.isfinite(samples)]):
            raise InputError(f"{name} has no finite value to draw")
        ends += [finite.min(), finite.max()]
    margin = (max(ends) - min(ends)) / 20 or 1
    return values, (min(ends) - margin, max(ends) + margin)


def _outline_of(samples: Floats) -> Outline:
    finite = samples[np.isfinite(samples)]
    levels, counts = np.unique(finite, return_counts=True)
    if len(levels) <= _MOST_STEMS:
        return Outline(levels, counts / len(samples), counts.max() / len(samples), discrete=True)
    heights, edges = np.histogram(finite, min(int(2 * np.cbrt(len(finite))) + 2, _MOST_BINS), density=True)
    return Outline(edges.repeat(2), np.pad(heights.repeat(2), 1), heights.max(), discrete=False)


def _staircase(ordered: Floats, name: str, side: int, span: pair.Span) -> Trace:
    # An infinite sample takes its step just beyond the axis.
    width = span[1] - span[0]
    sketch = Empirical().sketch(ordered.clip(span[0] - width, span[1] + width))
    return pair.sketch_trace(sketch, name, side, 1, span)


def _titled(traces: list[Trace], values: list[_Value], span: pair.Span, yaxis: dict[str, Any]) -> Chart:
    if all(isinstance(value, Distribution) for value in values):
        greater = exact_prob_greater(*values)
    else:
        greater = prob_greater(*values, n_quantiles=_MANY_QUANTILES)
    shown = probability(greater, 3)
    title = {"text": f"Pr(A > B) {'=' if shown[0].isdigit() else 'is'} {shown}", "x": 0.5, "y": 0.97}
    margin = {"l": 8, "r": 12, "t": 70, "b": 8}
    return chart(traces, 420, xaxis=axis("Value", range=span), yaxis=yaxis, title=title, margin=margin)

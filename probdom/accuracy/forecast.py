"""An operator's error at every N up to 10⁶, from many trials at small sizes and a few at large sizes.

A 99th percentile takes thousands of trials, which is affordable only for small sizes. So a large size takes
the shape of its errors from a small size, and its few trials only have to give their center and their spread.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from probdom.arrays import Floats

LARGEST = 10**6
#: This many trials show the shape of the errors. Ten of them lie beyond the 99th percentile.
ENOUGH_TRIALS = 1000
# A shape is a quantile function, stored at these normal scores.
_SCORES = np.linspace(-6, 6, 1201)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
# A measurement overrules a prediction if they differ by this many standard errors. Chance does that to
# about one measurement in 370.
_SIGNIFICANT = 3.0
# The same limit for giving up the 1/√N law. It is higher because the law nearly always holds, and because
# the forecast is much noisier without it.
_OVERWHELMING = 4.5
# The variance of a normal value's distance from its mean, divided by that distance's squared mean: π/2 − 1.
_NORMAL_VARIANCE = 0.57
# Errors that differ by less than this differ only by floating-point rounding.
_ROUNDING = 1e-13


class ErrorPoint(NamedTuple):
    """The signed errors at one size, as ``center + spread * shape``, and the number of trials behind them."""

    n: int
    center: float
    spread: float
    shape: Floats
    trials: int

    @classmethod
    def of(cls, n: int, errors: Floats) -> "ErrorPoint":
        """From the signed errors of many trials."""
        center, spread, trials = float(errors.mean()), float(errors.std(ddof=1)), len(errors)
        if spread < _ROUNDING:
            return cls(n, center, 0.0, _SCORES, trials)
        ordered = np.sort(errors - center) / spread
        shape = ordered[np.minimum((special.ndtr(_SCORES) * trials).astype(int), trials - 1)]
        # Fewer than three trials lie beyond `reach`, so each tail is continued there as a straight line.
        reach = -special.ndtri(3 / trials)
        low, inner_low, inner_high, high = np.interp(reach * np.array([-1, -0.5, 0.5, 1]), _SCORES, shape)
        beyond = (np.abs(_SCORES) - reach) / (reach / 2)
        tails = np.where(_SCORES < 0, low + beyond * (low - inner_low), high + beyond * (high - inner_high))
        return cls(n, center, spread, np.where(beyond > 0, tails, shape), trials)

    def error(self, quantile: float) -> float:
        """That quantile of the absolute error."""
        errors = np.abs(self.center + self.spread * self.shape)
        order = errors.argsort()
        return float(errors[order[min(_WEIGHTS[order].cumsum().searchsorted(quantile), len(order) - 1)]])

    @property
    def deviation(self) -> float:
        """The mean distance from the center. Few trials estimate it well, even for heavy tails."""
        return self.spread * float(np.abs(self.shape) @ _WEIGHTS)


def measured_bias(points: Sequence[ErrorPoint]) -> float:
    """The bias at the largest size, or 0 if chance explains it."""
    top = points[-1]
    return top.center if abs(top.center) > _SIGNIFICANT * top.spread / top.trials**0.5 + _ROUNDING else 0.0


def settles(points: Sequence[ErrorPoint]) -> bool:
    """Whether the estimates close in on one value: their spread falls at least as N^(-1/4)."""
    early, top = points[max(len(points) - 5, 0)], points[-1]
    return bool(top.spread <= early.spread * (early.n / top.n) ** 0.25)


def forecast(points: Sequence[ErrorPoint], bias: float, quantile: float) -> tuple[Floats, Floats]:
    """Sizes from 1 to ``LARGEST``, and that quantile of the error at each. ``bias`` remains at N = ∞."""
    completed = _completed(points, bias)
    found = {point.n: point.error(quantile) for point in completed}
    for low, high in pairwise(completed):
        inner = np.geomspace(low.n, high.n, round(3 * np.log2(high.n / low.n)) + 1).round().astype(int)
        found |= {n: _between(low, high, n).error(quantile) for n in inner.tolist() if n not in found}
    sizes = sorted(found)
    return np.array(sizes, dtype=float), np.array([found[n] for n in sizes])


def _completed(points: Sequence[ErrorPoint], bias: float) -> list[ErrorPoint]:
    """The points, with predictions in place of those that had few trials, and one more at ``LARGEST``."""
    most = max(point.trials for point in points)
    sure, fair = (
        max(i for i, point in enumerate(points) if point.trials >= min(trials, most))
        for trials in (2 * ENOUGH_TRIALS, ENOUGH_TRIALS)
    )
    if _tends_to_normal(points[sure], points[sure + 1 :]):
        completed = list(points[: sure + 1])
        expected = [_toward_normal(completed[-1], n) for n in (*(r.n for r in points[sure + 1 :]), LARGEST)]
    else:
        completed = list(points[: fair + 1])
        expected = _same_shape(points[fair], points[fair + 1 :], points[sure:])
    for point, seen in zip(expected, [*points[len(completed) :], None], strict=True):
        # The bias approaches its limit as fast as the spread falls, unless the trials clearly disagree.
        last = completed[-1]
        fading = min(point.spread / last.spread, 1.0) if last.spread else 1.0
        center = bias + (last.center - bias) * fading
        if seen and abs(seen.center - center) > _SIGNIFICANT * point.spread / seen.trials**0.5:
            center = seen.center
        completed.append(point._replace(center=center))
    return completed


def _toward_normal(anchor: ErrorPoint, n: int) -> ErrorPoint:
    """By the central limit theorem the spread falls as 1/√N, and so does the departure from normal."""
    factor = (anchor.n / n) ** 0.5
    shape = _SCORES + (anchor.shape - _SCORES) * factor
    return ErrorPoint(n, anchor.center, anchor.spread * factor, shape, anchor.trials)


def _tends_to_normal(anchor: ErrorPoint, larger: Sequence[ErrorPoint]) -> bool:
    """Whether the larger sizes agree with `_toward_normal`, each alone and all together."""
    if not larger or not all(point.spread for point in (anchor, *larger)):
        return not any(point.spread for point in larger) and bool(anchor.spread) != bool(larger)
    misses = np.log([point.deviation / _toward_normal(anchor, point.n).deviation for point in larger])
    noise = np.array([_standard_error(point) for point in larger])
    weights = noise**-2 / np.sum(noise**-2)
    misses, noise = np.append(misses, misses @ weights), np.append(noise, np.sum(noise**-2) ** -0.5)
    return bool((np.abs(misses) < _OVERWHELMING * np.hypot(noise, _standard_error(anchor))).all())


def _same_shape(
    anchor: ErrorPoint, larger: Sequence[ErrorPoint], trend: Sequence[ErrorPoint]
) -> list[ErrorPoint]:
    """Errors from extremes or heavy tails keep their shape. Their size follows a power of N, if one fits."""
    sizes = [*(point.n for point in larger), LARGEST]
    deviations = [*(point.deviation for point in larger), trend[-1].deviation]
    if len(trend) > 1 and all(point.spread for point in trend):
        x, y = np.log([[point.n, point.deviation] for point in trend]).T
        noise = np.array([_standard_error(point) for point in trend])
        law = np.polyfit(x, y, 1, w=1 / noise)
        if (np.abs(np.polyval(law, x) - y) < _SIGNIFICANT * noise).all():
            deviations = np.exp(np.polyval(law, np.log(sizes))).tolist()
        else:
            deviations[-1] *= (LARGEST / trend[-1].n) ** min(np.polyfit(x[-3:], y[-3:], 1)[0], 0)
    unit = anchor._replace(spread=1.0).deviation
    return [anchor._replace(n=n, spread=d / unit) for n, d in zip(sizes, deviations, strict=True)]


def _standard_error(point: ErrorPoint) -> float:
    """The standard error of the logarithm of a point's deviation."""
    return float(np.sqrt(max((point.spread / point.deviation) ** 2 - 1, _NORMAL_VARIANCE) / point.trials))


def _between(low: ErrorPoint, high: ErrorPoint, n: int) -> ErrorPoint:
    t = np.log(n / low.n) / np.log(high.n / low.n)
    spread = (1 - t) * low.spread + t * high.spread
    if low.spread and high.spread:
        spread = low.spread ** (1 - t) * high.spread**t
    # The center is interpolated along with the spread, because a bias usually shrinks at the same rate.
    s = (spread - low.spread) / (high.spread - low.spread) if high.spread != low.spread else t
    shapes = [point.shape if point.spread else other.shape for point, other in ((low, high), (high, low))]
    return ErrorPoint(
        n, (1 - s) * low.center + s * high.center, spread, (1 - t) * shapes[0] + t * shapes[1], 0
    )

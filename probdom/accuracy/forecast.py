"""An operator's error at every N up to 10⁶, from many draws of small sizes and a few of large ones.

A 99% quantile takes thousands of draws, which only small sizes can afford. A large size borrows the shape of
its errors from a small one, and its few draws only have to tell their center and their spread.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from probdom.arrays import Floats

LARGEST = 10**6
#: This many draws show the shape of the errors, tails included.
ENOUGH_DRAWS = 1000
# A shape is a quantile function, held at these normal scores.
_SCORES = np.linspace(-6, 6, 1201)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
# A departure counts when it exceeds this many standard errors.
_SIGNIFICANT = 3.0
# The 1/√N law holds so often, and gives so much the better forecast, that only strong evidence overturns it.
_OVERWHELMING = 4.5
_ROUNDING = 1e-13


class Rung(NamedTuple):
    """The signed errors at one size, as ``center + spread * shape``, and the number of draws behind them."""

    n: int
    center: float
    spread: float
    shape: Floats
    draws: int

    @classmethod
    def of(cls, n: int, errors: Floats) -> "Rung":
        """From the signed errors of many draws."""
        center, spread, draws = float(errors.mean()), float(errors.std(ddof=1)), len(errors)
        if spread < _ROUNDING:
            return cls(n, center, 0.0, _SCORES, draws)
        ordered = np.sort(errors - center) / spread
        shape = ordered[np.minimum((special.ndtr(_SCORES) * draws).astype(int), draws - 1)]
        # Past the draws' reach, each tail goes on as steeply as it has come.
        reach = -special.ndtri(3 / draws)
        low, inner_low, inner_high, high = np.interp(reach * np.array([-1, -0.5, 0.5, 1]), _SCORES, shape)
        beyond = (np.abs(_SCORES) - reach) / (reach / 2)
        tails = np.where(_SCORES < 0, low + beyond * (low - inner_low), high + beyond * (high - inner_high))
        return cls(n, center, spread, np.where(beyond > 0, tails, shape), draws)

    def error(self, quantile: float) -> float:
        """That quantile of the absolute error."""
        errors = np.abs(self.center + self.spread * self.shape)
        order = errors.argsort()
        return float(errors[order[min(_WEIGHTS[order].cumsum().searchsorted(quantile), len(order) - 1)]])

    @property
    def deviation(self) -> float:
        """The mean distance from the center. Unlike the spread, few draws tell it for heavy tails too."""
        return self.spread * float(np.abs(self.shape) @ _WEIGHTS)


def measured_bias(rungs: Sequence[Rung]) -> float:
    """The bias at the largest size, or 0 if chance explains it."""
    top = rungs[-1]
    return top.center if abs(top.center) > _SIGNIFICANT * top.spread / top.draws**0.5 + _ROUNDING else 0.0


def settles(rungs: Sequence[Rung]) -> bool:
    """Whether the estimates close in on one value: their spread falls at least as N^(-1/4)."""
    early, top = rungs[max(len(rungs) - 5, 0)], rungs[-1]
    return bool(top.spread <= early.spread * (early.n / top.n) ** 0.25)


def forecast(rungs: Sequence[Rung], bias: float, quantile: float) -> tuple[Floats, Floats]:
    """Sizes from 1 to ``LARGEST``, and that quantile of the error at each. ``bias`` is the limit's."""
    ladder = _completed(rungs, bias)
    found = {rung.n: rung.error(quantile) for rung in ladder}
    for low, high in pairwise(ladder):
        inner = np.geomspace(low.n, high.n, round(3 * np.log2(high.n / low.n)) + 1).round().astype(int)
        found |= {n: _between(low, high, n).error(quantile) for n in inner.tolist() if n not in found}
    sizes = sorted(found)
    return np.array(sizes, dtype=float), np.array([found[n] for n in sizes])


def _completed(rungs: Sequence[Rung], bias: float) -> list[Rung]:
    """The rungs with what too few draws cannot tell filled in, and one more at ``LARGEST``."""
    most = max(rung.draws for rung in rungs)
    sure, fair = (
        max(i for i, rung in enumerate(rungs) if rung.draws >= min(draws, most))
        for draws in (2 * ENOUGH_DRAWS, ENOUGH_DRAWS)
    )
    if _tends_to_normal(rungs[sure], rungs[sure + 1 :]):
        ladder = list(rungs[: sure + 1])
        expected = [_toward_normal(ladder[-1], n) for n in (*(r.n for r in rungs[sure + 1 :]), LARGEST)]
    else:
        ladder = list(rungs[: fair + 1])
        expected = _same_shape(rungs[fair], rungs[fair + 1 :], rungs[sure:])
    for rung, seen in zip(expected, [*rungs[len(ladder) :], None], strict=True):
        # What the bias has beyond its limit fades with the spread, unless the draws say otherwise.
        last = ladder[-1]
        fading = min(rung.spread / last.spread, 1.0) if last.spread else 1.0
        center = bias + (last.center - bias) * fading
        if seen and abs(seen.center - center) > _SIGNIFICANT * rung.spread / seen.draws**0.5:
            center = seen.center
        ladder.append(rung._replace(center=center))
    return ladder


def _toward_normal(anchor: Rung, n: int) -> Rung:
    """By the central limit theorem the spread falls as 1/√N, and so does the departure from normal."""
    factor = (anchor.n / n) ** 0.5
    shape = _SCORES + (anchor.shape - _SCORES) * factor
    return Rung(n, anchor.center, anchor.spread * factor, shape, anchor.draws)


def _tends_to_normal(anchor: Rung, larger: Sequence[Rung]) -> bool:
    """Whether the larger sizes agree with `_toward_normal`, each alone and all together."""
    if not larger or not all(rung.spread for rung in (anchor, *larger)):
        return not any(rung.spread for rung in larger) and bool(anchor.spread) != bool(larger)
    misses = np.log([rung.deviation / _toward_normal(anchor, rung.n).deviation for rung in larger])
    doubts = np.array([_doubt(rung) for rung in larger])
    weights = doubts**-2 / np.sum(doubts**-2)
    misses, doubts = np.append(misses, misses @ weights), np.append(doubts, np.sum(doubts**-2) ** -0.5)
    return bool((np.abs(misses) < _OVERWHELMING * np.hypot(doubts, _doubt(anchor))).all())


def _same_shape(anchor: Rung, larger: Sequence[Rung], trend: Sequence[Rung]) -> list[Rung]:
    """Extremes and heavy tails keep their shape, and shrink at their own pace: a power of N, if one fits."""
    sizes = [*(rung.n for rung in larger), LARGEST]
    deviations = [*(rung.deviation for rung in larger), trend[-1].deviation]
    if len(trend) > 1 and all(rung.spread for rung in trend):
        x, y = np.log([[rung.n, rung.deviation] for rung in trend]).T
        doubts = np.array([_doubt(rung) for rung in trend])
        law = np.polyfit(x, y, 1, w=1 / doubts)
        if (np.abs(np.polyval(law, x) - y) < _SIGNIFICANT * doubts).all():
            deviations = np.exp(np.polyval(law, np.log(sizes))).tolist()
        else:
            deviations[-1] *= (LARGEST / trend[-1].n) ** min(np.polyfit(x[-3:], y[-3:], 1)[0], 0)
    unit = anchor._replace(spread=1.0).deviation
    return [anchor._replace(n=n, spread=d / unit) for n, d in zip(sizes, deviations, strict=True)]


def _doubt(rung: Rung) -> float:
    """The standard error of the logarithm of a rung's deviation; 0.57 is the normal shape's variance."""
    return float(np.sqrt(max((rung.spread / rung.deviation) ** 2 - 1, 0.57) / rung.draws))


def _between(low: Rung, high: Rung, n: int) -> Rung:
    t = np.log(n / low.n) / np.log(high.n / low.n)
    spread = (1 - t) * low.spread + t * high.spread
    if low.spread and high.spread:
        spread = low.spread ** (1 - t) * high.spread**t
    # The center moves in step with the spread, as a bias of the same order does.
    s = (spread - low.spread) / (high.spread - low.spread) if high.spread != low.spread else t
    shapes = [rung.shape if rung.spread else other.shape for rung, other in ((low, high), (high, low))]
    return Rung(n, (1 - s) * low.center + s * high.center, spread, (1 - t) * shapes[0] + t * shapes[1], 0)

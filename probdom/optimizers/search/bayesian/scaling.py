"""How an output's values are turned into the units of its Gaussian process, and back."""

from typing import NamedTuple

import numpy as np

from probdom.arrays import Bools, Floats

#: A value this many widths above the knee is taken as a penalty, which says nothing about its neighbors.
_PENALTY = 30
#: A logarithmic scale is tried for positive values that span at least this factor. Over less, it is
#: nearly linear and not worth a second fit.
_WIDE_RANGE = 8


class Scaling(NamedTuple):
    """Three steps: an optional logarithm, a squeeze of the worst values, and standardization.

    The logarithm is ``asinh(value / linear_below)``, so that it also takes values near or below 0.
    Values above the ``knee`` are squeezed into two ``width``s. How poor a poor design is does not matter,
    and a few huge values would otherwise set the scale for all. `restore` does not undo the squeeze.
    """

    linear_below: float | None
    knee: float = np.inf
    width: float = 1.0
    center: float = 0.0
    unit: float = 1.0

    def apply(self, values: Floats) -> tuple[Floats, Floats]:
        """The scaled values, and the slope of the scaling at each."""
        bent, slopes = self.bend(values)
        shrink = (1 + np.maximum(bent - self.knee, 0) / self.width) ** -0.5
        squeezed = np.minimum(bent, self.knee) + 2 * self.width * (1 - shrink)
        return (squeezed - self.center) / self.unit, slopes * shrink**3 / self.unit

    def restore(self, scaled: Floats) -> tuple[Floats, Floats]:
        """The values in the output's own units, and the size of one scaled unit at each."""
        bent = self.center + self.unit * scaled
        if self.linear_below is None:
            return bent, np.full(bent.shape, self.unit)
        # A draw from a vague posterior must not overflow.
        bent = np.clip(bent, -40, 40)
        return self.linear_below * np.sinh(bent), self.linear_below * np.cosh(bent) * self.unit

    def bend(self, values: Floats) -> tuple[Floats, Floats]:
        """The first step alone, and its slope."""
        if self.linear_below is None:
            return values, np.ones(len(values))
        return np.arcsinh(values / self.linear_below), 1 / np.hypot(values, self.linear_below)

    def is_penalty(self, values: Floats) -> Bools:
        """Whether each value lies far beyond all that the scale is meant for."""
        return self.bend(values)[0] > self.knee + _PENALTY * self.width


def linear_scaling(values: Floats, exact_up_to: float, margin: float) -> Scaling:
    """A scaling that squeezes neither most values, nor those up to ``exact_up_to``, nor a ``margin`` more."""
    best, low, high = np.quantile(values, [0.05, 0.3, 0.75])
    # The second bound applies if penalties make up more than a quarter of the values.
    knee = min(high, low + 20 * (low - best)) if low > best else values.max()
    knee = max(knee, exact_up_to) + margin
    width = knee - best if knee > best else max(np.ptp(values), abs(knee)) or 1.0
    return _standardized(Scaling(None, knee, width), values, best)


def log_scaling(values: Floats) -> Scaling | None:
    """A logarithmic scaling, if the values are positive and span a wide range, as waiting times do."""
    best, worst = np.quantile(values, [0.05, 0.95])
    if values.min() <= 0 or worst < _WIDE_RANGE * best:
        return None
    return _standardized(Scaling(best), values, 0)


def _standardized(scaling: Scaling, values: Floats, best: float) -> Scaling:
    usual = np.maximum(scaling.apply(values[~scaling.is_penalty(values)])[0], best - 2 * scaling.width)
    return scaling._replace(center=usual.mean(), unit=max(usual.std(), 1e-3 * scaling.width))

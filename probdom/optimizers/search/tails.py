"""How far an output's quantile lies from its location, in spreads."""

import numpy as np
from scipy.special import ndtri

from probdom.arrays import Floats

#: Enough for a quantile at 0.9995, and quick to sort.
_MOST_KEPT = 40_000
#: A tail is extrapolated from at least this many samples, which gives its scale to within about 20%.
_FEWEST_IN_TAIL = 20
#: The standard deviation of normal noise, in spreads.
_NORMAL = np.sqrt(np.pi) / 2


class Tail:
    """One output's samples, pooled over designs: each less its design's location, divided by its spread."""

    def __init__(self) -> None:
        self._samples = np.zeros(0)

    def add(self, samples: Floats) -> None:
        """Pool more samples."""
        self._samples = np.append(self._samples, samples)[-_MOST_KEPT:]

    def forget_oldest(self) -> None:
        """Drop the oldest twelfth, which came from other designs and rougher estimates."""
        self._samples = self._samples[len(self._samples) // 12 :]

    def quantile(self, level: float) -> float:
        """The quantile at any level; that of normal noise until three samples lie beyond it."""
        if len(self._samples) * min(level, 1 - level) < 3:
            return float(_NORMAL * ndtri(level))
        return float(np.quantile(self._samples, level))

    def upper_bound(self, level: float) -> float:
        """A high quantile plus its standard error. Beyond the samples, the tail is taken as exponential."""
        expected = len(self._samples) * (1 - level)
        beyond = max(round(expected), _FEWEST_IN_TAIL)
        if beyond >= len(self._samples):
            return float(-np.log(1 - level) - 1)
        start, *tail = np.sort(self._samples)[-beyond - 1 :]
        further = np.log(beyond / expected)
        return float(start + (np.mean(tail) - start) * (further + np.sqrt((1 + further**2) / beyond)))

"""How far a constraint's tail reaches, in spreads above its mean."""

import numpy as np

from probdom.arrays import Floats

_MOST_KEPT = 40_000
_FEWEST_IN_TAIL = 20


class Tail:
    """The pooled samples of the designs near one constraint's limit, each less its mean and by its spread."""

    def __init__(self) -> None:
        self._samples = np.zeros(0)

    def add(self, samples: Floats) -> None:
        """Take in more."""
        self._samples = np.append(self._samples, samples)[-_MOST_KEPT:]

    def forget_some(self) -> None:
        """Drop the oldest, which came from other designs and rougher estimates."""
        self._samples = self._samples[len(self._samples) // 12 :]

    def reach(self, level: float) -> float:
        """The quantile plus its standard error. Beyond the samples, the tail is taken as exponential."""
        expected = len(self._samples) * (1 - level)
        beyond = max(round(expected), _FEWEST_IN_TAIL)
        if beyond >= len(self._samples):
            return float(-np.log(1 - level) - 1)
        start, *tail = np.sort(self._samples)[-beyond - 1 :]
        further = np.log(beyond / expected)
        return float(start + (np.mean(tail) - start) * (further + np.sqrt((1 + further**2) / beyond)))

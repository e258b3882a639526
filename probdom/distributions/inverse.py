"""Quantiles of a distribution for which SciPy has no formula.

SciPy solves for one at a time, and in the far tails it trusts a CDF that may have broken down: one that
it integrates numerically falls back to 0 once the peak is too far off to be noticed.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize.elementwise import find_root

from probdom.arrays import Floats
from probdom.errors import InputError

_LAST_TAIL = 1e-13
_MOST_MASS_LOST = 1e-7


class Inverse:
    """A CDF, followed from its quartiles outward for as far as it holds."""

    def __init__(self, cdf: Callable[[Floats], Floats], quartiles: Floats, family: str) -> None:
        self._cdf = cdf
        low, high = quartiles
        below, above = self._follow(low, low - high), self._follow(high, high - low)
        self._x, self._levels = np.array([*reversed(below), *above]).T
        if not max(self._levels[0], 1 - self._levels[-1]) <= _MOST_MASS_LOST:
            raise InputError(f"SciPy's CDF of {family} breaks down in a tail, so it cannot be compared")

    def within_reach(self, x: Floats) -> Floats:
        """``x``, moved to the nearest place where the CDF holds."""
        return np.clip(x, self._x[0], self._x[-1])

    def quantile(self, p: Floats) -> Floats:
        """All quantiles at once."""
        p = np.clip(p, self._levels[0], self._levels[-1])
        after = np.maximum(self._levels.searchsorted(p), 1)
        bracket = self._x[after - 1], self._x[after]
        found = find_root(
            lambda x, level: self._cdf(x) - level, bracket, args=(p,), tolerances={"fatol": 1e-15}
        )
        return np.asarray(found.x)

    def _follow(self, x: float, step: float) -> list[tuple[float, float]]:
        end, points = float(step > 0), [(x, float(self._cdf(np.array(x))))]
        while (tail := abs(end - points[-1][1])) > _LAST_TAIL and step and np.isfinite(x := x + step):
            level = float(self._cdf(np.array(x)))
            if not abs(end - level) <= tail:
                break
            points.append((x, level))
            step *= 1.5
        return points

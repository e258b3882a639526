"""The usual practice: compare the means."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.distributions.known import Distribution
from probdom.errors import InputError
from probdom.operators.base import Sketch, VerdictOperator
from probdom.operators.moments import center_gap, origin_and_mean


@dataclass(frozen=True)
class Mean(VerdictOperator):
    """Prefer the value with the better mean, however small the difference.

    Notes
    -----
    This is common practice, and a baseline in the paper [1]_. It gives a verdict but no probability, so it
    ignores the threshold γ. Two values draw only if their means are equal up to rounding. A known
    distribution must have a finite mean.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import preference
    >>> a, b = [1, 1, 1, 100], [2, 2, 2, 2]
    >>> preference(a, b, operator=Mean())  # The outlier decides.
    -1
    >>> preference(a, b, operator="empirical")
    1
    """

    name = "mean"
    description = "Keeps only the mean. The better mean wins, by however little."
    prepare_order = "O(N)"
    compare_order = "O(1)"

    def prepare(self, samples: Floats) -> Floats:
        return origin_and_mean(samples)

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        if not np.isfinite(distribution.mean):
            raise InputError("it has no finite mean")
        return np.array([distribution.mean, 0.0])

    def verdict(self, a: Floats, b: Floats, threshold: float, maximize: bool) -> Ints:
        gap = center_gap(a, b) if maximize else center_gap(b, a)
        # 100.1 and 100.3 average to 100.2 only up to the rounding of the samples themselves.
        rounding = np.spacing(np.abs(a[..., 0]) + a[..., 1]) * (a[..., 1] + b[..., 1] > 0)
        return np.asarray(np.sign(gap) * (np.abs(gap) > rounding), dtype=np.int8)

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        return "compares the means alone, which ignores γ and hardly ever gives a draw"

    def sketch(self, summary: Floats) -> Sketch:
        return Sketch("marks", summary[:1] + summary[1], np.ones(1))

"""The operator that treats each value as normal."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy

from probdom.arrays import Floats
from probdom.distributions.known import Distribution
from probdom.distributions.shape import BELL, misfit
from probdom.operators.base import Operator, Sketch
from probdom.operators.moments import center_gap, known_moments, sample_moments


@dataclass(frozen=True)
class Gaussian(Operator):
    """Treat each value as normal, with the mean and the variance of its samples.

    Notes
    -----
    With the standard normal CDF Φ [1]_::

        Pr(A > B) = Φ((mean_A − mean_B) / √(var_A + var_B))

    The variance is the unbiased one, and 0 for a single sample. A comparison takes constant time. If the
    values are not normal, an error remains however many samples there are. A known distribution must
    have a finite variance.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import prob_greater
    >>> round(prob_greater([1, 2, 3], [0, 1, 2], operator=Gaussian()), 3)
    0.76
    """

    name = "gaussian"
    description = "Keeps the mean and the variance, and takes the normal distribution that has them."
    prepare_order = "O(N)"
    compare_order = "O(1)"

    def prepare(self, samples: Floats) -> Floats:
        return sample_moments(samples)

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        return known_moments(distribution)

    def compare(self, a: Floats, b: Floats) -> Floats:
        gap = center_gap(a, b)
        # Two points apart give ±inf, which is right; two equal points give NaN, replaced below.
        with np.errstate(all="ignore"):
            z = gap / np.hypot(a[..., 2], b[..., 2])
        return np.where(gap == 0, 0.5, scipy.special.ndtr(z))

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        return f"assumes a normal shape; {misfit(a, b, BELL)}"

    def sketch(self, summary: Floats) -> Sketch:
        center, deviation = summary[0] + summary[1], summary[2]
        if deviation == 0:
            return Sketch("marks", np.array([center]), np.ones(1))
        z = np.linspace(-4, 4, 161)
        return Sketch("density", center + deviation * z, scipy.stats.norm.pdf(z) / deviation)

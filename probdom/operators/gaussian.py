"""The operator that treats each value as normal."""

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
    """Φ((μ_A − μ_B) / √(var_A + var_B))."""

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

"""Operators that treat each value as uniform on an interval."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from probdom.arrays import Floats
from probdom.distributions.known import Distribution
from probdom.distributions.shape import FLAT, misfit
from probdom.errors import InputError
from probdom.operators.base import Operator, Sketch
from probdom.operators.moments import center_gap, known_moments, sample_moments


class _Uniform(Operator):
    """The summary is ``(origin, center - origin, half-width)``."""

    prepare_order = "O(N)"
    compare_order = "O(1)"

    def compare(self, a: Floats, b: Floats) -> Floats:
        # A - B has a trapezoid for a density: flat to wide - narrow from its center, 0 at wide + narrow.
        # Its tail area needs only the gap and the widths, so no large numbers cancel.
        gap = center_gap(a, b)
        distance = np.abs(gap)
        wide, narrow = np.maximum(a[..., 2], b[..., 2]), np.minimum(a[..., 2], b[..., 2])
        overlap = np.maximum(wide - distance + narrow, 0.0)
        with np.errstate(all="ignore"):
            on_flat = (wide - distance) / (2 * wide)
            on_slope = (overlap / narrow) * (overlap / wide) / 8
        tail = np.where(overlap == 0, 0.0, np.where(distance <= wide - narrow, on_flat, on_slope))
        return np.where(gap == 0, 0.5, np.where(gap > 0, 1 - tail, tail))

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        return f"assumes a flat shape; {misfit(a, b, FLAT)}"

    def sketch(self, summary: Floats) -> Sketch:
        center, half = summary[0] + summary[1], summary[2]
        if half == 0:
            return Sketch("marks", np.array([center]), np.ones(1))
        return Sketch(
            "density", center + half * np.array([-1, -1, 1, 1]), np.array([0, 1, 1, 0]) / (2 * half)
        )


@dataclass(frozen=True)
class UniformBounds(_Uniform):
    """Treat each value as uniform from its smallest sample to its largest.

    Notes
    -----
    For two uniform values [1]_, the density of A − B is a trapezoid. Pr(A > B) is its area above 0, which
    takes constant time. Only the extreme samples count, so one outlier can change the estimate a lot. A
    known distribution must be bounded.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import prob_greater
    >>> prob_greater([1, 2, 3], [0, 1, 2], operator=UniformBounds())
    0.875
    """

    name = "uniform-bounds"
    description = "Keeps the least and the greatest sample, and takes everything between as equally likely."

    def prepare(self, samples: Floats) -> Floats:
        low = samples.min(axis=-1)
        half = samples.max(axis=-1) / 2 - low / 2
        return np.stack([low, half, half], axis=-1)

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        support = np.array(distribution.support())
        if not np.isfinite(support).all():
            raise InputError("its values are unbounded")
        return self.prepare(support)

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        unbounded = [name for name, side in (("A", a), ("B", b)) if np.isinf(side.support()).any()]
        if unbounded:
            return f"assumes fixed bounds; the samples of {' and '.join(unbounded)} spread ever wider"
        return super().why_biased(a, b)


@dataclass(frozen=True)
class UniformMoments(_Uniform):
    """Treat each value as uniform, with the mean and the variance of its samples.

    Notes
    -----
    The interval is mean ± √(3 · variance), with the unbiased variance [1]_. Two intervals are compared as in
    `UniformBounds`, in constant time. If the values are not uniform, an error remains however many samples
    there are. A known distribution must have a finite variance.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import prob_greater
    >>> round(prob_greater([1, 2, 3], [0, 1, 2], operator=UniformMoments()), 3)
    0.747
    """

    name = "uniform-moments"
    description = "Keeps the mean and the variance, and takes the uniform distribution that has them."

    def prepare(self, samples: Floats) -> Floats:
        return _widened(sample_moments(samples))

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        return _widened(known_moments(distribution))


def _widened(moments: Floats) -> Floats:
    return moments * np.array([1, 1, math.sqrt(3)])

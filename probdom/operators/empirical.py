"""Operators that compare sorted samples: all of them, or about √N."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.checks import as_count
from probdom.distributions.known import Distribution
from probdom.operators.base import Setting, Sketch, SortingOperator, Summaries
from probdom.operators.counting import share_greater, share_greater_all
from probdom.text import counted


class _SortedPoints(SortingOperator):
    """The summary is a sorted list of equally likely points."""

    accepts_infinite = True

    def prepare_sorted(self, ordered: Floats) -> Floats:
        return ordered

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        return np.sort(distribution.quantile((np.arange(n_quantiles) + 0.5) / n_quantiles))

    def compare(self, a: Floats, b: Floats) -> Floats:
        return share_greater(a, b)

    def compare_all(self, summaries: Summaries) -> Floats:
        if isinstance(summaries, np.ndarray):
            return share_greater_all(summaries.ravel(), np.full(len(summaries), summaries.shape[1]))
        return share_greater_all(np.concatenate(summaries), np.array([len(points) for points in summaries]))

    def sketch(self, summary: Floats) -> Sketch:
        levels = np.arange(len(summary) + 1) / len(summary)
        return Sketch("cdf", summary.repeat(2), levels.repeat(2)[1:-1])


@dataclass(frozen=True)
class Empirical(_SortedPoints):
    """Keep all samples, and count the share of all pairs that A wins.

    Notes
    -----
    For N samples of A and M samples of B [1]_::

        Pr(A > B) = (pairs with a[i] > b[j] + ½ · pairs with a[i] = b[j]) / (N · M)

    This is the Mann–Whitney U divided by N · M, also known as the Vargha–Delaney A or the AUC. Sorting
    takes O(N log N) time, and each comparison is a merge in O(N). The estimate is unbiased for every
    pair of distributions. Samples may be infinite.

    A known distribution is represented by its n quantiles at the levels (i − ½)/n.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import prob_greater
    >>> prob_greater([3, 5, 7, 9], [2, 4], operator=Empirical())
    0.875
    """

    name = "empirical"
    description = "Keeps all samples, sorted, and counts the share of all pairs that A wins."
    compare_order = "O(N)"
    converges = True


@dataclass(frozen=True)
class Reduced(_SortedPoints):
    """Keep about √N evenly spaced sorted samples, and count the share of their pairs that A wins.

    Parameters
    ----------
    points : int, optional
        K, the number of samples to keep. The default is ⌈√N⌉. If N is smaller than K, all are kept.

    Raises
    ------
    ValueError
        If `points` is not a whole number of at least 1.

    Notes
    -----
    Of N sorted samples, it keeps K at the positions ⌈(i − ½) · N/K⌉ for i = 1 … K, and compares them as
    `Empirical` does [1]_. With K = ⌈√N⌉, a comparison takes O(√N) time, and the estimate still converges
    to the exact value. With a fixed K, an error of up to 1/K remains. ``points=20`` is the paper's limit
    of 20 steps. Samples may be infinite.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import prob_greater
    >>> a, b = range(10, 110), range(100)
    >>> prob_greater(a, b, operator=Reduced())
    0.595
    >>> prob_greater(a, b, operator=Reduced(points=2))
    0.75
    """

    points: int | None = None

    name = "reduced"
    description = "Keeps √N evenly spaced sorted samples, and counts the share of their pairs that A wins."
    compare_order = "O(√N)"
    settings = (Setting("points", "Points kept", 1, 1000, "Leave it empty for ⌈√N⌉."),)

    def __post_init__(self) -> None:
        if self.points is not None:
            object.__setattr__(self, "points", as_count(self.points, "points"))

    @property
    def converges(self) -> bool:
        return self.points is None

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        if self.points is None:
            return super().why_biased(a, b)
        return f"keeps only {counted(self.points, 'point')} of each value"

    def prepare_sorted(self, ordered: Floats) -> Floats:
        return ordered.take(_kept(ordered.shape[-1], self.points), axis=-1)

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        return super().from_distribution(distribution, min(self.points or n_quantiles, n_quantiles))


@lru_cache(maxsize=64)
def _kept(n: int, points: int | None) -> Ints:
    """The 0-based form of ⌈(i − ½)·N/K⌉ for i = 1 … K, in whole numbers."""
    k = math.isqrt(n - 1) + 1 if points is None else min(points, n)
    return ((2 * np.arange(k) + 1) * n - 1) // (2 * k)

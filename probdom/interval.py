"""A confidence interval for the empirical estimate of Pr(A > B)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from probdom.arrays import Floats
from probdom.checks import as_array, as_number
from probdom.distributions.known import is_distribution
from probdom.errors import InputError


def prob_interval(a: ArrayLike, b: ArrayLike, *, confidence: float = 0.95) -> tuple[float, float]:
    """The lower and upper bound for Pr(A > B), from two independent samples.

    It is Wilson's interval at the sample size that the Brunner–Munzel variance implies, so it stays
    within [0, 1] and keeps a width when the samples do not overlap.

    >>> [round(bound, 3) for bound in prob_interval([6, 7, 8, 9, 10], [1, 2, 3, 4, 5])]
    [0.566, 1.0]
    """
    confidence = as_number(confidence, "confidence", 0, 1, "()")
    sorted_a, sorted_b = _sorted_samples(a, "a"), _sorted_samples(b, "b")
    beaten_by_a, beaten_by_b = _placements(sorted_a, sorted_b), _placements(sorted_b, sorted_a)
    n, m = len(sorted_a), len(sorted_b)
    variance = _variance_of_mean(beaten_by_a) / m**2 + _variance_of_mean(beaten_by_b) / n**2
    low, high = _wilson_bounds(beaten_by_a.sum() / (n * m), variance, min(n, m), confidence)
    return float(low), float(high)


def all_intervals(samples: list[Floats], confidence: float) -> tuple[Floats, Floats]:
    """`prob_interval` for all pairs, as two matrices."""
    sizes = np.array([len(own) for own in samples])
    starts = sizes.cumsum() - sizes
    distinct, levels = np.unique(np.concatenate([np.sort(own) for own in samples]), return_inverse=True)
    estimates, variances = np.empty((2, len(sizes), len(sizes)))
    for j, (start, size) in enumerate(zip(starts, sizes, strict=True)):
        counts = np.bincount(levels[start : start + size], minlength=len(distinct))
        placements = (counts.cumsum() - counts / 2)[levels]
        means = np.add.reduceat(placements, starts) / sizes
        squares = np.add.reduceat((placements - means.repeat(sizes)) ** 2, starts)
        estimates[:, j], variances[:, j] = (
            means / size,
            squares / (np.maximum(sizes - 1, 1) * sizes * float(size) ** 2),
        )
    return _wilson_bounds(estimates, variances + variances.T, np.minimum.outer(sizes, sizes), confidence)


def _wilson_bounds(
    estimate: ArrayLike, variance: ArrayLike, smaller_size: ArrayLike, confidence: float
) -> tuple[Floats, Floats]:
    """Wilson's bounds at the size p(1 − p)/variance, or at ``smaller_size`` if the variance is unknown."""
    p, v = np.asarray(estimate, dtype=float), np.asarray(variance, dtype=float)
    # A single sample shows no variance, but has it.
    known = (v > 0) & (np.asarray(smaller_size) > 1)
    size = np.where(known, p * (1 - p) / np.where(known, v, 1.0), smaller_size)
    pull = special.ndtri(0.5 + confidence / 2) ** 2 / size
    center, half = p + pull / 2, np.sqrt(pull * (p * (1 - p) + pull / 4))
    return np.clip((center - half) / (1 + pull), 0, p), np.clip((center + half) / (1 + pull), p, 1)


def _sorted_samples(values: ArrayLike, name: str) -> Floats:
    if is_distribution(values):
        raise InputError(f"{name} must be samples: a known distribution has no sampling error")
    return np.sort(as_array(values, name, ("sample",)))


def _placements(values: Floats, others: Floats) -> Floats:
    """How many of ``others`` each value exceeds, a tie counting one half."""
    return (others.searchsorted(values) + others.searchsorted(values, side="right")) / 2


def _variance_of_mean(values: Floats) -> float:
    return float(values.var(ddof=1)) / len(values) if len(values) > 1 else 0.0

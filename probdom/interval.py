"""A confidence interval for the empirical estimate of Pr(A > B)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from probdom.arrays import Floats
from probdom.checks import as_array, as_number
from probdom.distributions.known import is_distribution
from probdom.errors import InputError

# A clean sweep may miss this much more often, so that from five samples on its bound is Wilson's m/(m + z²).
_SWEEP_SLACK = 1.2


def prob_interval(a: ArrayLike, b: ArrayLike, *, confidence: float = 0.95) -> tuple[float, float]:
    """The lower and upper bound for Pr(A > B), from two independent samples.

    It is Wilson's interval at the sample size that the Brunner–Munzel variance implies, widened where
    few samples leave it in doubt. It stays within [0, 1] and keeps a width when the samples do not overlap.

    >>> [round(bound, 3) for bound in prob_interval([6, 7, 8, 9, 10], [1, 2, 3, 4, 5])]
    [0.566, 1.0]
    """
    confidence = as_number(confidence, "confidence", 0, 1, "()")
    sorted_a, sorted_b = _sorted_samples(a, "a"), _sorted_samples(b, "b")
    estimate, variance = estimate_and_variance(sorted_a, sorted_b)
    low, high = bounds(np.array([estimate]), variance, min(len(sorted_a), len(sorted_b)), confidence)
    return float(low[0]), float(high[0])


def estimate_and_variance(sorted_a: Floats, sorted_b: Floats) -> tuple[float, float]:
    """The empirical Pr(A > B), and its Brunner–Munzel variance."""
    beaten_by_a, beaten_by_b = _placements(sorted_a, sorted_b), _placements(sorted_b, sorted_a)
    n, m = len(sorted_a), len(sorted_b)
    variance = _variance_of_mean(beaten_by_a) / m**2 + _variance_of_mean(beaten_by_b) / n**2
    return float(beaten_by_a.sum() / (n * m)), variance


def bounds(p: Floats, variance: Floats | float, size: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """The interval of each estimate that rests on at least ``size`` independent observations."""
    low, mirrored = (_lower_bounds(side, variance, size, confidence) for side in (p, 1 - p))
    return low, np.maximum(1 - mirrored, p)


def all_intervals(samples: list[Floats], confidence: float) -> tuple[Floats, Floats]:
    """`prob_interval` for all pairs, as two matrices."""
    sizes = [len(own) for own in samples]
    return bounds(*all_estimates_and_variances(samples), np.minimum.outer(sizes, sizes), confidence)


def all_estimates_and_variances(samples: list[Floats]) -> tuple[Floats, Floats]:
    """`estimate_and_variance` for all pairs, as two matrices."""
    sizes = np.array([len(own) for own in samples])
    starts = sizes.cumsum() - sizes
    distinct, levels = np.unique(np.concatenate([np.sort(own) for own in samples]), return_inverse=True)
    estimates, variances = np.empty((2, len(sizes), len(sizes)))
    for j, (start, size) in enumerate(zip(starts, sizes, strict=True)):
        counts = np.bincount(levels[start : start + size], minlength=len(distinct))
        placements = (counts.cumsum() - counts / 2)[levels]
        wins = np.add.reduceat(placements, starts)
        squares = np.add.reduceat((placements - (wins / sizes).repeat(sizes)) ** 2, starts)
        estimates[:, j] = wins / (sizes * size)
        variances[:, j] = squares / (np.maximum(sizes - 1, 1) * sizes * float(size) ** 2)
    return estimates, variances + variances.T


def p_values(p: Floats, variance: Floats | float, size: ArrayLike) -> Floats:
    """The two-sided test of Pr(A > B) = ½ that agrees with `bounds`.

    Each value is the least 1 − confidence at which the interval leaves out ½.
    """
    p, size = np.maximum(p, 1 - p), _effective_size(p, variance, size)
    wilson = 2 * special.ndtr((1 - 2 * p) * np.sqrt(size))
    binomial = special.betainc(p * size, (1 - p) * size + 1, 0.5) / np.where(p == 1, _SWEEP_SLACK, 1)
    return np.maximum(wilson, binomial)


def _effective_size(p: Floats, variance: Floats | float, smaller_size: ArrayLike) -> Floats:
    """The number of coin tosses that would estimate each probability as precisely."""
    m = np.asarray(smaller_size, dtype=float)
    # A few samples can show no variance by luck. The two added terms draw the size p(1 − p)/variance
    # toward m, the size of the noisiest pair of distributions, and keep the bound rising with p.
    size = np.maximum((p * (1 - p) + 2 / m) / (variance + 2 / m**2), m)
    return np.where(m > 1, size, 1)


def _lower_bounds(p: Floats, variance: Floats | float, smaller_size: ArrayLike, confidence: float) -> Floats:
    """The lower bound for each estimate. An upper bound is 1 less the lower bound for Pr(B > A)."""
    size = _effective_size(p, variance, smaller_size)
    pull = special.ndtri((1 - confidence) / 2) ** 2 / size
    low = (p + pull / 2 - np.sqrt(pull * (p * (1 - p) + pull / 4))) / (1 + pull)
    # After few wins, Wilson's bound is too high in up to 18% of all draws; there the binomial decides.
    wins, losses, most_misses = p * size, (1 - p) * size, (1 - confidence) * np.where(p == 1, _SWEEP_SLACK, 1)
    bold = (p > 0) & (special.betainc(wins, losses + 1, low) > most_misses)
    low[bold] = special.betaincinv(wins[bold], losses[bold] + 1, most_misses[bold])
    return np.clip(low, 0, p)


def _sorted_samples(values: ArrayLike, name: str) -> Floats:
    if is_distribution(values):
        raise InputError(f"{name} must be samples: a known distribution has no sampling error")
    return np.sort(as_array(values, name, ("sample",)))


def _placements(values: Floats, others: Floats) -> Floats:
    """How many of ``others`` each value exceeds, a tie counting one half."""
    return (others.searchsorted(values) + others.searchsorted(values, side="right")) / 2


def _variance_of_mean(values: Floats) -> float:
    return float(values.var(ddof=1)) / len(values) if len(values) > 1 else 0.0

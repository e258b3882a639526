"""A confidence interval for the empirical estimate of Pr(A > B)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from probdom.arrays import Floats
from probdom.checks import as_array, as_number
from probdom.distributions.known import is_distribution
from probdom.errors import InputError

# Where A wins every pair, the bound may miss this much more often. With five or more samples, that keeps
# the familiar bound of Wilson, m/(m + z²).
_SWEEP_SLACK = 1.2


def prob_interval(a: ArrayLike, b: ArrayLike, *, confidence: float = 0.95) -> tuple[float, float]:
    """Compute a confidence interval for Pr(A > B) from two independent samples.

    Parameters
    ----------
    a, b : array_like
        One-dimensional samples. Their sizes may differ.
    confidence : float, default 0.95
        The confidence level, strictly between 0 and 1.

    Returns
    -------
    low, high : float
        The bounds. They lie in [0, 1] and enclose ``prob_greater(a, b)``.

    Raises
    ------
    ValueError
        If a sample is empty, holds NaN or is a distribution, or if `confidence` is out of range.

    Notes
    -----
    This is also an interval for the Vargha–Delaney A, the probability of superiority and the AUC. For
    Cliff's delta, map each bound to ``2 * bound - 1``.

    It is Wilson's interval around the empirical estimate p, at the effective sample size::

        max(m, (p · (1 − p) + 2/m) / (v + 2/m²))

    Here v is the Brunner–Munzel variance of p [1]_, and m is the size of the smaller sample. For m = 1
    the effective size is 1. The terms 2/m and 2/m² guard against a variance that is small by luck.

    Wilson's bound misses too often when one side wins very few pairs. There it moves out to the binomial
    (Clopper–Pearson) bound. So with few samples, the interval is wider than necessary.

    References
    ----------
    .. [1] E. Brunner and U. Munzel, "The nonparametric Behrens-Fisher problem: Asymptotic theory and a
       small-sample approximation", Biometrical Journal 42, 2000.

    Examples
    --------
    A wins every pair, but five samples of each leave room for doubt:

    >>> low, high = prob_interval([6, 7, 8, 9, 10], [1, 2, 3, 4, 5])
    >>> round(low, 3), high
    (0.566, 1.0)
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


def holm(p_values: Floats) -> Floats:
    """Holm's step-down correction. SciPy has only corrections for the false discovery rate."""
    order = p_values.argsort()
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)


def _effective_size(p: Floats, variance: Floats | float, smaller_size: ArrayLike) -> Floats:
    """The number of coin tosses that would estimate each probability as precisely."""
    m = np.asarray(smaller_size, dtype=float)
    # A few samples can show no variance by luck. The two added terms pull the effective size toward m,
    # which is its value for the noisiest pair of distributions. They also keep the bound rising with p.
    size = np.maximum((p * (1 - p) + 2 / m) / (variance + 2 / m**2), m)
    return np.where(m > 1, size, 1)


def _lower_bounds(p: Floats, variance: Floats | float, smaller_size: ArrayLike, confidence: float) -> Floats:
    """The lower bound for each estimate. The upper bound is 1 minus the lower bound for Pr(B > A)."""
    size = _effective_size(p, variance, smaller_size)
    pull = special.ndtri((1 - confidence) / 2) ** 2 / size
    low = (p + pull / 2 - np.sqrt(pull * (p * (1 - p) + pull / 4))) / (1 + pull)
    # After few wins, Wilson's bound is too high in up to 18% of all draws, so the binomial bound replaces it.
    wins, losses, max_misses = p * size, (1 - p) * size, (1 - confidence) * np.where(p == 1, _SWEEP_SLACK, 1)
    too_high = (p > 0) & (special.betainc(wins, losses + 1, low) > max_misses)
    low[too_high] = special.betaincinv(wins[too_high], losses[too_high] + 1, max_misses[too_high])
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

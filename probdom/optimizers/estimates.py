"""A statistic of each design's fresh samples, with its confidence interval."""

from typing import TypeAlias

import numpy as np
from scipy.special import bdtr, stdtrit

from probdom.arrays import Floats, sample_means

#: "robust", "mean", or the level of a quantile.
Statistic: TypeAlias = str | float
ROBUST, MEAN = "robust", "mean"
#: The robust mean counts a sample as at most this many robust standard deviations from the median.
#: That is the usual choice: it changes 3 normal samples in 1,000.
WINSOR = 3.0
#: For normal noise, the median distance from the median and between two samples, in standard deviations.
MEDIAN_DEVIATION, MEDIAN_DIFFERENCE = 0.6745, 0.9539
#: The chance that the true value lies beyond one given end of its 95% interval.
_TAIL = 0.025


def estimate(samples: Floats, statistics: tuple[Statistic, ...]) -> Floats:
    """``[design, objective, (estimate, low, high)]`` from ``[design, objective, sample]``."""
    results = []
    for own, statistic in zip(samples.swapaxes(0, 1), statistics, strict=True):
        with np.errstate(invalid="ignore", over="ignore"):
            result = (
                _mean(own, statistic == ROBUST) if isinstance(statistic, str) else _quantile(own, statistic)
            )
        # Infinite samples, or a single sample, leave a value undefined. It then says nothing.
        unknown = np.column_stack([sample_means(own), np.tile([-np.inf, np.inf], (len(own), 1))])
        results.append(np.where(np.isnan(result), unknown, result))
    return np.stack(results, axis=1)


def samples_for_quantile(level: float) -> int:
    """The fewest samples that give this quantile an interval with two finite ends.

    >>> samples_for_quantile(0.5), samples_for_quantile(0.95)
    (6, 72)
    """
    return int(np.ceil(np.log(_TAIL) / np.log(max(level, 1 - level))))


def _mean(samples: Floats, winsorized: bool) -> Floats:
    """Student's interval. After winsorizing it is widened by the share of clipped samples, as Huber's is."""
    count, kept = samples.shape[1], _winsorize(samples) if winsorized else samples
    means, unclipped = kept.mean(axis=1), (kept == samples).mean(axis=1)
    variances = ((kept - means[:, None]) ** 2).sum(axis=1) / max(count - 1, 1)
    half = stdtrit(count - 1, 1 - _TAIL) * np.sqrt(variances / count) / np.maximum(unclipped, 0.5)
    return np.column_stack([means, means - half, means + half])


def _winsorize(samples: Floats) -> Floats:
    middle = np.median(samples, axis=1, keepdims=True)
    own = np.median(np.abs(samples - middle), axis=1, keepdims=True) / MEDIAN_DEVIATION
    # A few samples can agree by chance, so the usual noise of all designs is the least that is assumed.
    # Ties are left out, or an outcome of 0 or 1 would be clipped to its median.
    differences = np.abs(np.diff(samples))
    differences = differences[np.isfinite(differences) & (differences > 0)]
    reach = WINSOR * np.maximum(own, np.median(differences) / MEDIAN_DIFFERENCE if len(differences) else 0)
    return np.clip(samples, middle - reach, middle + reach)


def _quantile(samples: Floats, level: float) -> Floats:
    """The median-unbiased quantile, between two order statistics that hold for any distribution."""
    count = samples.shape[1]
    ordered = np.pad(np.sort(samples), [(0, 0), (1, 1)], constant_values=(-np.inf, np.inf))
    # The true quantile lies below the k-th smallest sample if fewer than k samples fall below it.
    at_most = bdtr(np.arange(count), count, level)
    low, high = np.count_nonzero(at_most <= _TAIL), np.count_nonzero(at_most < 1 - _TAIL) + 1
    place = np.clip(level * (count + 1 / 3) + 1 / 3, 1, count)
    below, above = ordered[:, int(place)], ordered[:, int(np.ceil(place))]
    between = np.where(below == above, below, (1 - place % 1) * below + place % 1 * above)
    return np.column_stack([between, ordered[:, low], ordered[:, high]])

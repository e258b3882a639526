"""The first sample against the first, the second against the second, and so on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.operators.base import Operator, Summaries

# Comparisons made at a time. Their results take 0.5 MB, which stays in the processor's cache.
_BLOCK = 2**19


@dataclass(frozen=True)
class Pairwise(Operator):
    """Compare the first sample of A with the first of B, the second with the second, and so on.

    Notes
    -----
    Both values need the same number N of samples [1]_::

        Pr(A > B) = (number of i with a[i] > b[i] + ½ · number of i with a[i] = b[i]) / N

    It needs no preparation, and a comparison takes O(N) time. The estimate is unbiased, but it varies
    more than that of `Empirical`, which uses all N² pairs. Samples may be infinite. It is not defined for
    a known distribution.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import prob_greater
    >>> prob_greater([1, 5, 3, 8], [2, 4, 3, 7], operator=Pairwise())
    0.625
    """

    name = "pairwise"
    description = "Keeps the samples in order and compares the i-th of A with the i-th of B."
    prepare_order = "none"
    compare_order = "O(N)"
    accepts_infinite = True
    converges = True

    def prepare(self, samples: Floats) -> Floats:
        return samples

    def compare(self, a: Floats, b: Floats) -> Floats:
        n = a.shape[-1]
        if b.shape[-1] != n:
            raise InputError(
                f"operator pairwise needs a and b of the same size, not {n} and {b.shape[-1]} samples"
            )
        return np.asarray((np.count_nonzero(a > b, axis=-1) + np.count_nonzero(a >= b, axis=-1)) / (2 * n))

    def compare_all(self, summaries: Summaries) -> Floats:
        if len({len(summary) for summary in summaries}) > 1:
            return super().compare_all(summaries)
        samples = np.ascontiguousarray(summaries)
        n, rows = samples.shape[1], max(1, _BLOCK // samples.size)
        blocks = (samples[start : start + rows, None] > samples for start in range(0, len(samples), rows))
        wins = np.concatenate(
            [np.bitwise_count(np.packbits(block, axis=-1)).sum(axis=-1) for block in blocks]
        )
        # aᵢ ≥ bᵢ wherever B does not win, so one pass over the samples is enough.
        return np.asarray((wins + (n - wins.T)) / (2 * n))

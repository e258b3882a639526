"""The first sample against the first, the second against the second, and so on."""

from dataclasses import dataclass

import numpy as np

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.operators.base import Operator, Summaries

# So many comparisons at a time stay in the processor's cache.
_BLOCK = 2**19


@dataclass(frozen=True)
class Pairwise(Operator):
    """The share of i with aᵢ > bᵢ. Both values need the same number of samples."""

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

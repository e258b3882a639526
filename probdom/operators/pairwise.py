"""The first sample against the first, the second against the second, and so on."""

from dataclasses import dataclass

import numpy as np

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.operators.base import Operator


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

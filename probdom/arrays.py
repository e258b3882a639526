"""Array types, and statistics of samples that stay defined when values are infinite."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
#: A frozen distribution such as ``stats.norm(0, 1)``, or one such as ``stats.Normal()``. They share no class.
SciPyDistribution: TypeAlias = Any


def sample_means(samples: Floats, maximize: bool | Bools = False) -> Floats:
    """Means over the last axis. Where both infinities occur, the unfavorable one counts."""
    with np.errstate(invalid="ignore"):
        means: Floats = samples.mean(axis=-1)
    undefined = np.isnan(means)
    return np.where(undefined, np.where(maximize, -np.inf, np.inf), means) if undefined.any() else means


def spans(low: Floats, high: Floats) -> Floats:
    """``high - low``, which is 0 for two equal infinities."""
    result: Floats = np.subtract(high, low, out=np.zeros(np.shape(high)), where=high != low)
    return result


def quantile_index(p: float, size: int) -> int:
    """The index of the p-quantile in sorted samples: the first after the ``p * size`` smallest."""
    # The factor undoes rounding: 0.29 * 100 is 28.999999999999996, and must give 29.
    return min(int(p * size * (1 + 1e-15)), size - 1)

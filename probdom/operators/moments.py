"""Means and deviations, kept as an origin and an offset so that values near 1e9 lose no digits."""

import numpy as np

from probdom.arrays import Floats
from probdom.distributions.known import Distribution
from probdom.errors import InputError


def origin_and_mean(samples: Floats) -> Floats:
    """``[..., (origin, mean - origin)]``. The origin is the least sample, so a constant is exact."""
    origin = samples.min(axis=-1, keepdims=True)
    return np.concatenate([origin, (samples - origin).mean(axis=-1, keepdims=True)], axis=-1)


def sample_moments(samples: Floats) -> Floats:
    """``[..., (origin, mean - origin, standard deviation)]``, with the unbiased variance."""
    origin = samples.min(axis=-1, keepdims=True)
    residuals = np.subtract(samples, origin, dtype=float)
    offset = residuals.mean(axis=-1, keepdims=True)
    # In units of the offset, squares neither overflow nor vanish.
    unit = np.where(offset > 0, offset, 1.0)
    residuals -= offset
    residuals /= unit
    variance = np.einsum("...i,...i->...", residuals, residuals) / max(samples.shape[-1] - 1, 1)
    return np.concatenate([origin, offset, unit * np.sqrt(variance)[..., None]], axis=-1)


def known_moments(distribution: Distribution) -> Floats:
    """The same three entries for a known distribution."""
    if not np.isfinite([distribution.mean, distribution.deviation]).all():
        raise InputError("it has no finite variance")
    return np.array([distribution.mean, 0.0, distribution.deviation])


def center_gap(a: Floats, b: Floats) -> Floats:
    """A's center minus B's, for summaries that start with an origin and an offset.

    A gap within the rounding of the offsets is 0: the order of the samples must not break a tie.
    """
    gap = (a[..., 0] - b[..., 0]) + (a[..., 1] - b[..., 1])
    return np.where(np.abs(gap) > 2e-15 * (a[..., 1] + b[..., 1]), gap, 0.0)
